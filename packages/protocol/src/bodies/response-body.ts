import type { Reader } from '../bytes/reader.ts';
import type { Writer } from '../bytes/writer.ts';
import { Opcode } from '../frames/frame.ts';
import type { ResponseMessage } from '../messages/response.ts';
import { ProtocolError } from '../protocol-error.ts';
import { readError, writeError } from './error-body.ts';
import { readEvent, writeEvent } from './event-body.ts';
import { readResult, writeResult } from './result-body.ts';

/** Writes the body and returns its opcode. */
export function writeResponseBody(writer: Writer, message: ResponseMessage): number {
  switch (message.kind) {
    case 'error':
      writeError(writer, message);
      return Opcode.error;
    case 'ready':
      return Opcode.ready;
    case 'authenticate':
      writer.string(message.authenticator);
      return Opcode.authenticate;
    case 'auth-challenge':
      writer.bytes(message.token);
      return Opcode.authChallenge;
    case 'auth-success':
      writer.bytes(message.token);
      return Opcode.authSuccess;
    case 'supported':
      writer.map(message.options, (values) => writer.stringList(values));
      return Opcode.supported;
    case 'event':
      writeEvent(writer, message);
      return Opcode.event;
    default:
      writeResult(writer, message);
      return Opcode.result;
  }
}

export function readResponseBody(reader: Reader, opcode: number): ResponseMessage {
  switch (opcode) {
    case Opcode.error:
      return readError(reader);
    case Opcode.ready:
      return { kind: 'ready' };
    case Opcode.authenticate:
      return { kind: 'authenticate', authenticator: reader.string() };
    case Opcode.authChallenge:
      return { kind: 'auth-challenge', token: reader.bytes() };
    case Opcode.authSuccess:
      return { kind: 'auth-success', token: reader.bytes() };
    case Opcode.supported:
      return { kind: 'supported', options: reader.map(() => reader.stringList()) };
    case Opcode.event:
      return { kind: 'event', ...readEvent(reader) };
    case Opcode.result:
      return readResult(reader);
    default:
      throw new ProtocolError(`Opcode ${opcode} is not a response`);
  }
}
