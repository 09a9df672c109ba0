import type { Identity } from '@cql-explain/engine';
import {
  decodeRequest,
  decodeResponse,
  type Frame,
  Opcode,
  type RequestMessage,
} from '@cql-explain/protocol';
import { advertise } from '../one-node/supported.ts';
import { errorReply } from '../reply.ts';
import type { Shared } from '../shared.ts';
import { identityIn } from './identity.ts';
import { Link } from './link.ts';

export interface Upstream {
  readonly link: Link;
  readonly name: string;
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

    let answer: Frame;
    try {
      upstream ??= await openUpstream(client, shared);
      answer = await exchange(upstream, frame);
    } catch (error) {
      if (client.gone || !(error instanceof Error)) return undefined;
      shared.reportError(error);
      client.reply(frame, errorReply('server-error', error.message));
      return undefined;
    }
    const response = decodeResponse(upstream.link.codec, answer);
    if (response.message.kind === 'supported') client.reply(frame, advertise(response.message.options));
    else client.send(answer);
    // The answer to STARTUP changes how the client's next bytes are read.
    client.flush();
    await client.drained();

    const { message } = response;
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

async function openUpstream(client: Link, shared: Shared): Promise<Upstream> {
  const { socket, name } = await shared.cluster.connect();
  const link = new Link(socket, {
    onFault: (cause: unknown): void => {
      if (!client.gone) shared.reportError(new Error(`Cannot read what ${name} sent: ${cause}`, { cause }));
    },
  });
  if (client.gone) link.close();
  else client.whenClosed(() => link.close());
  return { link, name };
}

async function exchange({ link, name }: Upstream, request: Frame): Promise<Frame> {
  link.send(request);
  const answer = await link.next();
  // An error about the version may come on any stream.
  if (answer?.isResponse && (answer.stream === request.stream || answer.opcode === Opcode.error))
    return answer;
  throw new Error(
    `cql-explain reached ${name}, but it closed the connection or did not answer in the native protocol. ` +
      'Check that this is the CQL port, and that it does not require TLS.',
  );
}
