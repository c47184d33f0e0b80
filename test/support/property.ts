/** fast-check's settings: seeded and quick in `npm test`, random and longer under `npm run fuzz`. */
export function seeded(numRuns: number) {
  return {
    seed: Number(process.env.FUZZ_SEED ?? 20261220),
    numRuns: numRuns * Number(process.env.FUZZ_SCALE ?? 1),
  };
}
