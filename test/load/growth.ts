// Tells a leak from the ups and downs of a steady server.

/** Caches fill and code is compiled in the rounds before these. */
const EARLY_ROUNDS = [2, 5];
const LATE_ROUNDS = 3;

/** How far each figure may rise. Resident memory gets the most, since it follows the whims of the collector. */
const ALLOWANCES = { heapMB: 3, buffersMB: 3, residentMB: 80, peakMB: 80, threads: 0 };

export type Figures = Record<keyof typeof ALLOWANCES, number>;

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** A sentence for each figure that is higher in the last rounds than it was after the warm-up. */
export function growthIn(rounds: readonly Figures[]): string[] {
  return Object.entries(ALLOWANCES).flatMap(([name, allowance]) => {
    const values = rounds.map((round) => round[name as keyof Figures]);
    const early = median(values.slice(...EARLY_ROUNDS));
    const late = median(values.slice(-LATE_ROUNDS));
    return late <= early + allowance ? [] : [`${name} grew from ${early} to ${late}`];
  });
}
