import { type Cell, type DataSet, isDeleted, type Layout, type Row } from './data-sets.ts';
import { groupBy } from './load.ts';
import type { Condition, Query } from './query.ts';
import { seededRandom } from './random.ts';

/** Draws conditions from one table's live rows. */
class Draw {
  readonly data: DataSet;
  readonly layout: Layout;
  readonly random: () => number;
  readonly #rows: readonly Row[];
  readonly #partitions: ReadonlyMap<string, Row[]>;

  constructor(data: DataSet, layout: Layout, random: () => number) {
    this.data = data;
    this.layout = layout;
    this.random = random;
    this.#rows = data.rows.filter((row) => !isDeleted(layout, row));
    this.#partitions = groupBy(this.#rows, (row) => this.#keyOf(row));
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.random() * items.length)] as Item;
  }

  /** The partition of a random row, so a large one is chosen as often as it is large. */
  partition(): readonly Row[] {
    return this.#partitions.get(this.#keyOf(this.pick(this.#rows))) ?? [];
  }

  equal(columns: readonly string[], rows: readonly Row[] = this.#rows): Condition[] {
    const row = this.pick(rows);
    return columns.map((column) => ({ column, operator: '=', value: row[column] as Cell }));
  }

  between(column: string, rows: readonly Row[] = this.#rows): Condition[] {
    const [low, high] = [this.pick(rows)[column] as Cell, this.pick(rows)[column] as Cell].sort((a, b) =>
      a < b ? -1 : 1,
    ) as [Cell, Cell];
    return [
      { column, operator: '>=', value: low },
      { column, operator: '<=', value: high },
    ];
  }

  /** The largest of some values, as the threshold of a selective range. */
  above(column: string, draws: number): Condition[] {
    return [
      {
        column,
        operator: '>=',
        value: Math.max(...Array.from({ length: draws }, () => Number(this.pick(this.#rows)[column]))),
      },
    ];
  }

  /** An IN on the last key column. A fifth of the numeric keys are moved, so that some do not exist. */
  keyList(length: number): Condition[] {
    const fixed = this.equal(this.layout.partitionKey.slice(0, -1));
    const column = this.layout.partitionKey.at(-1) as string;
    const heads = [...this.#partitions.values()].map(([row]) => row as Row);
    const candidates = heads.filter((row) =>
      fixed.every((condition) => 'value' in condition && row[condition.column] === condition.value),
    );
    const values = Array.from({ length }, () => this.pick(candidates)[column] as Cell).map((value) =>
      typeof value === 'number' && this.random() < 0.2 ? value + 20_000_000 : value,
    );
    return [...fixed, { column, operator: 'IN', values: [...new Set(values)] }];
  }

  /** One of these columns that is neither in the key nor indexed. */
  plain(columns: readonly string[]): string | undefined {
    const { partitionKey, clustering, sai = [], legacy = [] } = this.layout;
    return this.pick(
      columns.filter((column) => ![...partitionKey, ...clustering, ...sai, ...legacy].includes(column)),
    );
  }

  #keyOf(row: Row): string {
    return this.layout.partitionKey.map((column) => row[column]).join();
  }
}

type Parts = Pick<Query, 'where' | 'limit' | 'aggregate'>;

/** Each gives undefined where it does not suit the layout. */
const SHAPES: Readonly<Record<string, (draw: Draw) => Parts | undefined>> = {
  'whole table': (): Parts => ({ where: [] }),
  partition: (draw): Parts => ({ where: draw.equal(draw.layout.partitionKey) }),
  slice: (draw): Parts | undefined => {
    const [column] = draw.layout.clustering;
    const rows = draw.partition();
    return column === undefined
      ? undefined
      : { where: [...draw.equal(draw.layout.partitionKey, rows), ...draw.between(column, rows)] };
  },
  'long IN': (draw): Parts => ({
    where: draw.keyList(
      draw.layout.clustering.length === 0 ? draw.pick([100, 500, 2000]) : draw.pick([15, 30, 60]),
    ),
  }),
  'filter, range': (draw): Parts | undefined => {
    const column = draw.plain(draw.data.numeric);
    return column === undefined ? undefined : { where: draw.above(column, draw.pick([1, 5, 20])) };
  },
  'filter, rare value': (draw): Parts | undefined => equalityFilter(draw, draw.data.rare),
  'filter, follows the key': (draw): Parts | undefined => equalityFilter(draw, draw.data.correlated),
  'filter in a partition': (draw): Parts | undefined => {
    const column = draw.plain(draw.data.numeric);
    const rows = draw.partition();
    return column === undefined || rows.length < 20
      ? undefined
      : { where: [...draw.equal(draw.layout.partitionKey, rows), ...draw.between(column, rows)] };
  },
  SAI: (draw): Parts | undefined => {
    const column = draw.pick(draw.layout.sai ?? []);
    if (column === undefined) return undefined;
    return {
      where: draw.data.numeric.includes(column)
        ? draw.above(column, draw.pick([10, 50, 300]))
        : draw.equal([column]),
    };
  },
  'legacy index': (draw): Parts | undefined =>
    draw.layout.legacy && { where: draw.equal(draw.layout.legacy) },
  LIMIT: (draw): Parts => {
    const filter = equalityFilter(draw, draw.data.correlated)?.where ?? [];
    return {
      where: draw.pick([[], filter, draw.equal(draw.layout.partitionKey)]),
      limit: draw.pick([10, 100, 1000, 10_000]),
    };
  },
  aggregate: (draw): Parts =>
    draw.layout.clustering.length > 0 && draw.random() < 0.3
      ? { where: [], aggregate: 'per partition' }
      : {
          where: draw.random() < 0.6 ? draw.equal(draw.layout.partitionKey) : draw.keyList(5),
          aggregate: 'count',
        },
};

function equalityFilter(draw: Draw, columns: readonly string[]): Parts | undefined {
  const column = draw.plain(columns);
  return column === undefined ? undefined : { where: draw.equal([column]) };
}

/** `each` queries of every shape, spread over the layouts that suit it. A whole table is asked for once. */
export function workload(data: DataSet, seed: number, each: number): Query[] {
  const random = seededRandom(seed);
  const draws = data.layouts.map((layout) => new Draw(data, layout, random));
  return Object.entries(SHAPES).flatMap(([shape, make]) => {
    const queries: Query[] = [];
    for (
      let turn = 0;
      queries.length < (shape === 'whole table' ? Math.min(each, draws.length) : each);
      turn++
    ) {
      const draw = draws[turn % draws.length] as Draw;
      const parts = make(draw);
      if (parts) queries.push({ shape, data, layout: draw.layout, ...parts });
    }
    return queries;
  });
}
