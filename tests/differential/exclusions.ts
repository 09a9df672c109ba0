import {
  analyzeText,
  type Column,
  type IndexKind,
  isRange,
  type Predicate,
} from '@cql-explain/planner/internal';
import { isMultiCell } from '@cql-explain/values/internal';
import type { Outcome, Statement } from './connection.ts';
import type { Prediction } from './prediction.ts';

export interface Exclusion {
  readonly name: string;
  /** `rows` still compares the verdict and the index. */
  readonly skips: 'all' | 'rows';
  applies(prediction: Prediction, statement: Statement, stock: Outcome): boolean;
}

/** Faults of Cassandra 5.0's own, which the simulator does not copy. */
const EXCLUSIONS: readonly Exclusion[] = [
  {
    name: 'Cassandra fails with an internal error',
    skips: 'all',
    applies: (_, __, { error }) => error?.code === 'server-error' || error?.code === 'read-failure',
  },
  {
    name: 'Cassandra refuses its own paging state for GROUP BY on a table without clustering columns',
    skips: 'all',
    applies: ({ plan }, _, { error }) =>
      plan?.groupBy !== undefined && plan.table.clustering.length === 0 && error?.code === 'protocol-error',
  },
  {
    name: 'Cassandra takes unset for empty at the single-column end of a tuple range',
    skips: 'all',
    applies: ({ plan }, { values = [] }) =>
      plan?.restrictions.clustering.some(
        ({ kind, tuple, conditions }) =>
          kind === 'range' &&
          tuple &&
          conditions.some(
            ({ subject, terms: [term] }) =>
              subject === 'column' && term?.kind === 'marker' && values[term.index] === 'unset',
          ),
      ) ?? false,
  },
  {
    name: 'Cassandra passes over the vector index where a legacy or SASI index serves a condition',
    skips: 'all',
    applies: ({ plan }) =>
      plan?.ordering?.kind === 'ann' &&
      plan.unusedIndexes.some(({ index, reason }) => index.kind !== 'sai' && reason === 'other-index'),
  },
  {
    name: 'ANN misses rows under a condition on a static column',
    skips: 'rows',
    applies: ({ plan }) =>
      plan?.ordering?.kind === 'ann' && plan.conditions.some(({ columns }) => columns[0]?.kind === 'static'),
  },
  {
    name: 'ANN finds nothing where it has filters and an index serves none of them',
    skips: 'rows',
    applies: ({ bound }) =>
      bound?.annVector !== undefined && bound.filters.length > 0 && bound.indexPredicates.length === 0,
  },
  {
    name: 'SASI finds the words of one pattern in different rows of a partition',
    skips: 'rows',
    applies: (prediction) =>
      prediction.plan?.table.clustering.length !== 0 &&
      testsBy('sasi', prediction).some(
        (test) => test.index && test.operator === 'like' && analyzeText(test.index, test.term).length > 1,
      ),
  },
  {
    name: 'SASI ignores filters on the partition key, IN and CONTAINS',
    skips: 'rows',
    applies: (prediction) =>
      testsBy('sasi', prediction).some(
        ({ column, operator }) =>
          column.kind === 'partition-key' || operator === 'in' || operator.startsWith('contains'),
      ),
  },
  {
    name: 'SASI gets a range wrong on text and on a column in DESC order',
    skips: 'rows',
    applies: (prediction) =>
      testsBy('sasi', prediction).some(
        ({ column, operator }) =>
          isRange(operator) && (column.descending || ['text', 'ascii'].includes(column.type.kind)),
      ),
  },
  {
    name: 'SASI does not find an empty value',
    skips: 'rows',
    applies: (prediction) =>
      testsBy('sasi', prediction).some(
        (test) => test.index && test.operator === '=' && test.value.length === 0,
      ),
  },
  {
    name: 'SASI includes the partition at an exclusive token bound',
    skips: 'rows',
    applies: ({ plan }) =>
      plan?.index?.kind === 'sasi' &&
      plan.conditions.some(
        ({ relation }) =>
          relation.kind === 'token' && relation.operator === '>' && relation.value.kind === 'call',
      ),
  },
  {
    name: 'A legacy index on a static column misses a named partition under a clustering condition or on a later page',
    skips: 'rows',
    applies: (prediction, _, { pages }) =>
      prediction.plan?.reach === 'partition' &&
      (pages.length > 1 || prediction.plan.conditions.some(({ role }) => role === 'clustering')) &&
      testsBy('legacy', prediction).some(
        ({ column }) => column.kind === 'static' && isIndexed(prediction, column),
      ),
  },
  {
    name: 'SAI finds nothing for a CONTAINS filter on a frozen collection',
    skips: 'rows',
    applies: (prediction) =>
      testsBy('sai', prediction).some(
        ({ column, operator }) => operator.startsWith('contains') && !isMultiCell(column.type),
      ),
  },
  {
    name: 'SAI ignores a filter on a vector',
    skips: 'rows',
    applies: (prediction) =>
      testsBy('sai', prediction).some(({ column, bySai }) => bySai && column.type.kind === 'vector'),
  },
];

function testsBy(kind: IndexKind, { plan, bound }: Prediction): Predicate[] {
  return bound && plan?.index?.kind === kind ? [...bound.indexPredicates, ...bound.filters] : [];
}

function isIndexed({ plan }: Prediction, column: Column): boolean {
  return plan?.table.indexes.some((index) => index.column === column.name) ?? false;
}

export function exclusionFor(
  prediction: Prediction,
  statement: Statement,
  stock: Outcome,
): Exclusion | undefined {
  return EXCLUSIONS.find(({ applies }) => applies(prediction, statement, stock));
}
