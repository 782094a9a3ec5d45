// Decoding tables for finite state entropy: RFC 8878, section 4.1.
import { bitsAt, highestBit, positionOf } from './bits';
import { HEADER_BYTES, NEXT_BASE, NEXT_BITS, VALUE_BASE, VALUE_BITS } from './layout';

const MAX_SYMBOLS = 64;
/** A share that is less than one state. */
const RARE: i16 = -1;

const SHARES = memory.data(2 * MAX_SYMBOLS, 2);
const BASES = memory.data(4 * MAX_SYMBOLS, 4);

@unmanaged
export class FseTable {
  states: usize;
  /** For each symbol, its number of extra bits. Each symbol's values follow those of the one before. */
  extraBits: usize;
  symbols: u32;
  leastValue: u32;
  maxLog: u32;
  /** There are 2^log states. -1 until the table is built. */
  log: i32;
}

export function defineTable(at: usize, extraBits: usize, symbols: u32, leastValue: u32, maxLog: u32): FseTable {
  const table = changetype<FseTable>(at);
  table.states = at + HEADER_BYTES;
  table.extraBits = extraBits;
  table.symbols = symbols;
  table.leastValue = leastValue;
  table.maxLog = maxLog;
  return table;
}

/** Builds a table from its description. Returns where that ends, or 0. */
export function readTable(table: FseTable, from: usize, end: usize): usize {
  const log = bitsAt(positionOf(from), 4) + 5;
  if (log > table.maxLog) return 0;
  let position = positionOf(from) + 4;
  let left: u32 = 1 << log;
  let symbols: u32 = 0;
  while (left > 0) {
    if (symbols >= table.symbols || position >= positionOf(end)) return 0;
    // The smallest values take one bit less.
    const width = highestBit(left + 1) + 1;
    const shortValues: u32 = (1 << width) - 2 - left;
    let value = bitsAt(position, width - 1);
    if (value >= shortValues && bitsAt(position + width - 1, 1) === 1) {
      value += (1 << (width - 1)) - shortValues;
      position += width;
    } else {
      position += value < shortValues ? width - 1 : width;
    }
    store<i16>(SHARES + 2 * symbols++, value - 1);
    left -= value === 0 ? 1 : value - 1;
    for (let zeros: u32 = value === 1 ? 3 : 0; zeros === 3; position += 2) {
      zeros = bitsAt(position, 2);
      if (symbols + zeros > table.symbols) return 0;
      for (let index: u32 = 0; index < zeros; index++) store<i16>(SHARES + 2 * symbols++, 0);
    }
  }
  buildTable(table, symbols, log);
  return position > positionOf(end) ? 0 : <usize>((position + 7) >> 3);
}

export function usePredefined(table: FseTable, shares: usize, symbols: u32, log: u32): void {
  for (let symbol: u32 = 0; symbol < symbols; symbol++) store<i16>(SHARES + 2 * symbol, load<i8>(shares + symbol));
  buildTable(table, symbols, log);
}

export function useOneSymbol(table: FseTable, only: u32): void {
  for (let symbol: u32 = 0; symbol <= only; symbol++) store<i16>(SHARES + 2 * symbol, <i16>(symbol === only));
  buildTable(table, only + 1, 0);
}

function buildTable(table: FseTable, symbols: u32, log: u32): void {
  const size: u32 = 1 << log;
  const states = table.states;
  table.log = log;

  // Rare symbols take the last states. The others are dealt out over the rest.
  let common = size;
  let base = table.leastValue;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    if (load<i16>(SHARES + 2 * symbol) === RARE) store<u32>(states + 8 * --common, symbol);
    store<u32>(BASES + 4 * symbol, base);
    base += 1 << (<u32>load<u8>(table.extraBits + symbol));
  }
  const step = (size >> 1) + (size >> 3) + 3;
  let dealt: u32 = 0;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const share = <i32>load<i16>(SHARES + 2 * symbol);
    if (share === RARE) store<i16>(SHARES + 2 * symbol, 1);
    for (let turn = 0; turn < share; turn++) {
      store<u32>(states + 8 * dealt, symbol);
      do dealt = (dealt + step) & (size - 1);
      while (dealt >= common);
    }
  }

  for (let state = states; state < states + 8 * size; state += 8) {
    const symbol = load<u32>(state);
    const rank = <u32>load<u16>(SHARES + 2 * symbol);
    const bits = log - highestBit(rank);
    store<u16>(SHARES + 2 * symbol, rank + 1);
    store<u32>(state, load<u32>(BASES + 4 * symbol), VALUE_BASE);
    store<u8>(state, load<u8>(table.extraBits + symbol), VALUE_BITS);
    store<u8>(state, bits, NEXT_BITS);
    store<u16>(state, (rank << bits) - size, NEXT_BASE);
  }
}
