import { parseRelations } from '@cql-explain/grammar/internal';
import { encodeInt } from '@cql-explain/values/internal';
import { expect, test } from 'vitest';
import { findTable, schemaFromCql } from '../schema/index.ts';
import { viewFilter } from './view-filter.ts';

const schema = schemaFromCql('CREATE TABLE t (k int, a int, b int, v int, PRIMARY KEY (k, a, b))', 'ks');

test.each<[string, Record<string, number>, Record<string, number>]>([
  ['k IS NOT NULL AND v IS NOT NULL', { k: 1, v: 1 }, { k: 1 }],
  ['k IN (1, 2) AND a > 5', { k: 2, a: 6 }, { k: 2, a: 5 }],
  ['(a, b) > (1, 5)', { a: 2, b: 0 }, { a: 1, b: 5 }],
  ['(a, b) IN ((1, 2), (3, 4))', { a: 3, b: 4 }, { a: 1, b: 4 }],
])('a view WHERE %s takes %j and not %j', (where, inside, outside) => {
  const belongs = viewFilter(schema, findTable(schema, { name: 't' }, 'ks'), parseRelations(where));
  const verdicts = [inside, outside].map((row) =>
    belongs(({ name }) => (row[name] === undefined ? null : encodeInt(row[name]))),
  );
  expect(verdicts).toEqual([true, false]);
});
