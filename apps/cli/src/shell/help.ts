const COMMANDS = `
A statement ends with a semicolon, and may take several lines. A command ends with its line.

  EXPLAIN statement;            estimate its cost from a sample, without running it
  EXPLAIN ANALYZE statement;    run it and measure it; a write is applied
  HELP EXPLAIN                  the options of EXPLAIN

  USE keyspace;                 the keyspace for tables that name none
  DESCRIBE what                 KEYSPACES, TABLES, SCHEMA, CLUSTER, a name, and so on
  CONSISTENCY [level]           ONE, QUORUM, LOCAL_QUORUM, ALL, and so on
  SERIAL CONSISTENCY [level]    SERIAL or LOCAL_SERIAL
  PAGING [ON | OFF | rows]      the page size, which EXPLAIN takes into account
  EXPAND [ON | OFF]             a line for each column
  TRACING [ON | OFF]            Cassandra's trace after each statement
  SOURCE 'file.cql'             run a file
  SHOW HOST | VERSION           what the shell is connected to
  CLEAR, EXIT

Tab completes. Ctrl-C stops a statement or drops what was typed. Ctrl-D leaves.
`;

const EXPLAIN = `
  EXPLAIN [ANALYZE] [VERBOSE] statement;
  EXPLAIN (option, ...) statement;

  ANALYZE                       run the statement
  VERBOSE                       conditions, result size, each replica's share, each figure's source
  COSTS OFF                     the plan alone; no table is read
  TIMING OFF                    no times
  ADVICE OFF                    no advice
  SUMMARY                       what the EXPLAIN itself cost
  SETTINGS                      the thresholds and limits in force
  GENERIC_PLAN                  markers without values
  REDACT                        no literals in the report
  FORMAT TEXT|JSON|YAML|XML     the form of the report
  TIMEOUT 30s                   how long ANALYZE may run
  ASSUME 'CREATE INDEX ...'     plan as if that index existed, or with DROP INDEX as if it did not
`;

export function helpLines(topic: string): string[] {
  return (/^(EXPLAIN|ANALYZE)\b/i.test(topic) ? EXPLAIN : COMMANDS).split('\n');
}
