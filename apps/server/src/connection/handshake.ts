import type { Identity } from '@cql-explain/engine';
import {
  decodeRequest,
  decodeResponse,
  type Frame,
  Opcode,
  ProtocolError,
  type RequestMessage,
  type ResponseMessage,
} from '@cql-explain/protocol';
import type { ClusterConnection } from '../cluster.ts';
import { errorReply } from '../reply.ts';
import type { Shared } from '../shared.ts';
import { advertise } from '../topology/supported.ts';
import { identityIn } from './identity.ts';
import { Link } from './link.ts';

export interface Upstream extends Omit<ClusterConnection, 'socket'> {
  readonly link: Link;
}

/** A connection that the cluster has accepted. */
export interface Login {
  readonly upstream: Upstream;
  readonly identity: Identity;
  /** What the client calls itself; nobody vouches for it. */
  readonly driverName: string;
}

/**
 * Relays OPTIONS, STARTUP and the login one request at a time, so that there is no doubt which token
 * the cluster accepted. Gives undefined if the connection must end instead.
 */
export async function shakeHands(client: Link, shared: Shared): Promise<Login | undefined> {
  let upstream: Upstream | undefined;
  let driverName = '';
  let authenticator: string | undefined;
  let challenged = false;

  for (let frame = await client.next(); frame !== undefined; frame = await client.next()) {
    const { message: request } = decodeRequest(client.codec, frame);
    const expected = authenticator === undefined ? 'startup' : 'auth-response';
    if (request.kind !== expected && request.kind !== 'options') {
      const text = `Unexpected message ${wireName(request.kind)}, expecting ${wireName(expected)} or OPTIONS`;
      client.reply(frame, errorReply('protocol-error', text));
      return undefined;
    }

    upstream ??= await openUpstream(client, frame, shared);
    if (upstream === undefined) return undefined;
    const answer = await exchange(upstream.link, frame);
    if (client.gone) return undefined;
    if (answer === undefined) {
      const text =
        `cql-explain reached ${upstream.name}, but it closed the connection or did not answer in the native protocol. ` +
        'Check that this is the CQL port, and whether it requires TLS.';
      shared.observer.upstreamFailed(new Error(text));
      client.reply(frame, errorReply('server-error', text));
      return undefined;
    }
    const { message } = answer;
    const objection = objectionTo(message, upstream);
    if (objection !== undefined) {
      shared.observer.login(false);
      client.reply(frame, errorReply('bad-credentials', objection));
      return undefined;
    }
    if (message.kind === 'ready' || message.kind === 'auth-success') shared.observer.login(true);
    else if (message.kind === 'error' && request.kind === 'auth-response') shared.observer.login(false);

    if (message.kind === 'supported') client.reply(frame, advertise(message.options));
    else client.send(answer.frame);
    // The answer to STARTUP changes how the client's next bytes are read.
    client.flush();
    await client.drained();

    if (request.kind === 'startup') {
      driverName = request.options.get('DRIVER_NAME') ?? '';
      if (message.kind === 'ready') return { upstream, driverName, identity: { kind: 'no-login' } };
      // After a refused STARTUP it is not defined whether compression and segments have begun.
      if (message.kind !== 'authenticate') return undefined;
      authenticator = message.authenticator;
    } else if (request.kind === 'auth-response') {
      if (message.kind === 'auth-success') {
        const identity = identityIn(challenged ? null : request.token, authenticator ?? '');
        return { upstream, driverName, identity };
      }
      challenged ||= message.kind === 'auth-challenge';
    }
  }
  return undefined;
}

function wireName(kind: RequestMessage['kind']): string {
  return kind.toUpperCase().replace('-', '_');
}

/** Undefined if the cluster cannot be reached, which the client is then told, or if the client has gone. */
async function openUpstream(client: Link, request: Frame, shared: Shared): Promise<Upstream | undefined> {
  let connection: ClusterConnection;
  try {
    connection = await shared.cluster.connect();
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    client.reply(request, errorReply('server-error', error.message));
    return undefined;
  }
  const { socket, ...rest } = connection;
  const link = new Link(socket, {
    deliversLastFrames: true,
    onFault(cause: unknown): void {
      if (!(cause instanceof ProtocolError)) shared.observer.defect(cause);
      else if (!client.gone)
        shared.observer.upstreamFailed(new Error(`Cannot read what ${rest.name} sent: ${cause.message}`));
    },
  });
  client.whenClosed(() => link.close());
  if (!client.gone) return { ...rest, link };
  link.close();
  return undefined;
}

/** Undefined if the link closes, or what comes back is no answer to the request. */
async function exchange(
  link: Link,
  request: Frame,
): Promise<{ frame: Frame; message: ResponseMessage } | undefined> {
  link.send(request);
  const frame = await link.next();
  // An error about the version may come on any stream.
  if (frame === undefined || (frame.stream !== request.stream && frame.opcode !== Opcode.error))
    return undefined;
  try {
    return { frame, message: decodeResponse(link.codec, frame).message };
  } catch (error) {
    if (error instanceof ProtocolError) return undefined;
    throw error;
  }
}

/** Why the login must not go on, given the cluster's answer to STARTUP. */
function objectionTo(answer: ResponseMessage, upstream: Upstream): string | undefined {
  if (answer.kind !== 'ready' && answer.kind !== 'authenticate') return undefined;
  try {
    upstream.vetLogin?.(answer.kind === 'authenticate' ? answer.authenticator : undefined);
    return undefined;
  } catch (error) {
    if (error instanceof Error) return error.message;
    throw error;
  }
}
