import { expect, onTestFinished, test } from 'vitest';
import { effectsSuite } from './effects-suite.ts';
import { reportSuite } from './report-suite.ts';
import { semanticsSuite } from './semantics-suite.ts';
import { startWriting } from './support.ts';

semanticsSuite('stock');
reportSuite('stock');
effectsSuite('stock');

test('a user-defined function leaves the size unknown, and a failing built-in one is an error', async () => {
  const { explain, rows, close } = await startWriting('stock', 1, [
    'CREATE TABLE t (k int PRIMARY KEY, v int)',
    "CREATE FUNCTION twice (n int) CALLED ON NULL INPUT RETURNS int LANGUAGE java AS 'return 2 * n;'",
  ]);
  onTestFinished(close);
  const { report } = await explain('EXPLAIN ANALYZE UPDATE t SET v = twice(2) WHERE k = 1');
  expect(report).toMatchObject({ complete: true, mutationBytes: { value: null } });
  expect(await rows('SELECT v FROM t')).toEqual(['[4]']);
  await expect(explain('EXPLAIN UPDATE t SET v = 1 / 0 WHERE k = 1')).rejects.toThrow('by zero');
});
