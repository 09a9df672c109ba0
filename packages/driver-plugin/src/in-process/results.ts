// The engine's answers and errors, in the forms that the driver gives them behind the server.
import { type Answer, ExplainError, type SessionResult } from '@cql-explain/engine';
import { parse } from '@cql-explain/grammar';
import { type Report, renderReport } from '@cql-explain/report';
import cassandra, { type types } from 'cassandra-driver';
import type { ExplainResult } from '../api.ts';
import { isResponseError, textResult } from '../driver.ts';
import type { DriverSession } from './driver-session.ts';

export function resultOf(answer: Answer, cql: string, session: DriverSession): ExplainResult {
  if (answer.kind === 'result') return ownResult(answer.result, session);
  const explain = withLossNoted(answer.report, session.lossyColumns);
  if (answer.kind === 'actual') return Object.assign(ownResult(answer.result, session), { explain });
  const lines = (explain === answer.report ? answer.rendered : renderedFor(cql, explain)).split('\n');
  const plan = textResult(
    ['QUERY PLAN'],
    lines.map((line) => [line]),
    { queriedHost: session.coordinator },
  );
  return Object.assign(plan, { explain });
}

/** The engine makes the answers to GRANT, REVOKE and LIST itself, and they hold only text. */
function ownResult(result: SessionResult, session: DriverSession): types.ResultSet {
  const { columns, rows, warnings } = result;
  return (
    session.originalOf(result) ??
    textResult(
      columns.map(({ name }) => name),
      rows.map((row) => row.map((cell) => cell?.toString() ?? null)),
      { queriedHost: session.coordinator, warnings: warnings.length > 0 ? [...warnings] : undefined },
    )
  );
}

function withLossNoted(report: Report, columns: ReadonlySet<string>): Report {
  if (columns.size === 0) return report;
  const note = `The driver does not decode all of ${[...columns].join(', ')} exactly, so sizes and filters that depend on it may be off. For maps, set the client's encoding.map to Map.`;
  return { ...report, notes: [...(report.notes ?? []), note] };
}

function renderedFor(cql: string, report: Report): string {
  const statement = parse(cql);
  return renderReport(report, (statement.kind === 'explain' && statement.options.format) || 'text');
}

/** Where a request failed, this is the driver's own error, with its class and fields such as `writeType`. */
export function driverErrorOf(error: unknown, query: string): unknown {
  if (!(error instanceof ExplainError)) return error;
  const failure = originalOf(error) ?? new cassandra.errors.ResponseError(error.code, error.message);
  return Object.assign(failure, { message: error.message, query }, error.report && { explain: error.report });
}

function originalOf({ cause, code }: ExplainError): Error | undefined {
  // No answer came: a timeout in the client, or no node to ask.
  if (cause instanceof cassandra.errors.DriverError) return cause;
  return cause instanceof Error && isResponseError(cause.cause, code) ? cause.cause : undefined;
}
