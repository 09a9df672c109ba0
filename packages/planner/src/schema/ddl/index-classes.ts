import type { CqlType } from '@cql-explain/values';
import { isMultiCell, quoteString, subtypes, typeToCql } from '@cql-explain/values/internal';
import { invalid } from '../../errors.ts';
import { isPrimaryKey } from '../lookup.ts';
import type { Column, Index, Table } from '../model.ts';
import {
  isBooleanText,
  listText,
  mayBePlugin,
  misconfigured,
  type OptionMap,
} from '../options/properties.ts';
import type { Step } from './step.ts';

const ANALYSIS_OPTIONS = ['ascii', 'case_sensitive', 'normalize'];
const GRAPH_OPTIONS: ReadonlyMap<string, string> = new Map([
  ['maximum_node_connections', 'Maximum node connections'],
  ['construction_beam_width', 'Construction beam width'],
]);
const VECTOR_OPTIONS = [...GRAPH_OPTIONS.keys(), 'similarity_function', 'optimize_for'];
const SAI_OPTIONS = ['class_name', 'target', ...ANALYSIS_OPTIONS, ...VECTOR_OPTIONS];

const VECTOR_WARNING = [
  'SAI ANN indexes on vector columns are experimental and are not recommended for production use.',
  "They don't yet support SELECT queries with:",
  ' * Consistency level higher than ONE/LOCAL_ONE.',
  ' * Paging.',
  ' * No LIMIT clauses.',
  ' * PER PARTITION LIMIT clauses.',
  ' * GROUP BY clauses.',
  ' * Aggregation functions.',
  ' * Filters on columns without a SAI index.',
].join('\n');

/** What the index's own class demands of its column and options. */
export function checkIndexClass(index: Index, table: Table, step: Step): void {
  const column = index.column === undefined ? undefined : table.columns.get(index.column);
  const className = index.options.get('class_name') ?? '';
  if (index.kind === 'sai') checkSai(index, column, table, step);
  if (index.kind === 'sasi') checkSasi(index.options, column, step);
  if (index.kind === 'custom' && !(step.offline && mayBePlugin(className))) {
    throw misconfigured(`Unable to find custom indexer class '${className}'`);
  }
}

function isString(type: CqlType): boolean {
  return type.kind === 'text' || type.kind === 'ascii';
}

/** The types of what the index holds: two for a map's entries. */
function termTypes({ type }: Column, { target }: Index): readonly CqlType[] {
  if (!isMultiCell(type)) return [type];
  if (type.kind !== 'map' || target === 'entries') return subtypes(type);
  return [target === 'keys' ? type.key : type.value];
}

function checkSai(index: Index, column: Column | undefined, table: Table, step: Step): void {
  const { options } = index;
  const unknown = [...options.keys()].filter((name) => !SAI_OPTIONS.includes(name));
  if (unknown.length > 0) {
    throw misconfigured(
      `Properties specified ${listText(unknown)} are not understood by StorageAttachedIndex`,
    );
  }
  const target = options.get('target');
  if (!target) throw invalid('A storage-attached index needs a target column');
  if (!column) throw invalid(`A storage-attached index cannot be created over multiple columns: ${target}`);
  if (table.indexes.some((other) => other.kind === 'sai' && other.options.get('target') === target)) {
    throw invalid(`Cannot create more than one storage-attached index on the same column: ${column.name}`);
  }

  const terms = termTypes(column, index);
  const term = terms.length === 1 ? terms[0] : undefined;
  const termName = terms.map(typeToCql).join(', ');
  const analysis = ANALYSIS_OPTIONS.flatMap((name) => {
    const value = options.get(name);
    return value === undefined ? [] : [{ name, value }];
  });
  if (analysis.length > 0 && isPrimaryKey(column)) {
    const found = analysis.map(({ name, value }) => `'${name}': ${quoteString(value)}`).join(', ');
    throw invalid(`Analysis options are not supported on primary key columns, but found {${found}}`);
  }
  for (const { name, value } of analysis) {
    if (!term || !isString(term)) throw invalid(`CQL type ${termName} cannot be analyzed.`);
    if (!isBooleanText(value)) throw invalid(`Illegal value for boolean option '${name}': ${value}`);
  }
  if (term?.kind === 'vector') {
    checkVector(term, options, step);
  } else if (VECTOR_OPTIONS.some((name) => options.has(name))) {
    throw invalid(`CQL type ${termName} cannot have vector options`);
  }
  const unsupported = terms.find((type) => type.kind === 'blob' || type.kind === 'custom');
  if (unsupported) throw invalid(`Unsupported type: ${typeToCql(unsupported)}`);
}

