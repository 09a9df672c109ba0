// The order is cqlsh's: flags, the environment, the credentials file, cqlshrc.
import { statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import type { Address } from '@cql-explain/server';
import { CASSANDRA_PORT } from '../arguments.ts';
import { ConfigFile, expandHome, parseSetting, yesOrNo } from './config-file.ts';
import { type ConnectionFlags, portNumber, seconds } from './flags.ts';
import { tlsOptions } from './tls-options.ts';

export interface ConnectionSettings extends Address {
  readonly username?: string | undefined;
  /** Called only if the cluster asks for a login, and for each new socket. */
  readonly password?: (() => Promise<string>) | undefined;
  readonly keyspace?: string | undefined;
  readonly tls?: ConnectionOptions | undefined;
  readonly connectTimeoutMs: number;
  readonly requestTimeoutMs: number;
}

export interface Surroundings {
  readonly env: NodeJS.ProcessEnv;
  askPassword(username: string): Promise<string>;
  warn(message: string): void;
}

export function readCqlshrc({ cqlshrc }: ConnectionFlags, env: NodeJS.ProcessEnv): Promise<ConfigFile> {
  const path = expandHome(cqlshrc ?? join('~', '.cassandra', 'cqlshrc'), homeOf(env));
  return ConfigFile.read(path, cqlshrc !== undefined);
}

export function homeOf(env: NodeJS.ProcessEnv): string {
  return env.HOME || homedir();
}

export async function resolveSettings(
  flags: ConnectionFlags,
  cqlshrc: ConfigFile,
  surroundings: Surroundings,
): Promise<ConnectionSettings> {
  const { env } = surroundings;
  const host = flags.host ?? (env.CQLSH_HOST || cqlshrc.text('connection', 'hostname')) ?? '127.0.0.1';
  const ssl = flags.ssl ?? cqlshrc.parsed('connection', 'ssl', yesOrNo);
  return {
    host: hostName(host),
    port:
      flags.port ??
      parseSetting('CQLSH_PORT', env.CQLSH_PORT, portNumber) ??
      cqlshrc.parsed('connection', 'port', portNumber) ??
      CASSANDRA_PORT,
    ...(await loginOf(flags, cqlshrc, surroundings)),
    keyspace: flags.keyspace ?? cqlshrc.text('authentication', 'keyspace'),
    tls: ssl ? tlsOptions(hostName(host), cqlshrc, env, homeOf(env)) : undefined,
    connectTimeoutMs: 1000 * (flags.connectTimeout ?? cqlshrc.parsed('connection', 'timeout', seconds) ?? 5),
    requestTimeoutMs:
      1000 * (flags.requestTimeout ?? cqlshrc.parsed('connection', 'request_timeout', seconds) ?? 10),
  };
}

function hostName(text: string): string {
  // An empty host would mean this machine, which is not what an unset variable in a script asks for.
  if (text.trim() === '') throw new Error('The host is empty');
  if (/^([^:]+|\[.+\]):\d+$/.test(text))
    throw new Error(`"${text}" is a host with a port. Give the port by itself, as in --port 9042`);
  return text.replace(/^\[(.+)\]$/, '$1');
}

async function loginOf(
  flags: ConnectionFlags,
  cqlshrc: ConfigFile,
  surroundings: Surroundings,
): Promise<Pick<ConnectionSettings, 'username' | 'password'>> {
  const credentials = await readCredentials(flags, cqlshrc, surroundings);
  const sections = [
    [credentials, 'plain_text_auth'],
    [cqlshrc, 'authentication'],
    [credentials, 'PlainTextAuthProvider'],
    [cqlshrc, 'auth_provider'],
  ] as const;
  const username =
    flags.username ?? sections.map(([file, name]) => file.text(name, 'username')).find(Boolean);
  if (username === undefined) return {};
  // Another user's password is of no use, and a prompt is.
  const own = sections.filter(([file, name]) => (file.text(name, 'username') ?? username) === username);
  const known = flags.password ?? own.map(([file, name]) => file.raw(name, 'password')).find(Boolean);
  let password = known === undefined ? undefined : Promise.resolve(known);
  return { username, password: () => (password ??= surroundings.askPassword(username)) };
}

async function readCredentials(
  flags: ConnectionFlags,
  cqlshrc: ConfigFile,
  { env, warn }: Surroundings,
): Promise<ConfigFile> {
  const named = flags.credentials ?? cqlshrc.text('authentication', 'credentials');
  const path = expandHome(named ?? join(dirname(cqlshrc.path), 'credentials'), homeOf(env));
  if (isPrivate(path)) return ConfigFile.read(path, flags.credentials !== undefined);
  warn(`${path} is not used, because it is another user's or others can read it. Run chmod 600 on it.`);
  return new ConfigFile(path);
}

function isPrivate(path: string): boolean {
  const user = process.getuid?.();
  const stats = statSync(path, { throwIfNoEntry: false });
  if (user === undefined || stats === undefined) return true;
  return (user === 0 || stats.uid === user) && (stats.mode & 0o044) === 0;
}
