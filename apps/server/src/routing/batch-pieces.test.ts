import { expect, test } from 'vitest';
import { BatchPieces } from './batch-pieces.ts';

const OPEN = 'EXPLAIN BEGIN BATCH DELETE FROM t WHERE p = 1;';
const WRITE = 'DELETE FROM t WHERE p = 2;';
const APPLY = 'APPLY BATCH;';

function outcomes(texts: string[], maxBytes = 1000) {
  const pieces = new BatchPieces(maxBytes);
  return texts.map((text) => {
    const outcome = pieces.offer(text, 4);
    if (outcome.kind !== 'held') return outcome.kind === 'complete' ? outcome.cql : 'passed';
    return JSON.stringify(outcome.reply).includes('cancelled') ? 'cancelled' : 'held';
  });
}

test.each([
  OPEN,
  'explain (bogus) begin /* a */ unlogged batch INSERT nonsense;',
  'EXPLAIN BEGIN BATCH;',
  `EXPLAIN BEGN BATCH ${WRITE}`,
  `EXPLAN BEGIN COUNTER BATCH ${WRITE}`,
  "EXPLAIN BEGIN BATCH UPDATE t SET v = 'APPLY BATCH;' /* APPLY BATCH */;",
])('%s holds what follows until APPLY BATCH', (open) => {
  expect(outcomes([open, WRITE, APPLY, WRITE])).toEqual([
    'held',
    'held',
    `${open}\n${WRITE}\n${APPLY}`,
    'passed',
  ]);
});

test.each([
  `${OPEN} ${APPLY}`,
  `BEGIN BATCH ${WRITE} ${APPLY}`,
  OPEN.slice(0, -1),
  'EXPLAIN SELECT batch FROM t;',
  'CREATE TABLE t (begin int PRIMARY KEY, batch int);',
  "EXPLAIN (ASSUME 'BEGIN BATCH') SELECT * FROM t;",
  APPLY,
])('%s opens nothing', (text) => {
  expect(outcomes([text, WRITE])).toEqual(['passed', 'passed']);
});

test('a statement that is no write cancels the batch, whose later pieces are still kept back', () => {
  expect(outcomes([OPEN, 'TRUNCATE t;', WRITE, APPLY, WRITE])).toEqual([
    'held',
    'cancelled',
    'cancelled',
    'cancelled',
    'passed',
  ]);
  expect(outcomes([OPEN, 'SELECT * FROM t;', WRITE])).toEqual(['held', 'passed', 'cancelled']);
});

test("cqlsh's own queries leave the batch as it is", () => {
  expect(outcomes([OPEN, 'SELECT * FROM system_traces.events', APPLY])).toEqual([
    'held',
    'passed',
    `${OPEN}\n${APPLY}`,
  ]);
});

test('a new batch replaces one that was abandoned', () => {
  expect(outcomes([OPEN, WRITE, OPEN, APPLY]).at(-1)).toBe(`${OPEN}\n${APPLY}`);
});

test('a batch over the size limit is cancelled', () => {
  expect(outcomes([OPEN, WRITE, WRITE, APPLY], 80)).toEqual(['held', 'held', 'cancelled', 'cancelled']);
});

test('a held piece is a success only where a person is sure to see the warning', () => {
  const pieces = new BatchPieces(1000);
  const error = { reply: { message: { kind: 'error' } } };
  expect(pieces.offer(OPEN, 4)).toMatchObject(error);
  pieces.offer("select * from system.local where key = 'local'", 4);
  expect(pieces.offer(WRITE, 3)).toMatchObject(error);
  expect(pieces.offer(WRITE, 4)).toMatchObject({
    reply: { message: { kind: 'void' }, warnings: [expect.stringContaining('not written')] },
  });
});

test('a huge piece is kept back too, and can end the batch', () => {
  const huge = `DELETE FROM t WHERE p IN (${'1,'.repeat(50_000)}1)`;
  expect(outcomes([OPEN, `${huge};`, `${huge} ${APPLY}`, WRITE])).toEqual([
    'held',
    'cancelled',
    'cancelled',
    'passed',
  ]);
});
