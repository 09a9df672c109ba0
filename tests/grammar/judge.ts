import { connect } from 'node:net';
import { isDeepStrictEqual } from 'node:util';
import { parseCassandra, print } from '@cql-explain/grammar';
import { syntaxErrorOf, withoutSpans } from '../../packages/grammar/test/samples.ts';
import { Connection } from '../differential/connection.ts';
import { STOCK } from '../support/cassandra.ts';

/** Invalid requests that Cassandra raises in the middle of parsing, so that it never judges the rest. */
const CUT_SHORT = /^(Duplicate column|Keyspace \S+ doesn't exist|In this context function name)/;

/** Asks stock Cassandra about each statement by preparing it, which runs nothing. */
export async function judge(statements: readonly string[]) {
  const connection = await Connection.open(connect({ ...STOCK, noDelay: true }));
  const verdicts = { accepted: 0, refused: 0, unjudged: 0, disagreements: [] as string[] };
  for (const text of statements) {
    const { message } = await connection.send({ kind: 'prepare', query: text });
    const theirs = message.kind === 'error' && message.code === 'syntax-error' ? message.text : undefined;
    const ours = syntaxErrorOf(() => parseCassandra(text))?.message;
    if (ours && theirs) verdicts.refused++;
    else if (ours && message.kind === 'error' && CUT_SHORT.test(message.text)) verdicts.unjudged++;
    else if (ours || theirs) verdicts.disagreements.push(`${text}\n  ours: ${ours}\n  theirs: ${theirs}`);
    else if (!printsBack(text)) verdicts.disagreements.push(`${text}\n  prints as another tree`);
    else verdicts.accepted++;
  }
  connection.close();
  return verdicts;
}

function printsBack(text: string) {
  const tree = parseCassandra(text);
  return isDeepStrictEqual(withoutSpans(parseCassandra(print(tree))), withoutSpans(tree));
}
