import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { leadingKeywords, splitScript } from '@cql-explain/grammar';
import { expect, onTestFinished, test } from 'vitest';
import { uniqueName } from '../support/cassandra.ts';
import { opening } from './transcript.ts';
import { openTwin } from './twin.ts';

const folder = process.env.CQL_CORPUS_DIR;

/** A project's schema statements, but for functions and triggers, which the simulator refuses. */
function statementsOf(project: string): string[] {
  const files = readdirSync(project, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.cql'),
  );
  return files
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
    .flatMap((file) => splitScript(readFileSync(join(project, file), 'utf8')).map(({ text }) => text))
    .filter((text) =>
      /^(USE\b|(CREATE|ALTER|DROP) (KEYSPACE|SCHEMA|TABLE|COLUMNFAMILY|TYPE|INDEX|CUSTOM|MATERIALIZED))/.test(
        leadingKeywords(text, 2).join(' '),
      ),
    );
}

/** Gives the project's keyspaces new names, so that it touches none that the node already has. */
function isolated(
  statements: readonly string[],
  prefix: string,
): { statements: string[]; keyspaces: string[] } {
  const naming =
    /^(\s*(?:USE|(?:CREATE|ALTER|DROP)\s+(?:KEYSPACE|SCHEMA))\s+(?:IF\s+(?:NOT\s+)?EXISTS\s+)?)"?(\w+)"?/i;
  const qualifier = /(\b(?:TABLE|COLUMNFAMILY|TYPE|INDEX|VIEW|EXISTS|ON|FROM)\s+)"?(\w+)"?(?=\.)/gi;
  const keyspaces = new Set<string>();
  const rename = (_: string, before: string, name: string) => {
    keyspaces.add(`${prefix}_${name.toLowerCase()}`);
    return `${before}${prefix}_${name}`;
  };
  return {
    statements: statements.map((text) => text.replace(naming, rename).replace(qualifier, rename)),
    keyspaces: [...keyspaces],
  };
}

if (folder === undefined) {
  test('the DDL of public projects', ({ skip }) => skip('CQL_CORPUS_DIR is not set'));
} else {
  const projects = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => ({ name, statements: statementsOf(join(folder, name)) }))
    .filter(({ statements }) => statements.length > 0);

  test.each(projects)('the DDL of $name gives the same verdicts and schema', async (project) => {
    const twin = await openTwin();
    onTestFinished(() => twin.close());
    const name = uniqueName('c');
    const { statements, keyspaces } = isolated(project.statements, name);
    for (const statement of opening(name)) await twin.run(statement);
    for (const statement of statements) {
      await twin.run(statement);
      // A keyspace that is meant for other datacenters is refused here, but its tables should be tried.
      const keyspace = keyspaces.find((candidate) =>
        statement.toLowerCase().match(/\w+/g)?.includes(candidate),
      );
      if (keyspace && !twin.keyspace(keyspace) && !/^\s*DROP/i.test(statement)) {
        await twin.run(`CREATE KEYSPACE ${keyspace} WITH replication = {'class': 'SimpleStrategy'}`);
        await twin.run(statement);
      }
    }
    const { accepted, refused } = twin.counts;
    console.info(
      `${project.name}: ${statements.length} statements; ${accepted} changes, ${refused} refusals`,
    );
    expect(accepted + refused).toBeGreaterThan(opening(name).length - 1);
  });
}
