import type { CostModel } from '@cql-explain/cost-model/internal';
import type { Bindings, Variable } from '@cql-explain/planner/internal';
import type { Report } from '@cql-explain/report';
import type { ExplainRequest, Identity } from './api.ts';
import type { CassandraSettingsStore } from './cluster/cassandra-settings.ts';
import type { ClusterView } from './cluster/catalog.ts';
import type { NodeWatch } from './cluster/node-watch.ts';
import type { Options } from './options.ts';
import type { Prober } from './sampling/prober.ts';
import type { SampleStore } from './sampling/sample-store.ts';
import type { ClusterError, Session, SessionResult } from './session.ts';
import type { Settings } from './settings.ts';

/** What one authorized EXPLAIN works with. */
export interface ExplainContext {
  readonly session: Session;
  readonly identity: Identity;
  readonly keyspace: string | undefined;
  readonly request: ExplainRequest;
  readonly options: Options;
  readonly settings: Settings;
  readonly cluster: ClusterView;
  readonly model: CostModel;
  /** Sends every read of a user's table that the user did not ask for, within the budget. */
  readonly prober: Prober;
  readonly samples: SampleStore;
  readonly cassandraSettings: CassandraSettingsStore;
  readonly nodeWatch: NodeWatch;
  /** When `TIMEOUT` runs out, by `performance.now`. Advice sends no request after it. */
  readonly deadline: number;
  /** Whether the caller sees this table's masked columns in the clear. */
  readonly unmasked: boolean;
  /** The explained statement as the caller wrote it, for sending on. */
  readonly cql: string;
  /** The request's values for these markers. Throws where they do not match, or with GENERIC_PLAN gives none. */
  bind(variables: readonly Variable[]): Bindings | undefined;
}

/** A statement's report before advice, `REDACT`, `TIMING OFF`, `SUMMARY` and `SETTINGS` are applied. */
export interface Outcome<R extends Report = Report> {
  readonly report: R;
  /** Under ANALYZE, the statement's own first page. */
  readonly result?: SessionResult;
  /** Under ANALYZE, why it failed. `message` replaces the cluster's. */
  readonly failure?: { readonly error: ClusterError; readonly message: string };
}
