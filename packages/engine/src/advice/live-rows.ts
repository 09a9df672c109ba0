import type { LiveRows } from '@cql-explain/advice/internal';
import type { Sample } from '@cql-explain/cost-model/internal';
import { quoteName } from '@cql-explain/grammar';
import type { BoundSelect, Column, SelectPlan, Table } from '@cql-explain/planner/internal';
import type { Value } from '@cql-explain/values';
import { decodeInt, isMultiCell, packElements, packFields } from '@cql-explain/values/internal';
import type { ExplainContext } from '../context.ts';
import { type Clause, comparison, conditionClause, keyClauses, names } from '../sampling/clauses.ts';
import { TableReader } from '../sampling/table-reader.ts';
import { spreadOver } from '../sampling/weights.ts';
import { fetchTrace, type TraceEvent } from '../trace/fetch.ts';
import { readsOf } from '../trace/reads.ts';
import { equalTo, selectFrom } from './probes.ts';
import { mayRead } from './samples.ts';

type Gap = NonNullable<LiveRows['gap']>;
type RowKey = readonly Buffer[];

const ROWS_PER_PROBE = 16;
const MAX_ROW_PROBES = 4;
/** The whole-number keys before the first live row whose tombstones are counted. */
const GAP_KEYS = 8;
const WHOLE_NUMBERS = ['tinyint', 'smallint', 'int', 'bigint'];

/** A sample belongs to one role, and is used again for as long as its trouble is remembered. So is this. */
const examined = new WeakMap<Sample, LiveRows | undefined>();

/** Looks at a few live rows by their keys, which no number of tombstones around them makes costly. It reads no value. */
export async function examineLiveRows(
  plan: SelectPlan,
  bound: BoundSelect,
  sample: Sample | undefined,
  context: ExplainContext,
): Promise<LiveRows | undefined> {
  const { table } = plan;
  if (table.counter || table.view || !mayRead([...table.partitionKey, ...table.clustering], context))
    return undefined;
  if (!sample)
    return context.options.analyze
      ? examine(table, [await lastRow(plan, bound, context)], undefined, context)
      : undefined;
  if (examined.has(sample)) return examined.get(sample);
  const partitions = sample.partitions.map(({ rows }) => rows.flatMap(({ values }) => keyOf(values, table)));
  const [first] = partitions.flat();
  const found = await examine(table, partitions, first && (await gapBefore(first, plan, context)), context);
  examined.set(sample, found);
  return found;
}

async function examine(
  table: Table,
  partitions: readonly (readonly RowKey[])[],
  gap: Gap | undefined,
  context: ExplainContext,
): Promise<LiveRows | undefined> {
  const columns = cellColumns(table, context);
  const cells = columns
    .map(({ name }) => `writetime(${quoteName(name)}), ttl(${quoteName(name)})`)
    .join(', ');
  // Rows of different partitions can share a probe only where the whole key is one column.
  const groups = table.partitionKey.length + table.clustering.length === 1 ? [partitions.flat()] : partitions;
  const rows: (readonly Value[])[] = [];
  const probed = columns.length === 0 ? [] : groups.filter(({ length }) => length > 0);
  for (const group of spreadOver(probed, MAX_ROW_PROBES)) {
    const keys = spreadOver(group, ROWS_PER_PROBE);
    const result = await context.prober.read({
      ...selectFrom(table, cells, naming(keys, table)),
      maxRows: keys.length,
      pinpoint: true,
    });
    rows.push(...(result?.rows ?? []));
  }
  if (rows.length === 0 && gap === undefined) return undefined;
  const nulls = columns.map((column, at) => [column, rows.filter((row) => !row[2 * at]).length] as const);
  return {
    examined: rows.length,
    withTtl: rows.filter((row) => columns.some((_, at) => row[2 * at + 1])).length,
    nulls: new Map(nulls.filter(([, count]) => count > 0)),
    gap,
  };
}

function cellColumns({ regularColumns }: Table, context: ExplainContext): Column[] {
  return regularColumns.filter((column) => !isMultiCell(column.type) && mayRead([column], context));
}

