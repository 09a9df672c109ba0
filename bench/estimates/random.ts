/** A seeded source of numbers in [0, 1). */
export function seededRandom(seed: number): () => number {
  let state = (seed % 2_147_483_646) + 1;
  function next(): number {
    state = (state * 48_271) % 2_147_483_647;
    return (state - 1) / 2_147_483_646;
  }
  // The first numbers of a small seed are small.
  for (let skipped = 0; skipped < 4; skipped++) next();
  return next;
}
