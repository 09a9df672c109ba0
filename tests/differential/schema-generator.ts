import type { Random } from './random.ts';

const PLAIN =
  'int int int text text text ascii bigint blob boolean date decimal double float inet smallint time timestamp timestamp timeuuid tinyint uuid varint'.split(
    ' ',
  );
const FROZEN = [
  'frozen<list<int>>',
  'frozen<set<text>>',
  'frozen<map<int, text>>',
  'tuple<int, text>',
  'frozen<point>',
];
const COLLECTIONS = [
  'list<int>',
  'list<text>',
  'set<int>',
  'set<text>',
  'set<frozen<point>>',
  'map<text, int>',
  'map<int, text>',
  'map<date, frozen<list<int>>>',
];
const OTHERS = ['point', 'duration', 'vector<float, 3>', 'vector<int, 2>', 'frozen<list<duration>>'];

const SASI = 'org.apache.cassandra.index.sasi';
const SASI_TEXT_OPTIONS = [
  "'mode': 'PREFIX'",
  "'mode': 'CONTAINS'",
  `'mode': 'CONTAINS', 'analyzer_class': '${SASI}.analyzer.NonTokenizingAnalyzer', 'case_sensitive': 'false'`,
  `'analyzer_class': '${SASI}.analyzer.StandardAnalyzer', 'tokenization_normalize_lowercase': 'true'`,
  `'mode': 'CONTAINS', 'analyzer_class': '${SASI}.analyzer.DelimiterAnalyzer'`,
];
const SAI_TEXT_OPTIONS = [
  "'case_sensitive': 'false'",
  "'case_sensitive': 'false', 'ascii': 'true'",
  "'normalize': 'true'",
];

type IndexKind = 'legacy' | 'sai' | 'sasi';

/** Tables take these in turn, so that every seed has each kind of index and mixtures of them. */
const INDEX_KINDS: readonly (readonly IndexKind[])[] = [
  [],
  ['sai'],
  ['legacy'],
  ['sasi'],
  [],
  ['sai'],
  ['legacy', 'sai', 'sasi'],
];

interface Draft {
  readonly name: string;
  readonly type: string;
}

interface TableDraft {
  readonly name: string;
  readonly partitionKey: readonly Draft[];
  readonly clustering: readonly Draft[];
  readonly statics: readonly Draft[];
  readonly regular: readonly Draft[];
}

/** DDL for tables `t0`, `t1`…, their indexes and views, and the counter table `counts`. It names no keyspace. */
export function generateSchema(random: Random, tables: number): string[] {
  const statements = ['CREATE TYPE point (x int, label text)'];
  for (let number = 0; number < tables; number++) {
    const kinds = INDEX_KINDS[number % INDEX_KINDS.length] ?? [];
    const table = draftTable(random, number, kinds);
    statements.push(createTable(random, table), ...createIndexes(random, table, kinds));
    if (kinds.length === 0 && table.statics.length === 0) statements.push(createView(random, table));
  }
  statements.push(
    'CREATE TABLE counts (k0 int, c0 text, s0 counter STATIC, v0 counter, v1 counter, PRIMARY KEY (k0, c0))',
  );
  return statements;
}

function draftTable(random: Random, number: number, kinds: readonly IndexKind[]): TableDraft {
  const drafts = (prefix: string, types: readonly string[]): Draft[] =>
    types.map((type, position) => ({ name: `${prefix}${position}`, type }));
  const keyType = (): string => random.pick(random.chance(0.15) ? FROZEN : PLAIN);
  const anyType = (): string =>
    random.pick(random.pick([PLAIN, PLAIN, FROZEN, COLLECTIONS, COLLECTIONS, OTHERS]));
  const clusteringColumns = [2, 3, 1, 2, 3, 0, 2, 1][number % 8] ?? 0;
  const hasStatics = clusteringColumns > 0 && number % INDEX_KINDS.length !== 0 && random.chance(0.6);
  return {
    name: `t${number}`,
    partitionKey: drafts('k', random.times(1, random.pick([1, 2, 3]), keyType)),
    clustering: drafts('c', random.times(clusteringColumns, clusteringColumns, keyType)),
    statics: drafts('s', hasStatics ? [random.pick(PLAIN), anyType()] : []),
    regular: [
      { name: '"Note"', type: 'text' },
      ...drafts('v', [
        random.pick(PLAIN),
        random.pick(COLLECTIONS),
        ...random.times(2, 4, anyType),
        ...(kinds.includes('sai') ? ['vector<float, 3>'] : []),
      ]),
    ],
  };
}

