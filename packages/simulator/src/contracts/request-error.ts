import type { ErrorDetail } from '@cql-explain/protocol';

/** A failure that goes to the client as the protocol error it names. */
export class RequestError extends Error {
  override readonly name: string = 'RequestError';
  readonly detail: ErrorDetail;

  constructor(detail: ErrorDetail, message: string) {
    super(message);
    this.detail = detail;
  }
}