/** Selects these rows, which share a partition unless the key is a single column. */
function naming(keys: readonly RowKey[], { partitionKey, clustering }: Table): Clause[] {
  const [first = []] = keys;
  if (partitionKey.length + clustering.length === 1)
    return [{ cql: `${names(partitionKey)} IN ?`, values: [packElements(keys.flat())] }];
  const clusterings = packElements(keys.map((key) => packFields(key.slice(partitionKey.length))));
  return [
    ...equalTo(partitionKey, first),
    ...(clustering.length > 0 ? [{ cql: `(${names(clustering)}) IN ?`, values: [clusterings] }] : []),
  ];
}

/** None for a partition's static row. */
function keyOf(values: readonly Value[], { partitionKey, clustering }: Table): RowKey[] {
  const key = values.slice(0, partitionKey.length + clustering.length);
  return key.every((value) => value !== null) ? [key] : [];
}

/** Where tombstones hide the start of a partition, its other end is usually live. */
async function lastRow(
  { table, reach, reversed }: SelectPlan,
  { partitions, conditions }: BoundSelect,
  { prober }: ExplainContext,
): Promise<RowKey[]> {
  if (reach !== 'partition' || partitions.kind !== 'keys' || table.clustering.length === 0) return [];
  const slice = conditions.filter(({ condition }) => condition.role === 'clustering').map(conditionClause);
  const result = await new TableReader(prober, table, []).read({
    where: [...keyClauses(table, partitions.keys), ...slice],
    reversed: !reversed,
    limit: 1,
    maxRows: 1,
    effort: { partitionReads: 1 },
  });
  return (result?.partitions[0]?.rows ?? []).flatMap(({ values }) => keyOf(values, table));
}

async function gapBefore(
  key: RowKey,
  { table, reversed }: SelectPlan,
  context: ExplainContext,
): Promise<Gap | undefined> {
  const [column, value] = [table.clustering.at(-1), key.at(-1)];
  if (!column || !value?.length || !WHOLE_NUMBERS.includes(column.type.kind)) return undefined;
  const rises = column.descending === reversed;
  const far = shifted(value, rises ? -GAP_KEYS : GAP_KEYS);
  if (!far) return undefined;
  const where = [
    ...equalTo([...table.partitionKey, ...table.clustering.slice(0, -1)], key),
    comparison(column, rises ? '>=' : '<=', far),
    comparison(column, rises ? '<' : '>', value),
  ];
  // Seen from the past, expired rows are live again and deleted ones are not. No older tombstone is counted.
  const ago = table.options.gcGraceSeconds + 1;
  const [cell] = cellColumns(table, context);
  const result = await context.prober.read({
    ...selectFrom(table, cell ? `ttl(${quoteName(cell.name)})` : quoteName(column.name), where),
    maxRows: GAP_KEYS,
    tracing: true,
    nowInSeconds: cell && Math.max(1, Math.floor(Date.now() / 1000) - ago),
    pinpoint: true,
  });
  if (cell && result?.rows.some(([ttl]) => ttl && decodeInt(ttl) <= ago)) return 'expired';
  if (result?.rows.length !== 0) return undefined;
  const deadline =
    performance.now() + Math.min(context.settings.traceWaitMs, Math.max(0, context.prober.left.ms));
  const countIn = (events: readonly TraceEvent[]): number | undefined =>
    readsOf(events, table.name, context.cluster.coordinator.address).reads[0]?.tombstones;
  const { events } = await fetchTrace(
    context.session,
    result.traceId,
    deadline,
    (seen) => countIn(seen) !== undefined,
  );
  const tombstones = countIn(events);
  return tombstones === undefined ? undefined : { tombstonesPerKey: tombstones / GAP_KEYS };
}

/** Undefined where the sum does not fit the value's width. */
function shifted(value: Buffer, by: number): Buffer | undefined {
  const bits = 8 * value.length;
  const sum = BigInt.asIntN(bits, BigInt(`0x${value.toString('hex')}`)) + BigInt(by);
  if (BigInt.asIntN(bits, sum) !== sum) return undefined;
  return Buffer.from(
    BigInt.asUintN(bits, sum)
      .toString(16)
      .padStart(bits / 4, '0'),
    'hex',
  );
}
