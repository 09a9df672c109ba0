import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findTable, schemaFromCql } from '../schema/index.ts';
import type { Cell, Deletion, Liveness, Row } from './mutation.ts';
import { applyDeletion, mergeRows } from './reconcile.ts';

const table = findTable(
  schemaFromCql('CREATE TABLE t (k int PRIMARY KEY, m map<blob, blob>)', 'ks'),
  { name: 't' },
  'ks',
);

// Few distinct values, so that ties are common.
const timestamp = fc.bigInt(1n, 3n);
const small = fc.integer({ min: 1, max: 2 });
const deletion: fc.Arbitrary<Deletion | null> = fc.option(fc.record({ timestamp, deletedAt: small }), {
  freq: 2,
});
const liveness: fc.Arbitrary<Liveness> = fc.oneof(
  fc.record({ timestamp, ttl: fc.constant(0), deadAt: fc.constant(Infinity) }),
  fc.record({ timestamp, ttl: small, deadAt: small }),
);
const content = fc.oneof(
  fc.tuple(liveness, small).map(([life, byte]) => ({ ...life, value: Buffer.of(byte) })),
  fc.record({ timestamp, ttl: fc.constant(0), deadAt: small, value: fc.constant(null) }),
);
const cells = fc
  .array(fc.option(content), { minLength: 1, maxLength: 3 })
  .map((held) => held.flatMap((cell, at): Cell[] => (cell ? [{ ...cell, path: Buffer.of(at) }] : [])));
const row: fc.Arbitrary<Row> = fc
  .tuple(fc.option(liveness), deletion, deletion, cells)
  .map(([life, ofRow, ofColumn, held]) => {
    const live = held.filter((cell) => !ofColumn || cell.timestamp > ofColumn.timestamp);
    const columns = new Map(ofColumn || live.length > 0 ? [['m', { deletion: ofColumn, cells: live }]] : []);
    return applyDeletion({ clustering: [], liveness: life, deletion: null, columns }, ofRow);
  });

test('replicas agree in whatever order, and however often, changes reach them', () => {
  const merge = (...rows: Row[]): Row => rows.reduce((a, b) => mergeRows(table, a, b));
  const agreement = fc.property(row, row, row, (a, b, c) => {
    const expected = merge(a, b, c);
    expect(merge(c, a, b)).toEqual(expected);
    expect(merge(b, merge(c, a), b)).toEqual(expected);
  });
  fc.assert(agreement, { seed: 1, numRuns: 500 });
});
