import { parseCassandra } from '@cql-explain/grammar';
import { isSchemaStatement } from '@cql-explain/grammar/internal';
import { applyDdl, emptySchema, StatementError } from '@cql-explain/planner/internal';
import { expect, onTestFinished, test } from 'vitest';
import { uniqueName } from '../support/cassandra.ts';
import { catalogOf, comparable } from './observe.ts';
import { stockSession } from './session.ts';
import { opening } from './transcript.ts';
import { ONE_NODE } from './twin.ts';

const CALLED = 'CALLED ON NULL INPUT RETURNS';
const STRICT = 'RETURNS NULL ON NULL INPUT RETURNS';
const BODY = "LANGUAGE java AS 'return null;'";

const STATEMENTS = [
  'CREATE TYPE point (x int)',
  `CREATE FUNCTION plus (a int, b int) ${CALLED} int ${BODY}`,
  `CREATE FUNCTION plus (c int, d int) ${CALLED} int ${BODY}`,
  `CREATE FUNCTION IF NOT EXISTS plus (a int, b int) ${CALLED} text ${BODY}`,
  `CREATE OR REPLACE FUNCTION IF NOT EXISTS plus (a int, b int) ${CALLED} int ${BODY}`,
  `CREATE OR REPLACE FUNCTION plus (a int, b int) ${STRICT} int ${BODY}`,
  `CREATE OR REPLACE FUNCTION plus (a int, b int) ${CALLED} text ${BODY}`,
  `CREATE OR REPLACE FUNCTION plus (x int, "Y" int) ${CALLED} int LANGUAGE JAVA AS 'return x;'`,
  `CREATE FUNCTION plus (a list<frozen<point>>, b tuple<int, point>) ${STRICT} list<frozen<point>> ${BODY}`,
  `CREATE FUNCTION origin (p point) ${CALLED} point ${BODY}`,
  `CREATE FUNCTION "Label" (n int) ${CALLED} ascii ${BODY}`,
  `CREATE OR REPLACE FUNCTION "Label" (n int) ${CALLED} text ${BODY}`,
  `CREATE FUNCTION bad (a int, a int) ${CALLED} int ${BODY}`,
  `CREATE FUNCTION bad (a frozen<list<int>>) ${CALLED} int ${BODY}`,
  `CREATE FUNCTION bad () ${CALLED} frozen<point> ${BODY}`,
  `CREATE FUNCTION bad (a nothing) ${CALLED} int ${BODY}`,
  `CREATE FUNCTION "a/b" () ${CALLED} int ${BODY}`,
  `CREATE FUNCTION bad () ${CALLED} int LANGUAGE javascript AS '1'`,
  'CREATE AGGREGATE total (int) SFUNC plus STYPE int FINALFUNC "Label" INITCOND 0',
  'CREATE AGGREGATE total (int) SFUNC plus STYPE int',
  'CREATE OR REPLACE AGGREGATE total (int) SFUNC plus STYPE int',
  'CREATE OR REPLACE AGGREGATE total (int) SFUNC plus STYPE int FINALFUNC "Label"',
  'CREATE AGGREGATE path (tuple<int, point>) SFUNC plus STYPE list<frozen<point>>',
  'CREATE AGGREGATE path (tuple<int, point>) SFUNC plus STYPE list<frozen<point>> INITCOND [{x: 1}]',
  'CREATE AGGREGATE "Label" (int) SFUNC plus STYPE int',
  'CREATE AGGREGATE bad () SFUNC "Label" STYPE int',
  'CREATE AGGREGATE bad (int) SFUNC plus STYPE int FINALFUNC total',
  "CREATE AGGREGATE bad (int) SFUNC plus STYPE int INITCOND 'zero'",
  `CREATE FUNCTION total (a int) ${CALLED} int ${BODY}`,
  'ALTER TYPE point RENAME x TO y',
  'DROP AGGREGATE path',
  'ALTER TYPE point ADD y int',
  'DROP TYPE point',
  'CREATE TABLE t (k int PRIMARY KEY, v int MASKED WITH plus(1))',
  'DROP FUNCTION plus',
  'DROP FUNCTION "Label"',
  'DROP FUNCTION total',
  'DROP AGGREGATE total (text)',
  'DROP AGGREGATE total (int)',
  'DROP FUNCTION plus (int, int)',
  'DROP FUNCTION origin (frozen<point>)',
  'DROP FUNCTION origin (point)',
  'DROP FUNCTION IF EXISTS origin',
];

// The simulator refuses functions, so here applyDdl alone stands against the node.
test('applyDdl treats functions and aggregates as Cassandra does', async () => {
  const stock = await stockSession();
  const keyspace = uniqueName('schema');
  onTestFinished(async () => {
    await stock.run(`DROP KEYSPACE IF EXISTS ${keyspace}`);
    await stock.close();
  });
  let schema = emptySchema;
  for (const query of [...opening(keyspace), ...STATEMENTS]) {
    const { message } = await stock.run(query);
    const statement = parseCassandra(query);
    if (!isSchemaStatement(statement)) continue;
    let ours: object;
    try {
      const result = applyDdl(schema, statement, { keyspace, datacenters: ONE_NODE });
      schema = result.schema;
      const { change } = result;
      ours = change
        ? { kind: 'schema-change', change: change.change, target: change.target }
        : { kind: 'void' };
    } catch (error) {
      if (!(error instanceof StatementError)) throw error;
      ours = { kind: 'error', code: error.code };
    }
    expect(message, query).toMatchObject(ours);
    expect(comparable(schema.keyspaces.get(keyspace)), query).toEqual(
      comparable((await catalogOf(stock, keyspace)).keyspace),
    );
  }
});
