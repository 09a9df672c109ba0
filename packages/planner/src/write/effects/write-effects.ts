import type { BoundStatement, BoundWrite } from '../bind-write.ts';
import { combineMutations, countKeys, tableOf } from '../combine-mutations.ts';
import type { Mutation } from '../mutation.ts';
import { mutationSize } from '../mutation-size.ts';
import { needsRead } from '../operations.ts';
import { type RowReader, statementMutations } from '../statement-mutations.ts';
import { viewPlans } from '../view-updates.ts';
import type { WriteEffects } from './effects.ts';
import { derivedEffects, ownTombstones } from './mutation-effects.ts';
import type { StoredData } from './stored-rows.ts';
import { anyNumberOf, type Count, tally } from './tally.ts';

export interface BatchEffects {
  readonly total: WriteEffects;
  /** Each as if it ran alone. They can add up to more than the total, because a batch merges its rows. */
  readonly statements: readonly WriteEffects[];
}

/**
 * What a write does if it is applied. `stored` is asked only for rows that change the answer, so a first
 * call that answers nothing finds out what is worth reading.
 */
export function writeEffects(write: BoundWrite, stored: StoredData): BatchEffects {
  let unread = false;
  const read: RowReader = (table, key, clustering) => {
    const found = stored(table, key.components, clustering);
    unread ||= found === undefined;
    return found && (found.rows[0] ?? null);
  };
  const mutations = statementMutations(write, read);
  const statements = write.statements.map((statement, at) =>
    effectsOf(write, [statement], mutations[at] ?? [], stored, unread),
  );
  const [only] = statements;
  if (only && statements.length === 1) return { total: only, statements };
  return { total: effectsOf(write, write.statements, mutations.flat(), stored, unread), statements };
}

function effectsOf(
  { request, valuesUnknown, ownTimestamp }: BoundWrite,
  statements: readonly BoundStatement[],
  parts: readonly Mutation[],
  stored: StoredData,
  unread: boolean,
): WriteEffects {
  const { schema, nowInSeconds: now } = request;
  const mutations = combineMutations(schema, parts);
  // A list index needs a read too, but what it finds changes neither the size nor the number of cells.
  const guessed = (unread ? statements : [])
    .flatMap(({ plan }) => plan.operations)
    .filter(
      (operation) => needsRead(operation) && (operation.kind === 'subtract' || operation.kind === 'add'),
    )
    .map(({ column }) => column);
  let bytes = 0;
  const counts = mutations.flatMap((mutation) => {
    const table = tableOf(schema, mutation);
    bytes += mutationSize(table, mutation);
    const views = viewPlans(schema, table).map((view) =>
      valuesUnknown ? { ...view, admits: () => true } : view,
    );
    const isGuessed = ({ fact }: Count): boolean =>
      fact.kind === 'tombstone' && guessed.some((column) => column === table.columns.get(fact.column ?? ''));
    return [
      ...ownTombstones(table, mutation),
      ...derivedEffects(mutation, { table, views, stored, now, ownTimestamp }),
    ].map((count) => (valuesUnknown || isGuessed(count) ? anyNumberOf(count) : count));
  });
  if (valuesUnknown) return { ...tally(counts), partitions: undefined, bytes: undefined, exactBytes: false };
  return { ...tally(counts), partitions: countKeys(mutations), bytes, exactBytes: guessed.length === 0 };
}
