export type SimilarityMeasure = 'cosine' | 'euclidean' | 'dot_product';

/** Of two float vectors; higher is nearer. Every step rounds to a float, as Cassandra's does. */
export function similarity(measure: SimilarityMeasure, a: Buffer, b: Buffer): number {
  const { fround } = Math;
  if (measure === 'euclidean') return fround(1 / fround(1 + sum(a, b, (x, y) => fround(x - y) ** 2)));
  const dot = (u: Buffer, v: Buffer): number => sum(u, v, (x, y) => x * y);
  const score =
    measure === 'cosine' ? fround(dot(a, b) / Math.sqrt(fround(dot(a, a) * dot(b, b)))) : dot(a, b);
  return fround(1 + score) / 2;
}

function sum(a: Buffer, b: Buffer, term: (x: number, y: number) => number): number {
  let total = 0;
  for (let offset = 0; offset < a.length; offset += 4) {
    total = Math.fround(total + Math.fround(term(a.readFloatBE(offset), b.readFloatBE(offset))));
  }
  return total;
}
