import { expect, test } from 'vitest';
import { growthIn } from './growth.js';

const STEADY = { heapMB: 45, buffersMB: 1, residentMB: 400, peakMB: 450, threads: 3 };

test('the load run takes a slow rise for a leak, and not the warm-up or one spike', () => {
  const heap = [45, 46, 47, 48, 49, 50, 51, 52, 53, 54];
  const resident = [100, 200, 400, 410, 390, 400, 400, 900, 400, 410];
  const rounds = heap.map((heapMB, round) => ({ ...STEADY, heapMB, residentMB: resident[round] }));
  expect(growthIn(rounds)).toEqual(['heapMB grew from 48 to 53']);
});