function checkVector(type: Extract<CqlType, { kind: 'vector' }>, options: OptionMap, step: Step): void {
  for (const [name, label] of GRAPH_OPTIONS) {
    if (options.has(name) && !step.offline) {
      throw invalid(`${label} cannot be set without enabling SAI_VECTOR_ALLOW_CUSTOM_PARAMETERS`);
    }
  }
  const similarity = options.get('similarity_function')?.toUpperCase() ?? 'COSINE';
  if (!['EUCLIDEAN', 'DOT_PRODUCT', 'COSINE'].includes(similarity)) {
    throw invalid(
      `Similarity function ${similarity} was not recognized. Valid values are: EUCLIDEAN, DOT_PRODUCT, COSINE`,
    );
  }
  const goal = options.get('optimize_for')?.toUpperCase() ?? 'LATENCY';
  if (goal !== 'LATENCY' && goal !== 'RECALL') {
    throw invalid(`optimize_for '${goal}' was not recognized. Valid values are: LATENCY, RECALL`);
  }
  if (type.element.kind !== 'float')
    throw invalid('SAI ANN indexes are only allowed on vector columns with float elements');
  if (type.dimension === 1 && similarity === 'COSINE') {
    throw invalid('Cosine similarity is not supported for single-dimension vectors');
  }
  step.warn(VECTOR_WARNING);
}

function checkSasi(options: OptionMap, column: Column | undefined, step: Step): void {
  if (!column) throw misconfigured(`failed to retrieve target column for: ${options.get('target')}`);
  if (isMultiCell(column.type)) throw misconfigured('complex columns are not yet supported by SASI');
  if (column.kind === 'partition-key')
    throw misconfigured('partition key columns are not yet supported by SASI');
  const analyzer = options.get('analyzer_class');
  if (analyzer !== undefined && !(step.offline && mayBePlugin(analyzer)))
    checkAnalyzer(analyzer, column, options);
  const mode = options.get('mode') ?? 'PREFIX';
  if (!/^(prefix|contains|sparse)$/i.test(mode)) throw misconfigured(`Incorrect index mode: ${mode}`);
  if (mode.toUpperCase() === 'SPARSE') {
    const flag = (name: string, otherwise: boolean): boolean =>
      (options.get(name) ?? String(otherwise)).toLowerCase() === 'true';
    if (flag('is_literal', isString(column.type) && !column.descending)) {
      throw misconfigured('SPARSE mode is only supported on non-literal columns.');
    }
    if (flag('analyzed', analyzer !== undefined))
      throw misconfigured("SPARSE mode doesn't support analyzers.");
  }
}

function checkAnalyzer(className: string, column: Column, options: OptionMap): void {
  const name =
    /^org\.apache\.cassandra\.index\.sasi\.analyzer\.((?:NoOp|Standard|NonTokenizing|Delimiter)Analyzer)$/.exec(
      className,
    )?.[1];
  if (name === undefined) throw misconfigured(`Unable to find analyzer class '${className}'`);
  if (name !== 'NoOpAnalyzer' && (!isString(column.type) || column.descending)) {
    throw misconfigured(`${name} does not support type ${typeToCql(column.type)}`);
  }
  const normalizes = options.has('normalize_lowercase') || options.has('normalize_uppercase');
  if (name === 'NonTokenizingAnalyzer' && options.has('case_sensitive') && normalizes) {
    throw misconfigured(
      'case_sensitive option cannot be specified together with either normalize_lowercase or normalize_uppercase',
    );
  }
}
