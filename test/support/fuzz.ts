// Runs a mutation test: a fixed number of cases in `npm test`, and for a set time under `npm run fuzz`.
import fc from 'fast-check';

const SECONDS = Number(process.env.FUZZ_SECONDS ?? 0);
const SEED = Number(process.env.FUZZ_SEED ?? 0);

/** It runs whole rounds of `numRuns` cases, so a test may count on having seen that many. */
export async function fuzz<T>(property: fc.IRawProperty<T>, { seed, numRuns }: { seed: number; numRuns: number }) {
  const end = performance.now() + SECONDS * 1000;
  let round = 0;
  do {
    await fc.assert(property, { seed: seed + SEED * 10_000 + round++, numRuns, endOnFailure: true });
  } while (performance.now() < end);
  if (SECONDS > 0) console.log(`Fuzzed ${round * numRuns} cases.`);
}
