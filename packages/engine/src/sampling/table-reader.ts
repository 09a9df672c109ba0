import type { SampledRow } from '@cql-explain/cost-model/internal';
import { quoteName } from '@cql-explain/grammar';
import type { Column, PartitionKey, Table } from '@cql-explain/planner/internal';
import type { Value } from '@cql-explain/values';
import { fixedLength, murmur3Token, packPartitionKey } from '@cql-explain/values/internal';
import { resultBytes } from '../result-bytes.ts';
import { type Clause, names } from './clauses.ts';
import type { ProbeResult, Prober } from './prober.ts';

export interface TableRead {
  readonly where: readonly Clause[];
  /** Against the table's clustering order. Only for named partitions. */
  readonly reversed?: boolean;
  readonly perPartition?: number;
  readonly limit?: number;
  /** The most rows that its limits let it read. */
  readonly maxRows: number;
  /** Traces it, to learn its tombstones. */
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

/**
 * `head`: a read from the start of partitions, with the share of all partitions that it covers.
 * `interior`: a read from inside them.
 */
export type Tally = { readonly part: 'head'; readonly share: number } | { readonly part: 'interior' };

/** One partition's rows in one probe's result. */
export interface Fetched {
  readonly id: string;
  readonly key: PartitionKey;
  readonly rows: SampledRow[];
}

export interface ReadResult {
  readonly partitions: readonly Fetched[];
  readonly rowCount: number;
  readonly elapsedMs: number;
}

export interface ReadRecord {
  readonly read: TableRead;
  readonly rowCount: number;
  readonly partitionCount: number;
  readonly bytes: number;
  readonly elapsedMs: number;
  readonly traceId: Buffer | undefined;
}

/** Until a row has been seen, a column of variable size may be this large. */
const UNSEEN_ROW_BYTES = 256 * 1024;
const MAX_TRACED: Readonly<Record<Tally['part'], number>> = { head: 4, interior: 3 };

/** Writes the probes of one table, and sorts their rows into partitions. */
export class TableReader {
  readonly table: Table;
  readonly prober: Prober;
  /** The primary key comes first. */
  readonly columns: readonly Column[];
  readonly records: ReadRecord[] = [];
  #rowBytes: number | undefined;

  constructor(prober: Prober, table: Table, wanted: readonly Column[]) {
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
    const traced = this.records.filter((record) => record.read.tally?.part === read.tally?.part).length;
    const tally = read.tally && traced < MAX_TRACED[read.tally.part] ? read.tally : undefined;
    const result = await this.prober.read({
      cql: this.#cql(read),
      values: read.where.flatMap(({ values }) => values),
      maxRows: read.maxRows * this.#rowCost,
      // At its limit, a probe may have read further on other ranges.
      rowsRead: ({ rows }) => this.#rowCost * (rows.length === read.limit ? read.maxRows : rows.length),
      tracing: tally !== undefined,
    });
    if (result === undefined) return undefined;

    const { elapsedMs, traceId, rows } = result;
    const partitions = this.#partitionsOf(result);
    const bytes = resultBytes(result);
    if (rows.length > 0) this.#rowBytes = Math.max(this.#rowBytes ?? 0, (2 * bytes) / rows.length);
    this.records.push({
      read: { ...read, tally },
      rowCount: rows.length,
      partitionCount: partitions.length,
      bytes,
      elapsedMs,
      traceId,
    });
    return { partitions, rowCount: rows.length, elapsedMs };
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
      where.length > 1 && where[0]?.cql.startsWith('token(') ? 'ALLOW FILTERING' : [],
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
