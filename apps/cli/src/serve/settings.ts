import type { Address, LogEntry } from '@cql-explain/server';
import { LIMIT_RANGES, OPTION_RANGES } from '@cql-explain/server/internal';
import {
  ADDRESSES,
  FILE,
  HOST,
  NAMES,
  NUMBER,
  oneOf,
  SECRET,
  SWITCH,
  type ValueKind,
  whole,
} from './values.ts';

/** By each setting's name in the configuration file. Its flag and its variable are made from that name. */
interface Named {
  host: string;
  port: number;
  upstream: Address[];
  sidecar: boolean;
  connectTimeoutMs: number;
  init: string;
  nodes: number;
  auth: boolean;
  'tls.cert': string;
  'tls.key': string;
  'tls.passphrase': string;
  'tls.clientCa': string;
  upstreamTls: boolean;
  'upstreamTls.ca': string;
  'upstreamTls.cert': string;
  'upstreamTls.key': string;
  'upstreamTls.passphrase': string;
  'upstreamTls.serverName': string;
  'upstreamTls.verifyName': boolean;
  'upstreamTls.authenticators': string[];
  'monitor.host': string;
  'monitor.port': number;
  logLevel: LogEntry['level'];
  drainTimeoutMs: number;
  schemaAgreementMs: number;
  model: string;
  'engine.disabledAdvice': string[];
}

export type Settings = Readonly<Partial<Named>> & {
  readonly [name: `limits.${string}` | `engine.${string}`]: unknown;
};

/** One value for one setting, as it was written. */
export interface Assignment {
  readonly name: string;
  readonly text: string | readonly string[];
  /** For messages: a flag, a variable, or a file with its line and key. */
  readonly origin: string;
  /** What a relative path starts from, if not the working folder. */
  readonly folder?: string;
}

export const LOG_LEVELS: readonly LogEntry['level'][] = ['debug', 'info', 'warn', 'error'];

/** A setting without help has no flag of its name. Secrets have none, since every user can list processes. */
export const SETTINGS: { readonly [Name in keyof Named]: readonly [ValueKind<Named[Name]>, help?: string] } =
  {
    host: [HOST, 'the address to listen on (default: 127.0.0.1)'],
    port: [whole(OPTION_RANGES.port), 'the port to listen on; 0 picks a free one (default: 9042)'],
    upstream: [
      ADDRESSES,
      'the Cassandra nodes to use, in order of preference; without it, an embedded cluster',
    ],
    sidecar: [
      SWITCH,
      'run beside one node and show clients the others; each needs a sidecar on this same port',
    ],
    connectTimeoutMs: [
      whole(OPTION_RANGES.connectTimeoutMs),
      'how long an upstream may take to answer (default: 3000)',
    ],
    init: [FILE, 'a CQL script to run on the embedded cluster first'],
    nodes: [whole([1, 16]), 'the size of the embedded cluster (default: 3)'],
    auth: [SWITCH, 'make the embedded cluster ask for a login; the superuser is cassandra/cassandra'],
    'tls.cert': [FILE, 'require TLS of clients, with this PEM certificate'],
    'tls.key': [FILE, 'its private key'],
    'tls.passphrase': [SECRET],
    'tls.clientCa': [FILE, 'require of clients a certificate that one of these authorities signed'],
    upstreamTls: [SWITCH, 'use TLS towards the cluster; each --upstream-tls-* implies it'],
    'upstreamTls.ca': [FILE, "the authorities that sign the nodes' certificates (default: the public ones)"],
    'upstreamTls.cert': [FILE, 'a certificate to show the cluster'],
    'upstreamTls.key': [FILE, 'its private key'],
    'upstreamTls.passphrase': [SECRET],
    'upstreamTls.serverName': [HOST, "the name in the nodes' certificates (default: each upstream's host)"],
    'upstreamTls.verifyName': [SWITCH, "check the name in the nodes' certificates (default: true)"],
    'upstreamTls.authenticators': [
      NAMES,
      'authenticators known not to take our certificate for a login (default: PasswordAuthenticator)',
    ],
    'monitor.port': [whole(OPTION_RANGES.port), 'serve /health and /metrics on this port'],
    'monitor.host': [HOST, 'the address to serve them on (default: 127.0.0.1)'],
    logLevel: [
      oneOf(LOG_LEVELS),
      'the least that is logged, as JSON lines on standard error (default: info)',
    ],
    drainTimeoutMs: [
      whole(OPTION_RANGES.drainTimeoutMs),
      'how long SIGTERM waits for answers in flight (default: 15000)',
    ],
    schemaAgreementMs: [
      whole(OPTION_RANGES.schemaAgreementMs),
      'how long DDL waits for all nodes to have it (default: 5000)',
    ],
    model: [FILE, "a file that keeps what was learnt of the cluster's speed between runs"],
    'engine.disabledAdvice': [NAMES],
  };

const KINDS = new Map<string, ValueKind<unknown>>([
  ...Object.entries(SETTINGS).map(([name, [kind]]) => [name, kind] as const),
  ...Object.entries(LIMIT_RANGES).map(([name, range]) => [`limits.${name}`, whole(range)] as const),
]);

/** But for the engine's numbers, whose names the engine checks. */
export const SETTING_NAMES: readonly string[] = [...KINDS.keys()];

/** `upstreamTls.serverName` is upstream, tls, server, name. */
export function wordsOf(name: string): string[] {
  return name.split(/\.|(?=[A-Z])/).map((word) => word.toLowerCase());
}

/** The later of two assignments wins, but a wrong one is reported even if it would lose. */
export function resolveSettings(assignments: readonly Assignment[]): Settings {
  return Object.fromEntries(
    assignments.map((assignment) => {
      try {
        return [assignment.name, parseValue(assignment)];
      } catch (cause) {
        throw new Error(`${assignment.origin}: ${(cause as Error).message}`, { cause });
      }
    }),
  );
}

/** No message quotes the text, which may be a secret under the wrong name. */
function parseValue({ name, text, folder }: Assignment): unknown {
  const kind =
    KINDS.get(name) ?? (/^engine\.(thresholds\.\w+|(?!thresholds$)\w+)$/.test(name) ? NUMBER : undefined);
  if (kind === undefined) throw new Error(unknownSetting(name));
  if (text === '') throw new Error('It has no value. Give it one, or leave it out.');
  if (typeof text === 'string') return kind.parse(text, folder);
  if (!kind.isList) throw new Error('Expected one value, not a list.');
  return kind.parse(text.join(','), folder);
}

function unknownSetting(name: string): string {
  const below = (prefix: string): string[] => [
    ...new Set(
      SETTING_NAMES.filter((known) => known.startsWith(prefix)).map(
        (known) => known.slice(prefix.length).split('.')[0] ?? '',
      ),
    ),
  ];
  if (/^engine($|\.)/.test(name)) return 'Expected names with numbers beneath it.';
  const children = below(`${name}.`);
  if (children.length > 0) return `Expected settings beneath it: ${children.join(', ')}.`;
  const group = name.slice(0, name.lastIndexOf('.') + 1);
  const siblings = below(group);
  if (siblings.length > 0) return `There is no such setting. Here there can be ${siblings.join(', ')}.`;
  return `There is no group of settings named ${group.slice(0, -1)}. The top level can have ${below('').join(', ')}.`;
}
