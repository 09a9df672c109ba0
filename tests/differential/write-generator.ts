import type { BatchType, Column, Table } from '@cql-explain/planner/internal';
import type { BoundValue, Consistency } from '@cql-explain/values';
import { isMultiCell, NATIVE, quoteName, quoteString, toJson } from '@cql-explain/values/internal';
import { literalsOf } from './literals.ts';
import { bytesOf } from './markers.ts';
import type { Random } from './random.ts';
import {
  assignment,
  type Clauses,
  clusteringRelations,
  condition,
  keyRelation,
  rangeRelations,
  strayRelations,
} from './write-clauses.ts';
import { WriteTerms } from './write-terms.ts';

export interface BoundText {
  readonly cql: string;
  readonly values: readonly BoundValue[];
}

export interface GeneratedWrite {
  /** One statement, or with `batchMessage` the entries of a BATCH message. */
  readonly statements: readonly [BoundText, ...BoundText[]];
  readonly batchMessage: BatchType | undefined;
  readonly tables: readonly Table[];
  readonly prepare: boolean;
  readonly consistency: Consistency;
}

interface Draft extends Clauses {
  readonly conditional: boolean;
  /** The value of each partition key column, where several statements must share a partition. */
  readonly partition: readonly string[] | undefined;
  readonly timestamp: () => string | undefined;
}

/** Makes writes of every form. About one in four is made carelessly, and may have any number of faults. */
export class WriteGenerator {
  readonly #random: Random;
  readonly #tables: readonly Table[];
  /** What a counter holds after it is deleted and updated again is undefined, so a delete retires its key. */
  #counterKey = 0;

  constructor(random: Random, tables: readonly Table[]) {
    this.#random = random;
    this.#tables = tables;
  }

  /** `earlier` holds the timestamps of earlier writes, for USING TIMESTAMP to tie with or lose to. */
  next(earlier: readonly bigint[]): GeneratedWrite {
    const random = this.#random;
    const terms = new WriteTerms(random, random.chance(0.25));
    const table = this.#pickTable(terms);
    const conditional = table.counter ? terms.slips() : random.chance(0.2);
    const timestamp = (): string | undefined => {
      if (!random.chance(conditional || table.counter ? 0 : 0.15) && !terms.slips(0.05)) return undefined;
      const near = (earlier.at(-random.int(1, 100)) ?? 5n) + BigInt(random.int(-1, 1));
      return `TIMESTAMP ${terms.slips() ? markerOr(terms.absent(), '1') : terms.given(NATIVE.bigint, String(near))}`;
    };
    const partition = table.counter ? [String(this.#counterKey)] : undefined;
    const draft: Draft = { random, terms, table, conditional, partition, timestamp };
    // At ANY, a conditional write is answered before it is committed, and so races with the next read.
    const levels: Consistency[] = ['SERIAL', 'ALL', 'LOCAL_SERIAL', conditional ? 'QUORUM' : 'ANY'];
    const consistency = terms.slips(0.05) ? random.pick(levels) : 'ONE';
    const common = { prepare: random.chance(0.3), consistency };
    if (random.chance(0.2)) return { ...common, ...this.#batch(draft) };

    const deletes = random.chance(table.counter ? 0.08 : 0.25);
    if (deletes && table.counter) this.#counterKey++;
    const text = deletes ? remove(draft) : upsert(draft);
    return { ...common, statements: [terms.markers.finish(text)], batchMessage: undefined, tables: [table] };
  }

  #pickTable(terms: WriteTerms): Table {
    const views = terms.slips(0.03);
    const tables = this.#tables.filter(
      ({ view, name }) => (view !== undefined) === views && name !== 'padding',
    );
    // The table with the most views and the one with the most collections have the most to go wrong.
    return this.#random.pick(
      tables.flatMap((table) => (/^(events|bags)$/.test(table.name) ? [table, table, table] : table)),
    );
  }

