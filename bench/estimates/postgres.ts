import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type DataSet, isDeleted } from './data-sets.ts';
import { type Query, toSql } from './query.ts';

const DEBIAN_FOLDER = '/usr/lib/postgresql';
const SQL_TYPES = {
  int: 'integer',
  bigint: 'bigint',
  double: 'double precision',
  text: 'text COLLATE "C"',
} as const;

/** The rows that PostgreSQL's EXPLAIN expects of each query, with default statistics. Undefined where it is not installed. */
export function postgresRows(data: DataSet, queries: readonly Query[]): number[] | undefined {
  const version = existsSync(DEBIAN_FOLDER) ? readdirSync(DEBIAN_FOLDER).at(-1) : undefined;
  const bin = join(DEBIAN_FOLDER, version ?? '', 'bin');
  if (!existsSync(join(bin, 'initdb'))) return undefined;

  const folder = mkdtempSync(join(tmpdir(), 'cql-explain-postgres-'));
  const database = join(folder, 'data');
  chmodSync(folder, 0o777);
  function run(program: string, args: string[], input?: string): string {
    const command = [join(bin, program), ...args];
    // PostgreSQL refuses to run as root.
    const [file = '', ...rest] =
      process.getuid?.() === 0 ? ['runuser', '-u', 'postgres', '--', ...command] : command;
    return execFileSync(file, rest, { cwd: folder, input, encoding: 'utf8', maxBuffer: 1 << 28 });
  }
  function psql(script: string): string {
    return run('psql', ['-h', folder, '-d', 'postgres', '-qAt', '-v', 'ON_ERROR_STOP=1'], script);
  }

  run('initdb', ['--no-sync', '--auth=trust', '-E', 'UTF8', '--no-locale', database]);
  run('pg_ctl', [
    'start',
    '-w',
    '-D',
    database,
    '-l',
    join(folder, 'log'),
    '-o',
    `-k ${folder} -c listen_addresses= -c fsync=off`,
  ]);
  try {
    const names = Object.keys(data.columns);
    for (const layout of data.layouts) {
      const table = `${data.name}_${layout.table}`;
      const columns = Object.entries(data.columns).map(([name, type]) => `${name} ${SQL_TYPES[type]}`);
      const csv = data.rows
        .filter((row) => !isDeleted(layout, row))
        .map((row) => names.map((name) => `"${String(row[name]).replaceAll('"', '""')}"`).join());
      psql(
        `CREATE TABLE ${table} (${columns}, PRIMARY KEY (${[...layout.partitionKey, ...layout.clustering]}));\nCOPY ${table} FROM STDIN CSV;\n${csv.join('\n')}\n\\.\nANALYZE ${table};`,
      );
    }
    return queries.map(
      (query) => JSON.parse(psql(`EXPLAIN (FORMAT JSON) ${toSql(query)};`))[0].Plan['Plan Rows'],
    );
  } finally {
    run('pg_ctl', ['stop', '-D', database, '-m', 'immediate']);
    rmSync(folder, { recursive: true, force: true });
  }
}
