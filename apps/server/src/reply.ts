import type { ErrorMessage, PlainErrorCode, Response } from '@cql-explain/protocol';
import type { Packet } from './explain/packet.ts';

/** A response before it is addressed to a stream. */
export type Reply = Omit<Response, 'version' | 'stream'>;

/** One that the engine's side has encoded. */
export interface PackedReply {
  readonly packet: Packet;
  readonly errorCode: ErrorMessage['code'] | undefined;
}

export function errorCodeOf(reply: Reply | PackedReply): ErrorMessage['code'] | undefined {
  if ('packet' in reply) return reply.errorCode;
  return reply.message.kind === 'error' ? reply.message.code : undefined;
}

export function errorReply(code: PlainErrorCode, text: string): Reply {
  return { message: { kind: 'error', code, text } };
}

/** Makes a driver prepare the statement again, and then retry. */
export function unpreparedReply(id: Buffer): Reply {
  const text = `Prepared query with ID ${id.toString('hex')} not found`;
  return { message: { kind: 'error', code: 'unprepared', text, id } };
}
