import { ClusterError, type Session, type SessionRequest, type SessionResult } from '@cql-explain/engine';
import {
  decodeResponse,
  type ErrorMessage,
  type ExecutionOptions,
  encodeRequest,
  errorNumber,
  FrameCodec,
  type QueryMessage,
  type Request,
} from '@cql-explain/protocol';
import type { Line } from './explainer.ts';
import { pack, unpack } from './packet.ts';

/** A cluster's error with all of its fields, for passing on to the client. */
export class RelayedError extends ClusterError {
  readonly original: ErrorMessage;

  constructor(original: ErrorMessage, traceId: Buffer | undefined, warnings: readonly string[]) {
    super(errorNumber(original.code), original.text, { traceId, warnings, cause: original });
    this.original = original;
  }
}

/** The engine's view of the cluster: the client's own connection, with the v5 options of its request. */
export function sessionOver(
  line: Line,
  { version, stream }: Request,
  { keyspace, nowInSeconds }: Pick<ExecutionOptions, 'keyspace' | 'nowInSeconds'>,
): Session {
  const codec = new FrameCodec();
  return {
    async execute({ cql, tracing, ...options }: SessionRequest): Promise<SessionResult> {
      const query: QueryMessage = {
        ...options,
        kind: 'query',
        query: cql,
        keyspace,
        nowInSeconds: version < 5 ? undefined : (options.nowInSeconds ?? nowInSeconds),
      };
      const request = encodeRequest(codec, { version, stream, tracing, message: query });
      const response = decodeResponse(codec, unpack(codec, await line.exchange(pack(codec, request))));
      const { message, traceId, warnings = [] } = response;
      if (message.kind === 'error') throw new RelayedError(message, traceId, warnings);
      if (message.kind !== 'rows') return { columns: [], rows: [], traceId, warnings };
      const { columns, rows, pagingState } = message;
      if (typeof columns === 'number') throw new Error('The cluster left out the columns of a result');
      return { columns, rows, pagingState, traceId, warnings };
    },
  };
}
