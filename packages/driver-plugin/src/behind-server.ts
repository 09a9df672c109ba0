import { parse, print } from '@cql-explain/grammar';
import { parseReport, type Report } from '@cql-explain/report';
import cassandra, { type QueryOptions } from 'cassandra-driver';
import type { ExplainResult } from './api.ts';
import { type Execute, isResponseError, SEND_ONCE } from './driver.ts';
import type { Statement } from './statement.ts';

const codes = cassandra.types.responseErrorCodes;

/** The driver does not show what a node lists in SUPPORTED, so this asks for a plan that reads nothing. */
export async function isBehindServer(execute: Execute): Promise<boolean> {
  try {
    await execute("EXPLAIN (COSTS OFF, ADVICE OFF) SELECT key FROM system.local WHERE key = 'local'", [], {
      prepare: false,
    });
    return true;
  } catch (error) {
    if (isResponseError(error, codes.syntaxError)) return false;
    if (isResponseError(error, codes.unauthorized)) return true;
    throw error;
  }
}

export async function runBehindServer(
  execute: Execute,
  statement: Statement,
  defaults: QueryOptions,
): Promise<ExplainResult> {
  async function send({ query, params, options }: Statement): Promise<ExplainResult> {
    // With this key in the request, the server does not repeat the report as a warning.
    const customPayload = { ...(options.customPayload ?? defaults.customPayload), explain: Buffer.alloc(0) };
    const result = await execute(query, params, { ...options, ...SEND_ONCE, customPayload });
    const sideband: unknown = result.info.customPayload?.explain;
    return Buffer.isBuffer(sideband)
      ? Object.assign(result, { explain: parseReport(sideband.toString()) })
      : result;
  }

  try {
    return await send(statement);
  } catch (error) {
    if (
      !isResponseError(error) ||
      isResponseError(error, codes.syntaxError, codes.unauthorized, codes.overloaded)
    )
      throw error;
    const explain = await estimateInstead(statement, send).catch(() => undefined);
    throw Object.assign(error, explain && { explain });
  }
}

/** The server sends a report with the error of an ANALYZE, but the driver drops the payload of errors. */
async function estimateInstead(
  statement: Statement,
  send: (statement: Statement) => Promise<ExplainResult>,
): Promise<Report | undefined> {
  const tree = parse(statement.query);
  if (tree.kind !== 'explain' || !tree.options.analyze || statement.options.pageState) return undefined;
  const { analyze, timeoutMs, ...options } = tree.options;
  // With these, the error is about the options, and no statement ran.
  if (options.genericPlan || options.assume || options.costs === false) return undefined;
  return (await send({ ...statement, query: print({ ...tree, options }) })).explain;
}
