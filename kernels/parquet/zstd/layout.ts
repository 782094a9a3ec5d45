// How a table for finite state entropy lies in memory.

// A state takes 8 bytes. It stands for a base value plus some extra bits of the stream, and its successor is
// another base plus some more bits.
export const VALUE_BASE: usize = 0;
export const VALUE_BITS: usize = 4;
export const NEXT_BITS: usize = 5;
export const NEXT_BASE: usize = 6;

/** A table is an FseTable, then its states. */
export const HEADER_BYTES = 32;
