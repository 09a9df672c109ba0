import { quoteName } from '@cql-explain/grammar';
import type { Column, RefusalReason } from '@cql-explain/planner/internal';
import type { Fix } from '@cql-explain/report';
import type { SelectFacts } from './facts.ts';
import { integer, oneForEachValue, rewritten } from './fixes/statements.ts';
import { named, partitionKeyOf } from './words.ts';

export interface Cause {
  /** A clause that can follow "because". */
  readonly because: string;
  /** Changes to the statement itself. */
  readonly fixes: readonly Fix[];
}

/** What is really wrong, for each reason that the planner tells apart. */
export function causeOf(reason: RefusalReason, facts: SelectFacts): Cause {
  const { table, statement, conditions } = facts;
  const key = partitionKeyOf(table);
  const order = `(${table.clustering.map(({ name }) => quoteName(name)).join(', ')})`;
  const unfixed = table.partitionKey.filter(
    (column) =>
      !conditions.some(
        ({ subject, columns, operator }) =>
          subject === 'column' && columns[0] === column && (operator === '=' || operator === 'in'),
      ),
  );
  const sortYourself = (): Fix =>
    change(
      'Leave out ORDER BY, and sort in the application.',
      rewritten(facts, { orderBy: [], limit: undefined, perPartitionLimit: undefined }),
      `This changes the results: rows come in the table's own order${statement.limit ? ', and all of them must be fetched before the limit can be applied' : ''}.`,
    );
  const separately = (columns: readonly Column[]): Fix =>
    change(
      `Send one query for each value of ${named(columns)}, at the same time, and merge the results.`,
      oneForEachValue(
        facts,
        conditions
          .filter((each) => each.operator === 'in' && each.columns.some((column) => columns.includes(column)))
          .map(({ relation }) => relation),
      ),
    );

  switch (reason.kind) {
    case 'partition-key-incomplete':
      return cause(
        `${named(reason.missing)} ${reason.missing.length > 1 ? 'are' : 'is'} missing from the partition key ${key}, and only the whole key says where rows are kept`,
        supply(reason.missing),
      );
    case 'partition-key-not-equal':
      return cause(
        `a partition key is stored by its hash, so ${named(reason.columns)} can be looked up only with = or IN`,
        change(`List the wanted values of ${named(reason.columns)} with = or IN.`),
      );
    case 'clustering-without-partition-key':
      return cause(
        `rows are sorted by ${named(reason.columns)} only within a partition, and nothing fixes the partition key ${key}`,
        supply(unfixed),
      );
    case 'clustering-skipped':
      return cause(
        `rows are sorted by ${order}, so ${named([reason.column])} cannot be looked up while ${named([reason.skipped])}, which comes before it, is left open`,
        supply([reason.skipped]),
      );
    case 'clustering-after-range': {
      const range = conditions.find(
        ({ columns, subject }) => subject === 'tuple' && columns.includes(reason.range),
      );
      const ranged =
        range && range.columns.length > 1
          ? `(${range.columns.map(({ name }) => quoteName(name)).join(', ')})`
          : named([reason.range]);
      return cause(
        `rows are sorted by ${order}, and the range on ${ranged} ends the part of that order that can be used, so ${named([reason.column])} can only be a filter on the rows inside the range`,
        change(`List the values of ${ranged} with IN in place of the range, if they are few.`),
      );
    }
    case 'clustering-with-static-selection':
      return cause(
        `it selects only static columns, which belong to the whole partition, yet picks rows by ${named(reason.columns)}`,
        change(
          `Leave out the conditions on ${named(reason.columns)}.`,
          rewritten(facts, {
            where: conditions
              .filter(({ columns }) => columns[0]?.kind !== 'clustering')
              .map(({ relation }) => relation),
          }),
          'This changes the results: each partition gives one row.',
        ),
      );
    case 'conflicting-conditions':
      return cause(
        `the conditions on ${named(reason.columns)} cannot be combined: a column takes one = or IN, or one lower and one upper bound`,
        change('Keep one of the conditions. For either of two values, use IN.'),
      );
    case 'unsupported-condition':
      return cause(
        `neither a key, an index nor a filter can test ${named(reason.condition.columns)} in this way`,
        change(
          'Leave out that condition, and test it in the application.',
          rewritten(facts, {
            where: statement.where.filter((relation) => relation !== reason.condition.relation),
          }),
          'This changes the results: more rows are returned.',
        ),
      );
    case 'multi-column-filter':
      return cause(
        `${named(reason.columns)} can be compared together only where they continue the key's order ${order} without a gap`,
        change('Fix the clustering columns before them with =, or compare each column on its own.'),
      );
    case 'needs-filtering':
    case 'ann-with-filter':
      return cause(
        `${named(reason.columns)} cannot be looked up by the key of ${quoteName(table.name)}, and adding an index would not make this statement run`,
        // Where ALLOW FILTERING would do, it is offered in place of this.
        ...(facts.plan
          ? []
          : [
              change(
                `Leave out the conditions on ${named(reason.columns)}, and test them in the application.`,
              ),
            ]),
      );
    case 'like-without-index':
      return cause(
        `LIKE needs a SASI index that serves its pattern, and ${named([reason.column])} has none`,
        change(`Compare ${named([reason.column])} with =, or for a prefix with >= and <.`),
      );
    case 'index-with-key-in':
      return cause(
        `an index cannot be combined with IN on the partition key's ${named(reason.columns)}`,
        separately(reason.columns),
      );
    case 'index-with-in-filter':
      return cause(
        `at consistency ${facts.consistency}, a table with a storage-attached index cannot combine IN on ${named([reason.column])} with other conditions`,
        separately([reason.column]),
      );
    case 'order-without-partition-key':
      return cause(
        `rows are in order only within one partition, and nothing fixes ${named(unfixed)}`,
        supply(unfixed),
      );
    case 'order-with-index':
      return cause(
        `an index returns rows in no useful order, so they cannot be ordered by ${named(reason.columns)}`,
        sortYourself(),
      );
    case 'order-not-clustering':
      return cause(
        `rows can only follow their stored order, ${table.clustering.length > 0 ? `which is ${order}` : `and ${quoteName(table.name)} has none`}, and ${named([reason.column])} is not part of it`,
        sortYourself(),
      );
    case 'order-out-of-sequence':
      return cause(
        `rows are stored in the order ${order}, so ${named([reason.column])} ${reason.expected ? `is in order only once ${named([reason.expected])} is fixed with = or sorted first` : 'cannot follow a column that comes after it'}`,
        sortYourself(),
      );
    case 'order-mixed-directions':
      return cause(
        `rows can be read only in their stored order (${table.clustering.map(({ name, descending }) => `${quoteName(name)} ${descending ? 'DESC' : 'ASC'}`).join(', ')}) or its exact reverse`,
        sortYourself(),
      );
    case 'order-with-paged-in':
      return cause(
        `rows of several partitions cannot be both sorted by ${named(reason.columns)} and paged`,
        separately(table.partitionKey),
      );
    case 'ann-without-index':
      return cause(
        `a search by ${named([reason.column])} needs a storage-attached index (SAI) on it, and on every column that the conditions test`,
        change(
          'Index the vectors, which takes a plain table on Cassandra 5.0 or later, and keep only conditions that the key or SAI can serve.',
        ),
      );
    case 'ann-limit':
      return cause(
        `a vector search needs a LIMIT of at most ${reason.maximum}`,
        change(
          'Ask for the few nearest rows.',
          rewritten(facts, { limit: integer(10, statement) }),
          'This changes the results: fewer rows are returned.',
        ),
      );
    case 'ann-unsupported':
      return cause(
        `a search by ${named([reason.column])} needs a vector of floats, and allows no other order, no aggregate and no PER PARTITION LIMIT`,
        change(
          'Fetch the nearest rows with ORDER BY … ANN OF and LIMIT alone, and do the rest in the application.',
        ),
      );
    case 'distinct':
      return cause(
        `DISTINCT lists partitions, so it must select all of the partition key ${key}, and may use no other columns but static ones`,
        change(
          'Leave out DISTINCT, and drop the repeats in the application.',
          rewritten(facts, { distinct: false }),
          'This changes the results: every row is returned.',
        ),
      );
    case 'group-by':
      return cause(
        `groups must follow the primary key: all of ${key}${table.clustering.length > 0 ? `, then ${order} in that order` : ''}`,
        change('Group by the leading columns of the primary key, or group in the application.'),
      );
    case 'per-partition-limit':
      return cause(
        'PER PARTITION LIMIT counts rows, and DISTINCT or an aggregate of the whole result returns none of them',
        change('Leave out PER PARTITION LIMIT.', rewritten(facts, { perPartitionLimit: undefined })),
      );
    case 'consistency':
      return cause(
        `such a read cannot run at consistency ${facts.consistency}`,
        change(
          `Read at ${facts.plan?.ordering?.kind === 'ann' ? 'LOCAL_ONE' : 'LOCAL_QUORUM or LOCAL_ONE'}.`,
        ),
      );
  }
}

function cause(because: string, ...fixes: Fix[]): Cause {
  return { because, fixes };
}

function change(description: string, cql: readonly string[] = [], tradeoff?: string): Fix {
  return { description, cql, ...(tradeoff !== undefined && { tradeoff }) };
}

function supply(columns: readonly Column[]): Fix {
  return change(
    `Add ${named(columns)} to the WHERE clause, with = or IN.`,
    [],
    'This changes the results: only rows with those values are returned.',
  );
}
