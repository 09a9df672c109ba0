import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { splitScript } from '@cql-explain/grammar';
import { expect, test } from 'vitest';
import { judge } from './judge.ts';

const folder = process.env.CQL_CORPUS_DIR ?? '';

function readText(path: string) {
  const bytes = readFileSync(path);
  const mark = bytes.toString('hex', 0, 2);
  return new TextDecoder(mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8').decode(bytes);
}

test("every statement of a corpus parses exactly where Cassandra's parser accepts it", async ({ skip }) => {
  if (!folder) {
    console.log('The corpus test was skipped: set CQL_CORPUS_DIR to a folder of .cql files.');
    skip('CQL_CORPUS_DIR is not set');
  }
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.cql'),
  );
  const statements = files.flatMap((name) =>
    splitScript(readText(join(folder, name))).map(({ text }) => text),
  );
  const { accepted, refused, unjudged, disagreements } = await judge(statements);
  console.log(
    `Corpus: ${files.length} files, ${accepted} statements accepted, ${refused} refused, ${unjudged} not judged`,
  );
  expect(disagreements).toEqual([]);
  expect(accepted).toBeGreaterThan(0);
});
