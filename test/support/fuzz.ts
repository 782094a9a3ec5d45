// Runs a mutation test: one round of cases in `npm test`, and as many as `npm run fuzz` asks for.
import { writeSync } from 'node:fs';
import fc from 'fast-check';

const { FUZZ_SEED = 0, FUZZ_ROUNDS = 1, FUZZ_UNTIL } = process.env;

/** It runs whole rounds of `numRuns` cases, so a test may count on having seen that many. */
export async function fuzz<T>(property: fc.IRawProperty<T>, { seed, numRuns }: { seed: number; numRuns: number }) {
  for (let round = 0; round < Number(FUZZ_ROUNDS); round++) {
    await fc.assert(property, { seed: seed + Number(FUZZ_SEED) * 10_000 + round, numRuns, endOnFailure: true });
    if (FUZZ_UNTIL === undefined) return;
    // Past Vitest's console, which waits for the event loop.
    writeSync(1, `Fuzzed ${numRuns} cases.\n`);
    if (Date.now() > Number(FUZZ_UNTIL)) return;
  }
}
