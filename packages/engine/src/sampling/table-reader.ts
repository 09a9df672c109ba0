import type { SampledRow } from '@cql-explain/cost-model/internal';
import { quoteName } from '@cql-explain/grammar';
import type { Column, PartitionKey, Table } from '@cql-explain/planner/internal';
import type { Value } from '@cql-explain/values';
import { fixedLength, murmur3Token, packPartitionKey } from '@cql-explain/values/internal';
import { resultBytes } from '../result-bytes.ts';
import { type Clause, isTokenClause, names } from './clauses.ts';
import type { ProbeResult, Prober } from './prober.ts';
import type { Tally, TombstoneTally } from './tombstone-tally.ts';

export interface TableRead {
  readonly where: readonly Clause[];
  /** Against the table's clustering order. Only for named partitions. */
  readonly reversed?: boolean;
  readonly perPartition?: number;
  readonly limit?: number;
  /** The most rows that its limits let it read. */
  readonly maxRows: number;
  /** Asks for its tombstones to be counted. */
  readonly tally?: Tally;
  /** What it asks of the cluster besides rows, for calibrating the time model. */
  readonly effort: ReadEffort;
}

export interface ReadEffort {
  readonly partitionReads?: number;
  readonly rangeReads?: number;
  /** Partitions that a scan passes, where not all of them give a row. */
  readonly partitionsScanned?: number;
  readonly indexed?: boolean;
}

/** One partition's rows in one probe's result. */
export interface Fetched {
  readonly id: string;
  readonly key: PartitionKey;
  readonly rows: SampledRow[];
}

/** A partition's first rows. */
export interface Head extends Fetched {
  /** Whether it may have more. */
  readonly open: boolean;
}

export interface ReadResult {
  readonly partitions: readonly Fetched[];
  readonly rowCount: number;
  readonly elapsedMs: number;
}

/** An untraced probe, whose time says how fast the cluster is. */
export interface ReadRecord {
  readonly effort: ReadEffort;
  readonly rowCount: number;
  readonly partitionCount: number;
  readonly bytes: number;
  readonly elapsedMs: number;
}

/** Until a row has been seen, a column of variable size may be this large. */
const UNSEEN_ROW_BYTES = 256 * 1024;
/** The rows of a read that are traced again, where it was cut off anyway. An index traces several events a row. */
const RETRACED_ROWS = { table: 200, index: 50 };

/** Writes the probes of one table, and sorts their rows into partitions. */
export class TableReader {
  readonly table: Table;
  readonly prober: Prober;
  /** The primary key comes first. */
  readonly columns: readonly Column[];
  readonly records: ReadRecord[] = [];
  readonly #tombstones: TombstoneTally | undefined;
  #rowBytes: number | undefined;

  constructor(prober: Prober, table: Table, wanted: readonly Column[], tombstones?: TombstoneTally) {
    this.#tombstones = tombstones;
    this.prober = prober;
    this.table = table;
    this.columns = [...new Set([...table.partitionKey, ...table.clustering, ...wanted])];
    if (this.columns.every(({ type }) => fixedLength(type) !== undefined))
      this.#rowBytes = 16 * this.columns.length;
  }

  /** The most rows that the next probe may ask for. */
  get rowsLeft(): number {
    const { rows, bytes, probes } = this.prober.left;
    if (probes < 1) return 0;
    return Math.floor(
      Math.min(rows / this.#rowCost, Math.max(1, bytes / (this.#rowBytes ?? UNSEEN_ROW_BYTES))),
    );
  }

  get probesLeft(): number {
    return this.prober.left.probes;
  }

  /** Cassandra counts a partition's static row as one more, and a partition may have only one other. */
  get #rowCost(): number {
    return this.table.staticColumns.length > 0 ? 2 : 1;
  }

  clusteringValue(row: SampledRow, position: number): Value {
    return row.values[this.table.partitionKey.length + position] ?? null;
  }

