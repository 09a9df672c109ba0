import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describedLines, responseLines } from './observe.ts';
import type { Session } from './session.ts';

/**
 * Each file in cases/ is a conversation recorded on stock Cassandra: a statement on one line, then,
 * indented, the answer and the lines that DESCRIBE KEYSPACE gained (+) and lost (-). `~` before a
 * statement means that only its error code has to match. To add a case, write the statement and run
 * cases.cassandra.test.ts with `--update`.
 */
export function caseFiles(): { name: string; path: string; text: string }[] {
  const folder = join(import.meta.dirname, 'cases');
  return readdirSync(folder).map((name) => {
    const path = join(folder, name);
    return { name, path, text: readFileSync(path, 'utf8') };
  });
}

export function opening(keyspace: string): string[] {
  return [
    `CREATE KEYSPACE ${keyspace} WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}`,
    `USE ${keyspace}`,
    // Its lines keep the default options out of the differences.
    'CREATE TABLE anchor (k int PRIMARY KEY)',
  ];
}

/** Replays a case. The file calls its keyspace `ks`, and others `ks_…`. */
export async function replay(text: string, session: Pick<Session, 'run'>, keyspace: string): Promise<string> {
  for (const statement of opening(keyspace)) await session.run(statement);
  let before = await describedLines(session, keyspace);
  const lines: string[] = [];
  for (const line of text.trimEnd().split('\n')) {
    if (line.startsWith(' ')) continue;
    lines.push(line);
    if (line === '' || line.startsWith('#')) continue;
    const response = await session.run(line.replace(/^~ /, '').replace(/\bks(?=\b|_)/g, keyspace));
    const answer = responseLines(response, !line.startsWith('~'));
    if (response.message.kind === 'schema-change') {
      const after = await describedLines(session, keyspace);
      const missing = (from: string[], other: string[], sign: string) =>
        from.filter((one) => !other.includes(one)).map((one) => `${sign} ${one.trim()}`);
      if (response.message.change !== 'DROPPED') answer.push(...missing(before, after, '-'));
      answer.push(...missing(after, before, '+'));
      before = after;
    }
    lines.push(...answer.map((one) => `  ${one.replaceAll(keyspace, 'ks')}`));
  }
  return `${lines.join('\n')}\n`;
}
