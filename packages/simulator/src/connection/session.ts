import {
  type ClusterEvent,
  type EventType,
  type ProtocolVersion,
  type Request,
  type RequestMessage,
  type Response,
  type ResponseMessage,
  supportedOptions,
} from '@cql-explain/protocol';
import type { Cluster } from '../cluster/cluster.ts';
import type { Node } from '../cluster/node.ts';
import { RequestError } from '../contracts/index.ts';
import { Coordinator } from '../coordinator/coordinator.ts';
import { errorMessage } from '../statements/errors.ts';
import type { Endpoints } from '../statements/request.ts';
import { runMessage, type StatementMessage } from '../statements/run.ts';
import type { StatementCache } from '../statements/statement-cache.ts';
import { beginTrace } from '../tracing/parameters.ts';

const EVENT_STREAM = -1;

export interface Reply {
  readonly response: Response;
  /** How long to hold it back, for slow replicas. */
  readonly delayMs: number;
}

/** One client's conversation with one node: its handshake, login, keyspace and subscriptions. */
export class Session {
  readonly cluster: Cluster;
  readonly node: Node;
  readonly #statements: StatementCache;
  readonly #endpoints: Endpoints;
  readonly #subscriptions = new Set<EventType>();
  #stage: 'new' | 'logging-in' | 'ready' = 'new';
  #version: ProtocolVersion = 4;
  #role: string | undefined;
  #keyspace: string | undefined;

  constructor(cluster: Cluster, statements: StatementCache, node: Node, endpoints: Endpoints) {
    this.cluster = cluster;
    this.node = node;
    this.#statements = statements;
    this.#endpoints = endpoints;
  }

  /** Never throws: any failure becomes the answer. */
  answer({ version, stream, tracing, message }: Request): Reply {
    const trace =
      tracing && this.#stage === 'ready' && carriesCql(message)
        ? beginTrace(this.cluster, this.node, message)
        : undefined;
    const coordinator = new Coordinator(this.cluster, this.node, trace);
    let answer: ResponseMessage;
    try {
      this.#checkStage(message);
      this.#version = version;
      answer = this.#handle(message, coordinator);
    } catch (error) {
      answer = errorMessage(error);
    }
    if (trace) {
      trace.finish(coordinator.waitedMs);
      this.cluster.traces.add(trace);
    }
    const warnings = coordinator.warnings.length > 0 ? coordinator.warnings : undefined;
    return {
      response: { version, stream, message: answer, traceId: trace?.id, warnings },
      delayMs: coordinator.waitedMs,
    };
  }

  /** The event as this client should get it, if it should. */
  notification(event: ClusterEvent): Response | undefined {
    if (!this.#subscriptions.has(event.type)) return undefined;
    const envelope = { version: this.#version, stream: EVENT_STREAM };
    if (event.type === 'SCHEMA_CHANGE') return { ...envelope, message: { kind: 'event', ...event } };
    const node = this.cluster.nodes.find(({ address }) => address === event.address);
    const endpoint = node && node !== this.node ? this.#endpoints(node) : undefined;
    return endpoint && { ...envelope, message: { kind: 'event', ...event, ...endpoint } };
  }

  #checkStage({ kind }: RequestMessage): void {
    if (kind === 'options') return;
    const unexpected = `Unexpected message ${kind.toUpperCase().replace('-', '_')}`;
    if (this.#stage === 'new' && kind !== 'startup')
      throw misuse(`${unexpected}, expecting STARTUP or OPTIONS`);
    if (this.#stage === 'logging-in' && kind !== 'auth-response')
      throw misuse(`${unexpected}, expecting SASL_RESPONSE`);
    if (this.#stage === 'ready' && (kind === 'startup' || kind === 'auth-response')) {
      throw misuse(`${unexpected}, the connection is already initialized`);
    }
  }

  #handle(message: RequestMessage, coordinator: Coordinator): ResponseMessage {
    switch (message.kind) {
      case 'options':
        return { kind: 'supported', options: supportedOptions() };
      case 'startup':
        return this.#start(message.options);
      case 'auth-response':
        this.#role = this.cluster.access.login(message.token);
        this.#stage = 'ready';
        return { kind: 'auth-success', token: null };
      case 'register':
        for (const type of message.events) this.#subscriptions.add(type);
        return { kind: 'ready' };
      default: {
        const caller = { role: this.#role, keyspace: this.#keyspace, endpoints: this.#endpoints };
        const result = runMessage(message, { statements: this.#statements, coordinator, caller });
        if (result.kind === 'set-keyspace') this.#keyspace = result.keyspace;
        return result;
      }
    }
  }

  #start(options: ReadonlyMap<string, string>): ResponseMessage {
    const version = [...options].find(([name]) => name.toUpperCase() === 'CQL_VERSION')?.[1];
    if (version === undefined) throw misuse('Missing value CQL_VERSION in STARTUP message');
    if (!(Number.parseInt(version, 10) >= 3)) {
      throw misuse(
        `CQL version ${version} is not supported by the binary protocol (supported version are >= 3.0.0)`,
      );
    }
    const { authenticator } = this.cluster.access;
    this.#stage = authenticator === undefined ? 'ready' : 'logging-in';
    return authenticator === undefined ? { kind: 'ready' } : { kind: 'authenticate', authenticator };
  }
}

function carriesCql(message: RequestMessage): message is StatementMessage {
  return ['query', 'prepare', 'execute', 'batch'].includes(message.kind);
}

function misuse(message: string): RequestError {
  return new RequestError({ code: 'protocol-error' }, message);
}