function names(columns: readonly Draft[]): string[] {
  return columns.map(({ name }) => name);
}

function keyClause(
  random: Random,
  partitionKey: readonly Draft[],
  clustering: readonly Draft[],
): [string, string] {
  const order = clustering.map(({ name }) => `${name} ${random.chance(0.4) ? 'DESC' : 'ASC'}`).join(', ');
  return [
    `PRIMARY KEY (${[`(${names(partitionKey).join(', ')})`, ...names(clustering)].join(', ')})`,
    order && ` WITH CLUSTERING ORDER BY (${order})`,
  ];
}

function createTable(
  random: Random,
  { name, partitionKey, clustering, statics, regular }: TableDraft,
): string {
  const columns = [
    ...[...partitionKey, ...clustering, ...regular].map((column) => `${column.name} ${column.type}`),
    ...statics.map((column) => `${column.name} ${column.type} STATIC`),
  ];
  const [key, order] = keyClause(random, partitionKey, clustering);
  return `CREATE TABLE ${name} (${columns.join(', ')}, ${key})${order}`;
}

function createView(random: Random, table: TableDraft): string {
  const extra = random.pick(table.regular.filter(({ type }) => PLAIN.includes(type)));
  const columns = random.shuffled([...table.partitionKey, ...table.clustering, extra]);
  const split = random.int(1, 2);
  const [key, order] = keyClause(random, columns.slice(0, split), columns.slice(split));
  const where = names(columns)
    .map((name) => `${name} IS NOT NULL`)
    .join(' AND ');
  return `CREATE MATERIALIZED VIEW ${table.name}_view AS SELECT * FROM ${table.name} WHERE ${where} ${key}${order}`;
}

function createIndexes(random: Random, table: TableDraft, kinds: readonly IndexKind[]): string[] {
  if (kinds.length === 0) return [];
  const keyColumns = [...(table.partitionKey.length > 1 ? table.partitionKey : []), ...table.clustering];
  const columns = [
    ...random.some(keyColumns, 0, 2),
    ...table.statics.filter(() => random.chance(0.4)),
    ...table.regular.filter(({ type }, position) =>
      random.chance(position < 3 || type.startsWith('vector') ? 0.85 : 0.4),
    ),
  ];
  return columns
    .flatMap((column) => {
      const kind = column.type.startsWith('vector') && kinds.includes('sai') ? 'sai' : random.pick(kinds);
      if (!canIndex(kind, column, table)) return [];
      return targetsOf(random, column).map((target) => `(${target})${usingClause(random, kind, column)}`);
    })
    .map((definition, number) => {
      const custom = definition.includes(SASI) ? 'CUSTOM ' : '';
      return `CREATE ${custom}INDEX ${table.name}_i${number} ON ${table.name} ${definition}`;
    });
}

function canIndex(kind: IndexKind, column: Draft, table: TableDraft): boolean {
  const { type } = column;
  if (type.includes('duration') || type === 'point') return false;
  if (type.startsWith('vector'))
    return kind === 'sai' && type.includes('float') && table.regular.includes(column);
  if (kind === 'sasi') return PLAIN.includes(type) && !table.partitionKey.includes(column);
  return kind === 'legacy' || type !== 'blob';
}

function targetsOf(random: Random, { name, type }: Draft): string[] {
  if (type.startsWith('map'))
    return random.some(['KEYS', 'VALUES', 'ENTRIES'], 1, 2).map((part) => `${part}(${name})`);
  return [/^frozen<(list|set|map)/.test(type) ? `FULL(${name})` : name];
}

function usingClause(random: Random, kind: IndexKind, { name, type }: Draft): string {
  const isText = type === 'text' || type === 'ascii';
  const analyzable = isText && !/^[kc]/.test(name);
  if (kind === 'legacy') return '';
  if (kind === 'sasi') {
    return ` USING '${SASI}.SASIIndex' WITH OPTIONS = {${analyzable ? random.pick(SASI_TEXT_OPTIONS) : "'mode': 'PREFIX'"}}`;
  }
  if (type.startsWith('vector')) {
    return ` USING 'sai' WITH OPTIONS = {'similarity_function': '${random.pick(['cosine', 'euclidean'])}'}`;
  }
  const analyzed = analyzable && random.chance(0.5);
  return ` USING 'sai'${analyzed ? ` WITH OPTIONS = {${random.pick(SAI_TEXT_OPTIONS)}}` : ''}`;
}
