import type { PlainErrorCode, Response } from '@cql-explain/protocol';

/** A response before it is addressed to a stream. */
export type Reply = Omit<Response, 'version' | 'stream'>;

export function errorReply(code: PlainErrorCode, text: string): Reply {
  return { message: { kind: 'error', code, text } };
}

/** Makes a driver prepare the statement again, and then retry. */
export function unpreparedReply(id: Buffer): Reply {
  const text = `Prepared query with ID ${id.toString('hex')} not found`;
  return { message: { kind: 'error', code: 'unprepared', text, id } };
}
