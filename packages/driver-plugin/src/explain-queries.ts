import type { Report } from '@cql-explain/report';
import type { Client } from 'cassandra-driver';
import type { ExplainResult } from './api.ts';
import { eachRow, isFunction, promiseOrCallback, stream } from './call-styles.ts';
import { textResult } from './driver.ts';
import { explainerOf } from './explainer.ts';
import { BOOLEAN, checkOptions } from './options.ts';
import { batchOf, statementOf, type Work } from './statement.ts';

/**
 * Explains code that writes its own CQL, such as `batch` or a Mapper. `use` gets a stand-in for the client,
 * which explains each statement and answers with no rows. With `analyze` they run, and give their own results.
 * The reports come in the order of the calls.
 */
export async function explainQueries(
  client: Client,
  use: (standIn: Client) => unknown,
  options: { readonly analyze?: boolean; readonly redact?: boolean } = {},
): Promise<Report[]> {
  const explainer = explainerOf(client);
  checkOptions(options, { analyze: BOOLEAN, redact: BOOLEAN });
  const answers: Promise<ExplainResult>[] = [];

  async function run(work: Work): Promise<ExplainResult> {
    const answer = explainer.wrap(work, options).then((statement) => explainer.run(statement));
    answers.push(answer);
    const result = await answer;
    return options.analyze
      ? result
      : Object.assign(textResult([], [], result.info), { columns: [], rows: [], rowLength: 0 });
  }
  const methods = new Map<string | symbol, (...args: unknown[]) => unknown>([
    ['execute', (...args): unknown => promiseOrCallback(run(statementOf(args)), args)],
    ['batch', (...args): unknown => promiseOrCallback(run(batchOf(args)), args)],
    ['eachRow', (...args): unknown => eachRow(run, args, explainer.defaults.autoPage)],
    ['stream', (...args): unknown => stream(run, args)],
  ]);

  await use(
    new Proxy(client, {
      get(target, name): unknown {
        const member: unknown = Reflect.get(target, name);
        return methods.get(name) ?? (isFunction(member) ? member.bind(target) : member);
      },
    }),
  );
  return (await Promise.all(answers)).flatMap(({ explain }) => explain ?? []);
}
