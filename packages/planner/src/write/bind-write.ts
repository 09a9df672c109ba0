import type { BoundValue, Consistency } from '@cql-explain/values';
import { decodeBigint, decodeInt } from '@cql-explain/values/internal';
import { MAX_KEY_BYTES, MAX_TTL } from '../limits.ts';
import { type ConsistencyUse, consistencyRefusal } from '../ring/index.ts';
import { findKeyspace, type Schema } from '../schema/index.ts';
import { bindClustering, bindPartitionKeys, type PartitionKey, type Slice } from '../select/index.ts';
import { type Bindings, type Clock, evaluateTerm, type PreparedTerm } from '../terms/index.ts';
import { jsonRow } from './json-row.ts';
import type { Liveness } from './mutation.ts';
import { needsRead } from './operations.ts';
import type { BatchType, StatementPlan, WritePlan } from './plan.ts';
import { namesWholeRows } from './plan-statement.ts';
import { checkBatch } from './plan-write.ts';
import { refuse } from './refusal.ts';

/** What a request says beside its statement and values. */
export interface WriteRequest {
  readonly schema: Schema;
  readonly clock: Clock;
  readonly consistency: Consistency;
  readonly serialConsistency: Consistency;
  /** The write time where the statement gives none. */
  readonly timestamp: bigint;
  readonly nowInSeconds: number;
}

/** What a statement names within each of its partitions. */
export type WriteTarget =
  | { readonly kind: 'rows'; readonly clusterings: readonly (readonly Buffer[])[] }
  | { readonly kind: 'ranges'; readonly ranges: readonly Slice[] }
  /** No clustering condition in a table that has clustering columns: the static row, or all of it. */
  | { readonly kind: 'partition' };

/** Its keys are bound. Its other terms wait, because Cassandra evaluates them for each row that it writes. */
export interface BoundStatement {
  readonly plan: StatementPlan;
  readonly keys: readonly PartitionKey[];
  readonly target: WriteTarget;
  readonly bindings: Bindings;
  /** The same as `bindings`, but for INSERT JSON. */
  readonly rowBindings: Bindings;
  readonly defaultTimestamp: bigint;
}

export interface BoundWrite {
  readonly batchType: BatchType | undefined;
  readonly statements: readonly BoundStatement[];
  readonly conditional: boolean;
  /** Whether it has USING TIMESTAMP anywhere. */
  readonly ownTimestamp: boolean;
  /** True only from `bindUnknownValues`. */
  readonly valuesUnknown: boolean;
  readonly request: WriteRequest;
}

/** One entry of a BATCH message. */
export interface BatchEntry {
  readonly plan: WritePlan;
  readonly values: readonly BoundValue[];
}

const MIN_TIMESTAMP = -(2n ** 63n);

/** Makes the checks that Cassandra makes on execution before it reads or writes anything. */
export function bindWrite(plan: WritePlan, values: readonly BoundValue[], request: WriteRequest): BoundWrite {
  const entries = plan.statements.map((statement) => ({ statement, values }));
  return bindEntries(plan.batchType, entries, plan.timestamp, request);
}

export function bindBatch(type: BatchType, batch: readonly BatchEntry[], request: WriteRequest): BoundWrite {
  if (batch.some(({ plan }) => plan.batchType !== undefined)) {
    throw refuse('Invalid statement in batch: only UPDATE, INSERT and DELETE statements are allowed.');
  }
  const entries = batch.flatMap(({ plan, values }) =>
    plan.statements.map((statement) => ({ statement, values })),
  );
  checkBatch(
    type,
    entries.map(({ statement }) => statement),
  );
  return bindEntries(type, entries, undefined, request);
}

function bindEntries(
  batchType: BatchType | undefined,
  entries: readonly { statement: StatementPlan; values: readonly BoundValue[] }[],
  batchTimestamp: PreparedTerm | undefined,
  request: WriteRequest,
): BoundWrite {
  const plans = entries.map(({ statement }) => statement);
  const conditional = checkRequest(plans, batchType, request);
  const statements = entries.map(({ statement: plan, values }): BoundStatement => {
    const bindings: Bindings = { values, clock: request.clock };
    const { json, table, restrictions } = plan;
    const rowBindings = json
      ? { ...bindings, values: jsonRow(table, evaluateTerm(json.text, bindings), json.omitted) }
      : bindings;
    const keys = bindPartitionKeys(table, restrictions, rowBindings);
    for (const { key } of keys) {
      if (key.length === 0) throw refuse('Key may not be empty');
      checkKeyLength(key.length);
    }
    const defaultTimestamp = timestampOf(batchTimestamp, bindings, request.timestamp);
    return { plan, keys, target: bindTarget(plan, rowBindings), bindings, rowBindings, defaultTimestamp };
  });
  const ownTimestamp = batchTimestamp !== undefined || plans.some(({ timestamp }) => timestamp);
  return { batchType, statements, conditional, ownTimestamp, valuesUnknown: false, request };
}