  async read(read: TableRead): Promise<ReadResult | undefined> {
    const tally = read.tally && this.#tombstones?.wants(read.tally) ? read.tally : undefined;
    // A read that Cassandra aborts leaves its values in the trace, which every role can read.
    // So one that has any besides tokens is traced only as a repeat, once it has proved harmless.
    const tracing = tally !== undefined && read.where.every(isTokenClause);
    const result = await this.#send(read, tracing);
    if (result === undefined) return undefined;

    const { elapsedMs, rows } = result;
    const partitions = this.#partitionsOf(result);
    const bytes = resultBytes(result);
    if (rows.length > 0) this.#rowBytes = Math.max(this.#rowBytes ?? 0, (2 * bytes) / rows.length);
    if (!tracing)
      this.records.push({
        effort: read.effort,
        rowCount: rows.length,
        partitionCount: partitions.length,
        bytes,
        elapsedMs,
      });

    const traced = tracing ? result : tally && (await this.#send(shortened(read, partitions), true));
    if (tally && traced)
      await this.#tombstones?.add(traced.traceId, {
        tally,
        rows: rows.length,
        tracedRows: traced.rows.length,
      });
    return { partitions, rowCount: rows.length, elapsedMs };
  }

  async #send(read: TableRead, tracing: boolean): Promise<ProbeResult | undefined> {
    if ((read.limit ?? 1) > this.rowsLeft) return undefined;
    return this.prober.read({
      cql: this.#cql(read),
      values: read.where.flatMap(({ values }) => values),
      maxRows: read.maxRows * this.#rowCost,
      // At its limit, a probe may have read further on other ranges.
      rowsRead: ({ rows }) => this.#rowCost * (rows.length === read.limit ? read.maxRows : rows.length),
      tracing,
    });
  }

  #cql({ where, reversed, perPartition, limit }: TableRead): string {
    const { keyspace, name, clustering } = this.table;
    const [first] = clustering;
    return [
      `SELECT ${names(this.columns)} FROM ${quoteName(keyspace)}.${quoteName(name)}`,
      `WHERE ${where.map(({ cql }) => cql).join(' AND ')}`,
      reversed && first ? `ORDER BY ${quoteName(first.name)} ${first.descending ? 'ASC' : 'DESC'}` : [],
      perPartition === undefined || !first ? [] : `PER PARTITION LIMIT ${perPartition}`,
      limit === undefined ? [] : `LIMIT ${limit}`,
      // Cassandra asks for this to slice each partition of a token range. No probe has a true filter.
      where.length > 1 && where.some(isTokenClause) ? 'ALLOW FILTERING' : [],
    ]
      .flat()
      .join(' ');
  }

  #partitionsOf({ rows }: ProbeResult): Fetched[] {
    const partitions = new Map<string, Fetched>();
    const keyLength = this.table.partitionKey.length;
    for (const values of rows) {
      const components = values.slice(0, keyLength).map((value) => value ?? Buffer.alloc(0));
      const key = packPartitionKey(components);
      const id = key.toString('latin1');
      const partition = partitions.get(id) ?? {
        id,
        key: { components, key, token: murmur3Token(key) },
        rows: [],
      };
      partitions.set(id, partition);
      partition.rows.push({ values, weight: 1 });
    }
    return [...partitions.values()];
  }
}

/** The same read, or its start where it is long and did not reach an end. */
function shortened(read: TableRead, partitions: readonly Fetched[]): TableRead {
  const rows = partitions.reduce((sum, partition) => sum + partition.rows.length, 0);
  const cutOff =
    rows === read.limit || partitions.some((partition) => partition.rows.length === read.perPartition);
  const most = read.effort.indexed ? RETRACED_ROWS.index : cutOff ? RETRACED_ROWS.table : rows;
  if (rows <= most) return { ...read, maxRows: rows === read.limit ? read.maxRows : rows };
  if (read.limit !== undefined)
    return { ...read, limit: most, maxRows: Math.ceil((read.maxRows * most) / read.limit) };
  const perPartition = Math.ceil(most / partitions.length);
  return { ...read, perPartition, maxRows: Math.min(rows, perPartition * partitions.length) };
}
