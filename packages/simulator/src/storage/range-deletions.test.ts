import { newColumn, newTable } from '@cql-explain/planner/internal';
import { encodeInt, NATIVE } from '@cql-explain/values/internal';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { comparePositions, type Position, spanOf, WHOLE_PARTITION } from './order.ts';
import { RangeDeletions } from './range-deletions.ts';

const table = newTable({ id: 't', keyspace: 'ks', name: 't' }, [
  newColumn({ name: 'c', type: NATIVE.int, kind: 'clustering', position: 0 }),
  newColumn({ name: 'd', type: NATIVE.int, kind: 'clustering', position: 1, descending: true }),
]);
const compare = (a: Position, b: Position) => comparePositions(table, a, b);
const values = [0, 1, 2, 3].map((value) => encodeInt(value));
const bound = fc.record({
  prefix: fc.array(fc.constantFrom(...values), { maxLength: 2 }),
  inclusive: fc.boolean(),
});
const deletion = fc.record({ start: bound, end: bound, timestamp: fc.bigInt(1n, 6n) });

it('covers each row with the latest deletion around it, in spans that never overlap', () => {
  fc.assert(
    fc.property(fc.array(deletion, { maxLength: 8 }), (deletions) => {
      const spans = deletions.map(({ start, end, timestamp }) => ({
        ...spanOf(start, end),
        deletion: { timestamp, deletedAt: 0 },
      }));
      const stored = new RangeDeletions(compare);
      for (const span of spans) stored.add(span);

      for (const row of values.flatMap((c) => values.map((d) => [c, d]))) {
        const around = spans.filter(({ start, end }) => compare(start, row) < 0 && compare(row, end) < 0);
        const latest = Math.max(0, ...around.map((span) => Number(span.deletion.timestamp)));
        expect(Number(stored.covering(row)?.timestamp ?? 0)).toBe(latest);
      }
      const forward = [...stored.overlapping(WHOLE_PARTITION, false)];
      expect([...stored.overlapping(WHOLE_PARTITION, true)].reverse()).toEqual(forward);
      const edges = forward.flatMap(({ start, end }) => [start, end]);
      expect(edges.toSorted(compare)).toEqual(edges);
    }),
    { seed: 1, numRuns: 300 },
  );
});
