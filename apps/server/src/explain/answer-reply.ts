import type { Answer, ExplainError, SessionResult } from '@cql-explain/engine';
import {
  encodeSideband,
  errorNumber,
  type PlainErrorCode,
  type ProtocolVersion,
  type Request,
  type ResultMessage,
  SIDEBAND_KEY,
} from '@cql-explain/protocol';
import type { Reply } from '../reply.ts';
import { PLAN_COLUMNS, planRows, planWarnings } from './report-text.ts';
import { RelayedError } from './session.ts';

/** What the engine raises by itself. Errors with more fields come only from the cluster. */
const OWN_ERRORS: readonly PlainErrorCode[] = [
  'syntax-error',
  'unauthorized',
  'invalid',
  'config-error',
  'overloaded',
];

/** v3 has neither payloads nor warnings, so there the rows are the only place for a report. */
export function answersWithPlan(kind: Answer['kind'], version: ProtocolVersion): boolean {
  return kind === 'estimated' || (kind === 'actual' && version < 4);
}

export function answerReply(answer: Answer, request: Request): Reply {
  if (answer.kind === 'result') return resultReply(answer.result, request, []);
  const customPayload = encodeSideband(answer.report);
  if (answer.kind === 'estimated' || answersWithPlan(answer.kind, request.version)) {
    return {
      customPayload,
      message: { kind: 'rows', columns: PLAN_COLUMNS, rows: planRows(answer.rendered) },
    };
  }
  const readsSideband = request.customPayload?.has(SIDEBAND_KEY);
  return {
    customPayload,
    ...resultReply(answer.result, request, readsSideband ? [] : planWarnings(answer.rendered)),
  };
}

function resultReply(result: SessionResult, request: Request, report: readonly string[]): Reply {
  const { columns, rows, pagingState } = result;
  const message: ResultMessage =
    columns.length === 0 ? { kind: 'void' } : { kind: 'rows', columns, rows, pagingState };
  return {
    message,
    warnings: [...result.warnings, ...report],
    traceId: request.tracing ? result.traceId : undefined,
  };
}

export function failureReply(error: ExplainError, request: Request): Reply {
  const relayed =
    error.cause instanceof RelayedError && error.cause.code === error.code ? error.cause : undefined;
  const code = OWN_ERRORS.find((candidate) => errorNumber(candidate) === error.code) ?? 'server-error';
  return {
    message: { ...(relayed?.original ?? { kind: 'error', code }), text: error.message },
    warnings: relayed?.warnings,
    traceId: request.tracing ? relayed?.traceId : undefined,
    customPayload: error.report && encodeSideband(error.report),
  };
}
