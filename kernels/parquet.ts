// The inner loops of the Parquet reader. src/connectors/parquet/arena.ts declares them for TypeScript.
//
// Every block of memory is followed by 64 spare bytes, so a loop may read or write a vector past its end.
// Whatever comes from the file is checked here: a kernel answers false or -1 to bytes that make no sense.
export { appendBits, appendPickedBits, appendRepeatedBit, rankOf, rankWords } from './parquet/bitmaps';
export { decodeDeltas, joinPrefixes, splitLengths } from './parquet/delta';
export { openHybrid, pickHybrid, readHybrid, readHybridBits, repeatsValue } from './parquet/hybrid';
export { markDefined, rankValues } from './parquet/levels';
export { decompressLz4 } from './parquet/lz4';
export {
  bigEndianToDoubles,
  floatsToDoubles,
  int64ToDoubles,
  int96ToMicros,
  narrowInt64,
  rescaleInt64
} from './parquet/numbers';
export { findSpans, joinStreams, splitSpans, unpackBooleans } from './parquet/plain';
export { allBelow, copyBytes, gather, spread } from './parquet/slots';
export { decompressSnappy } from './parquet/snappy';
export { addToChecksum, beginChecksum, finishChecksum } from './parquet/zstd/checksum';
export { beginZstdFrame, decodeZstdBlock, decompressZstd } from './parquet/zstd/frames';
