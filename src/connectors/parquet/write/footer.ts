// The end of a file, which says where its row groups lie.
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import type { EncodedGroup } from './row-group.js';
import { MAX_BOUND_BYTES } from './statistics.js';
import type { RowGroup, SchemaElement } from './types.js';

export const MAGIC = Buffer.from('PAR1');

export function rowGroupAt(offset: number, { rows, bytes, chunks }: EncodedGroup): RowGroup {
  const start = BigInt(offset);
  const columns = chunks.map((chunk) => {
    const { data_page_offset: data, dictionary_page_offset: dictionary } = chunk;
    const offsets = {
      data_page_offset: start + data,
      dictionary_page_offset: dictionary === undefined ? undefined : start + dictionary,
    };
    return { file_offset: 0n, meta_data: { ...chunk, ...offsets } };
  });
  return {
    columns,
    num_rows: BigInt(rows),
    file_offset: start,
    total_byte_size: chunks.reduce((sum, chunk) => sum + chunk.total_uncompressed_size, 0n),
    total_compressed_size: BigInt(bytes.length),
  };
}

export function footerOf(elements: SchemaElement[], groups: RowGroup[]): Uint8Array {
  const footer = new ByteWriter();
  const rows = groups.reduce((sum, group) => sum + group.num_rows, 0n);
  const content = { schema: elements, num_rows: rows, row_groups: groups };
  writeMetadata(footer, { version: 1, created_by: 'firesteel', ...content, metadata_length: 0 }, MAX_BOUND_BYTES);
  footer.appendBytes(MAGIC);
  return footer.getBytes();
}