/** The checks that need no values. Returns whether the write is conditional. */
export function checkRequest(
  plans: readonly StatementPlan[],
  batchType: BatchType | undefined,
  request: WriteRequest,
): boolean {
  const conditional = plans.some(({ conditions }) => conditions);
  for (const plan of plans) checkConsistency(plan, conditional, batchType !== undefined, request);
  return conditional;
}

function checkConsistency(
  { table, operations }: StatementPlan,
  conditional: boolean,
  inBatch: boolean,
  request: WriteRequest,
): void {
  const check = (level: Consistency, use: ConsistencyUse): void => {
    const refusal = consistencyRefusal(level, use);
    if (refusal) throw refuse(refusal);
  };
  const { consistency } = request;
  if (table.virtual) return;
  if (conditional) {
    check(request.serialConsistency, { kind: 'paxos' });
    check(consistency, {
      kind: 'commit',
      replication: findKeyspace(request.schema, table.keyspace).replication,
    });
    return;
  }
  // Cassandra does not check the level of a batch without conditions, so even SERIAL passes.
  if (!inBatch)
    check(consistency, table.counter ? { kind: 'counter-write', table: table.name } : { kind: 'write' });
  if (consistency === 'ANY' && operations.some(needsRead)) {
    throw refuse('Write operation require a read but consistency ANY is not supported on reads');
  }
}

function bindTarget(plan: StatementPlan, bindings: Bindings): WriteTarget {
  const { table, restrictions } = plan;
  if (table.clustering.length === 0) return { kind: 'rows', clusterings: [[]] };
  if (restrictions.clustering.length === 0) return { kind: 'partition' };
  const { slices } = bindClustering(table, restrictions, bindings);
  if (!namesWholeRows(plan)) return { kind: 'ranges', ranges: slices };
  const clusterings = slices.map(({ start }) => start.prefix);
  for (const clustering of clusterings) checkKeyLength(byteCount(clustering));
  return { kind: 'rows', clusterings };
}

export function byteCount(values: readonly Buffer[]): number {
  return values.reduce((sum, value) => sum + value.length, 0);
}

function checkKeyLength(length: number): void {
  if (length > MAX_KEY_BYTES)
    throw refuse(`Key length of ${length} is longer than maximum of ${MAX_KEY_BYTES}`);
}

function timestampOf(term: PreparedTerm | undefined, bindings: Bindings, fallback: bigint): bigint {
  const value = term ? evaluateTerm(term, bindings) : 'unset';
  if (value === 'unset') return fallback;
  if (value === null || value.length === 0) throw refuse('Invalid null value of timestamp');
  return decodeBigint(value);
}

/** The timestamp and expiry of what a statement writes. */
export function livenessOf({ plan, bindings, defaultTimestamp }: BoundStatement, now: number): Liveness {
  const timestamp = timestampOf(plan.timestamp, bindings, defaultTimestamp);
  const given = plan.ttl ? evaluateTerm(plan.ttl, bindings) : 'unset';
  const ttl = given === 'unset' ? plan.table.options.defaultTimeToLive : given?.length ? decodeInt(given) : 0;
  if (ttl < 0) throw refuse(`A TTL must be greater or equal to 0, but was ${ttl}`);
  if (ttl > MAX_TTL) throw refuse(`ttl is too large. requested (${ttl}) maximum (${MAX_TTL})`);
  if (timestamp === MIN_TIMESTAMP) {
    throw refuse(`Out of bound timestamp, must be in [${MIN_TIMESTAMP + 1n}, ${-MIN_TIMESTAMP - 1n}]`);
  }
  if (ttl === 0) return { timestamp, ttl, deadAt: Infinity };
  return { timestamp, ttl, deadAt: now + ttl, cause: given === 'unset' ? 'default-ttl' : 'ttl' };
}