  #batch(first: Draft): Pick<GeneratedWrite, 'statements' | 'batchMessage' | 'tables'> {
    const { random, terms, table, conditional } = first;
    const shared = table.partitionKey.map(({ type }) => random.pick(literalsOf(type).slice(0, 2)));
    const onePartition = (conditional || random.chance(0.4)) && !terms.slips();
    const fitting: readonly BatchType[] = table.counter ? ['counter', 'unlogged'] : ['logged', 'unlogged'];
    const type = random.pick(terms.slips() ? (['logged', 'unlogged', 'counter'] as const) : fitting);
    const asMessage = random.chance(0.35);
    const batchTimestamp = asMessage ? undefined : first.timestamp();
    const tables: Table[] = [];
    const texts = random.times(1, 4, (position) => {
      const other = this.#pickTable(terms);
      const moves = position > 0 && !onePartition && (other.counter === table.counter || terms.slips(0.5));
      const draft: Draft = {
        ...first,
        table: moves ? other : table,
        conditional: conditional && (position === 0 || random.chance(0.4)),
        timestamp: batchTimestamp && !terms.slips() ? () => undefined : first.timestamp,
      };
      tables.push(draft.table);
      if (draft.table.counter) return upsert({ ...draft, partition: [String(this.#counterKey)] });
      const placed = { ...draft, partition: onePartition ? shared : undefined };
      return random.chance(0.3) ? remove(placed) : upsert(placed);
    });
    // Past 5 KiB, Cassandra's warning tells the size of the whole batch.
    if (!conditional && !table.counter && random.chance(0.5)) {
      texts.push(`INSERT INTO padding (k, v) VALUES ('k', '${'x'.repeat(5100)}')`);
    }
    const [head = '', ...tail] = texts;
    const finish = (text: string): BoundText => terms.markers.finish(text);
    if (asMessage) return { statements: [finish(head), ...tail.map(finish)], batchMessage: type, tables };
    const opening = `BEGIN ${type === 'logged' ? '' : type} BATCH ${using([batchTimestamp, terms.slips(0.05) && 'TTL 9000'])}`;
    const text = `${opening} ${texts.join(random.pick(['; ', ' ']))} APPLY BATCH`;
    return { statements: [finish(text)], batchMessage: undefined, tables };
  }
}

/** USING takes a marker, but not the word null. */
function markerOr(absent: string, fallback: string): string {
  return absent === 'null' ? fallback : absent;
}

function using(options: readonly (string | false | undefined)[]): string {
  const given = options.filter(Boolean);
  return given.length > 0 ? `USING ${given.join(' AND ')}` : '';
}

function usingWithTtl({ random, terms, table, timestamp }: Draft): string {
  const seconds = terms.slips(0.3) ? ['-1', '630720001'] : ['10000', '28000', '90000', '0'];
  const ttl = (): string =>
    random.chance(0.1) ? markerOr(terms.absent(), '0') : terms.given(NATIVE.int, random.pick(seconds));
  return using([timestamp(), (table.counter ? terms.slips() : random.chance(0.25)) && `TTL ${ttl()}`]);
}

function someColumns({ random, terms, table }: Draft, staticOnly: boolean, most: number): Column[] {
  if (terms.slips(0.06)) return random.times(1, most, () => random.pick([...table.columns.values()]));
  const statics = staticOnly || random.chance(0.3) ? table.staticColumns : [];
  return random.some([...statics, ...(staticOnly ? [] : table.regularColumns)], 1, most);
}

function isStaticOnly({ random, table }: Draft): boolean {
  return table.staticColumns.length > 0 && random.chance(0.2);
}

function upsert(draft: Draft): string {
  const { random, terms, table } = draft;
  const inserts = table.counter ? terms.slips() : table.regularColumns.length === 0 || random.chance(0.4);
  return inserts ? insert(draft) : update(draft);
}

function insert(draft: Draft): string {
  const { random, terms, table, partition, conditional } = draft;
  const staticOnly = isStaticOnly(draft);
  const keys = [...table.partitionKey, ...(staticOnly && random.chance(0.8) ? [] : table.clustering)];
  const others = random.chance(0.1) ? [] : someColumns(draft, staticOnly, 6);
  const columns = random.shuffled([...keys.filter(() => !terms.slips(0.04)), ...others]);
  const shared = (column: Column): string | undefined =>
    column.kind === 'partition-key' ? partition?.[column.position] : undefined;
  const tail = `${conditional ? 'IF NOT EXISTS' : ''} ${usingWithTtl(draft)}`;
  if (random.chance(0.15)) {
    const entries = columns.map((column) => {
      const literal = shared(column) ?? random.pick(literalsOf(column.type).slice(0, 2));
      const value = bytesOf(column.type, literal);
      const isNull = value === 'unset' || (keys.includes(column) ? terms.slips(0.04) : random.chance(0.1));
      const json = terms.slips(0.04) ? '[[true]]' : isNull ? 'null' : toJson(column.type, value);
      return `${JSON.stringify(terms.slips(0.03) ? 'nope' : quoteName(column.name))}: ${json}`;
    });
    const json = terms.given(
      NATIVE.text,
      quoteString(`{${entries.join(', ')}${terms.slips(0.05) ? '' : '}'}`),
    );
    return `INSERT INTO ${table.name} JSON ${json} ${random.pick(['', 'DEFAULT NULL', 'DEFAULT UNSET', 'DEFAULT UNSET'])} ${tail}`;
  }
  const values = columns.map(
    (column) => shared(column) ?? (keys.includes(column) ? terms.key(column) : terms.value(column.type)),
  );
  if (terms.slips(0.03)) values.push('1');
  return `INSERT INTO ${table.name} (${columns.map(({ name }) => quoteName(name)).join(', ')}) VALUES (${values.join(', ')}) ${tail}`;
}

function where(draft: Draft, clustering: readonly string[]): string {
  const { random, terms, table, partition, conditional } = draft;
  const keys = table.partitionKey.map((column) =>
    partition ? `${column.name} = ${partition[column.position]}` : keyRelation(draft, column, !conditional),
  );
  const relations = [...keys.filter(() => !terms.slips(0.04)), ...clustering, ...strayRelations(draft)];
  return `WHERE ${random.shuffled(relations.length > 0 ? relations : keys).join(' AND ')}`;
}

function ifClause(draft: Draft, staticOnly: boolean): string {
  if (!draft.conditional) return '';
  const columns = someColumns(draft, staticOnly, draft.random.pick([1, 1, 2]));
  if (columns.length === 0 || draft.random.chance(0.25)) return 'IF EXISTS';
  return `IF ${columns.map((column) => condition(draft, column)).join(' AND ')}`;
}

function update(draft: Draft): string {
  const { random, terms, table, conditional } = draft;
  const staticOnly = isStaticOnly(draft);
  const columns = someColumns(draft, staticOnly, 3);
  const again = columns.filter(
    ({ type }) => (isMultiCell(type) || type.kind === 'counter') && random.chance(0.2),
  );
  const assignments = [...columns, ...again].map((column) =>
    assignment(draft, column, conditional, !again.includes(column)),
  );
  const depth = staticOnly && !terms.slips() ? 0 : table.clustering.length;
  const clustering = clusteringRelations(draft, depth, !conditional);
  return `UPDATE ${table.name} ${usingWithTtl(draft)} SET ${assignments.join(', ') || 'nope = 1'} ${where(draft, clustering)} ${ifClause(draft, staticOnly)}`;
}

function remove(draft: Draft): string {
  const { random, terms, table, conditional } = draft;
  const staticOnly = isStaticOnly(draft);
  const columns = staticOnly || random.chance(0.5) ? someColumns(draft, staticOnly, 2) : [];
  const targets = columns.map((column) =>
    (isMultiCell(column.type) && random.chance(0.7)) || terms.slips()
      ? terms.part(column).text
      : quoteName(column.name),
  );
  const { length } = table.clustering;
  const wide = (columns.length === 0 && !conditional && random.chance(0.6)) || terms.slips();
  const depth = wide ? random.int(0, length) : staticOnly ? 0 : length;
  const clustering = [
    ...clusteringRelations(draft, depth, !conditional),
    ...(wide && random.chance(0.7) ? rangeRelations(draft, depth) : []),
  ];
  return `DELETE ${targets.join(', ')} FROM ${table.name} ${using([draft.timestamp()])} ${where(draft, clustering)} ${ifClause(draft, staticOnly)}`;
}
