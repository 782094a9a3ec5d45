import type { SplitReader } from '../source.js';
import type { MemorySplit } from './source.js';

export const readMemory: SplitReader<MemorySplit> = (split) => split.batches;
