// What a client is told at a limit. Each message ends with the limit's name, and the observer hears of it.
import { type PlainErrorCode, ProtocolError } from '@cql-explain/protocol';
import type { Limits } from '../limits.ts';
import type { Observer } from '../observer.ts';
import { errorReply, type Reply } from '../reply.ts';

/** The last two are fixed. */
export type LimitName = keyof Limits | 'maxLoginBytes' | 'maxJobsPerConnection';

export function limitText(observer: Observer, limit: LimitName, text: string): string {
  observer.limited(limit);
  return `${text} (${limit})`;
}

/** Drivers drop a connection on `protocol-error`, so a limit that spares the connection uses another code. */
export function limitReply(observer: Observer, limit: LimitName, code: PlainErrorCode, text: string): Reply {
  return errorReply(code, limitText(observer, limit, text));
}

/** The codec's error, with the server's name for the limit if it is about one. */
export function withLimitName(observer: Observer, error: ProtocolError, loggedIn: boolean): ProtocolError {
  if (error.limit === undefined) return error;
  const limit = error.limit === 'maxFrameBytes' ? 'maxRequestBytes' : error.limit;
  return new ProtocolError(limitText(observer, loggedIn ? limit : 'maxLoginBytes', error.message), error);
}
