import type { Report } from '@cql-explain/report';
import { ClusterError } from './session.ts';

/** The native protocol's codes for the errors that the engine raises or tells apart. */
export const ERROR_CODE = {
  server: 0x0000,
  unavailable: 0x1000,
  overloaded: 0x1001,
  writeTimeout: 0x1100,
  readTimeout: 0x1200,
  readFailure: 0x1300,
  writeFailure: 0x1500,
  casWriteUnknown: 0x1700,
  syntax: 0x2000,
  unauthorized: 0x2100,
  invalid: 0x2200,
  configuration: 0x2300,
} as const;

export interface ExplainErrorOptions {
  readonly cause?: unknown;
  readonly report?: Report;
}

/** An EXPLAIN that failed. Where the cluster's error is the reason, `cause` is that `ClusterError`. */
export class ExplainError extends Error {
  override readonly name: string = 'ExplainError';
  /** The native protocol's error code. */
  readonly code: number;
  /** What was learnt before the statement failed. */
  readonly report: Report | undefined;

  constructor(code: number, message: string, options: ExplainErrorOptions = {}) {
    super(message, { cause: options.cause });
    this.code = code;
    this.report = options.report;
  }
}

export function isClusterError(error: unknown, ...codes: number[]): error is ClusterError {
  return error instanceof ClusterError && (codes.length === 0 || codes.includes(error.code));
}
