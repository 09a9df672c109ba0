import type { Identity } from '@cql-explain/engine';
import {
  ProtocolError,
  type ProtocolVersion,
  type RequestMessage,
  type ResponseMessage,
  SIDEBAND_OPTION,
} from '@cql-explain/protocol';
import { formatAddress } from '@cql-explain/server/internal';
import { Channel } from './channel.ts';
import { ConnectionError } from './errors.ts';
import { reasonOf } from './reason.ts';
import type { ConnectionSettings } from './settings.ts';

export interface Login {
  readonly channel: Channel;
  readonly identity: Identity;
  /** Whether the other end answers EXPLAIN itself. */
  readonly explains: boolean;
}

const STARTUP: RequestMessage = {
  kind: 'startup',
  options: new Map([
    ['CQL_VERSION', '3.0.0'],
    ['DRIVER_NAME', 'cql-explain'],
  ]),
};

export function logIn(settings: ConnectionSettings, signal?: AbortSignal): Promise<Login> {
  return attempt(settings, signal, 5);
}

async function attempt(
  settings: ConnectionSettings,
  signal: AbortSignal | undefined,
  version: ProtocolVersion,
  knownPassword?: string,
): Promise<Login> {
  const channel = new Channel(settings, version);
  const stop = (): void => channel.close(signal?.reason);
  signal?.addEventListener('abort', stop);
  try {
    const supported = await step(channel, { kind: 'options' }, settings);
    // Before 4.0, Cassandra has no v5.
    if (version === 5 && supported.kind === 'error' && supported.code === 'protocol-error') {
      channel.close();
      return await attempt(settings, signal, 4);
    }
    if (supported.kind !== 'supported') throw refusal(supported, settings);
    const started = await step(channel, STARTUP, settings);
    const explains = supported.options.has(SIDEBAND_OPTION);
    if (started.kind === 'ready') return { channel, identity: { kind: 'no-login' }, explains };
    if (started.kind !== 'authenticate') throw refusal(started, settings);

    const { username } = settings;
    if (username === undefined || settings.password === undefined)
      throw new ConnectionError(`${formatAddress(settings)} asks for a login. Give a user name with -u`);
    const password = knownPassword ?? (await settings.password());
    signal?.throwIfAborted();
    // A server does not wait for ever while someone looks up a password.
    if (channel.closed && knownPassword === undefined)
      return await attempt(settings, signal, version, password);
    await authenticate(channel, Buffer.from(`\0${username}\0${password}`), settings);
    return { channel, identity: { kind: 'role', name: username }, explains };
  } catch (error) {
    channel.close();
    throw signal?.aborted ? signal.reason : error;
  } finally {
    signal?.removeEventListener('abort', stop);
  }
}

async function authenticate(channel: Channel, token: Buffer, settings: ConnectionSettings): Promise<void> {
  const answer = await step(channel, { kind: 'auth-response', token }, settings);
  if (answer.kind === 'auth-success') return;
  const reason = answer.kind === 'error' ? answer.text : 'it wants more than a password';
  throw new ConnectionError(`Cannot log in to ${formatAddress(settings)}: ${reason}`);
}

async function step(
  channel: Channel,
  message: RequestMessage,
  settings: ConnectionSettings,
): Promise<ResponseMessage> {
  try {
    return (await channel.ask({ message }, settings.connectTimeoutMs)).message;
  } catch (error) {
    const cause = error instanceof ConnectionError ? error.cause : error;
    const reason =
      cause === undefined ? `no answer within ${settings.connectTimeoutMs / 1000} s` : why(cause, settings);
    throw new ConnectionError(`Cannot connect to ${formatAddress(settings)}: ${reason}`, { cause });
  }
}

/** The usual slips are a missing or needless --ssl, and a certificate that nothing vouches for. */
function why(cause: unknown, { host, tls }: ConnectionSettings): string {
  const code = cause instanceof Error && 'code' in cause ? String(cause.code) : undefined;
  const reason = cause instanceof ProtocolError ? 'its answer is not CQL' : reasonOf(cause);
  const hungUp = code === undefined || code === 'ECONNRESET' || code === 'EPIPE';
  if (!tls) return hungUp ? `${reason}. Is that the CQL port, and does it need --ssl?` : reason;
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') return `its certificate is not made out to ${host}`;
  if (/SELF_SIGNED|UNABLE_TO_(GET|VERIFY)/.test(code ?? ''))
    return `${reason}. Name the certificate to trust in SSL_CERTFILE, or as certfile in cqlshrc`;
  if (code === 'ECONNRESET' || /EPROTO|WRONG_VERSION|PACKET_LENGTH/.test(code ?? ''))
    return 'the TLS handshake failed. Does that port use TLS, and does it need a client certificate?';
  return reason;
}

function refusal(answer: ResponseMessage, settings: ConnectionSettings): ConnectionError {
  const reason = answer.kind === 'error' ? answer.text : `it answered with ${answer.kind}`;
  return new ConnectionError(`Cannot connect to ${formatAddress(settings)}: ${reason}`);
}
