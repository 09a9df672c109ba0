// The boundary between relaying and explaining. Only plain data crosses it, so a thread can lie behind it.
import type { Description, Identity } from '@cql-explain/engine';
import type { PackedReply } from '../reply.ts';
import type { PreparedExplain } from '../routing/prepared-statements.ts';
import type { Packet } from './packet.ts';

export type Statement =
  /** `cql` is the request's own text, or the whole of a batch that came in pieces. */
  | { readonly kind: 'query'; readonly cql: string }
  | { readonly kind: 'prepare' }
  | { readonly kind: 'execute'; readonly prepared: PreparedExplain };

export interface Task {
  readonly statement: Statement;
  readonly request: Packet;
  readonly identity: Identity;
  /** For tables that name none. */
  readonly keyspace: string | undefined;
  /** Connections take turns to start their tasks. */
  readonly connection: number;
}

/** What a PREPARE found out. The server keeps prepared statements on its own side. */
export interface Described {
  /** With a keyspace before every table. */
  readonly cql: string;
  readonly keyspace: string | undefined;
  readonly description: Description;
}

export type Outcome = PackedReply | Described;

/** A task's way to the cluster: the client's own connection. */
export interface Line {
  exchange(request: Packet): Promise<Packet>;
  /** Aborted when that connection closes. */
  readonly signal: AbortSignal;
}

export interface Explainer {
  /** Rejects only for a defect, or because the line has ended. */
  run(task: Task, line: Line): Promise<Outcome>;
  saveModel(): Promise<string>;
  close(): Promise<void>;
}
