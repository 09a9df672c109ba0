import type { ColumnProfile, WriteFacts } from '@cql-explain/advice/internal';
import type { BatchStatement, WriteStatement } from '@cql-explain/grammar';
import type { TouchedIndex } from '@cql-explain/planner/internal';
import type { ExplainContext } from '../context.ts';
import { withoutLiterals } from '../redact.ts';
import type { WriteOutcome } from '../write/index.ts';
import { leavesOutcomeUnknown } from '../write/run.ts';
import type { GivenFacts } from './given-facts.ts';
import { profileOf } from './profiles.ts';
import { sampleTable } from './samples.ts';
import { type Reach, troubledNodes } from './troubled-nodes.ts';

export async function writeFacts(
  statement: WriteStatement | BatchStatement,
  outcome: WriteOutcome,
  given: GivenFacts,
  context: ExplainContext,
): Promise<WriteFacts> {
  const {
    report: { refused, elapsedMs },
    effects,
    failure,
    exchanges,
  } = outcome;
  const write = effects?.write;
  const known: WriteFacts = {
    ...given,
    kind: 'write',
    statement,
    refusal: refused !== undefined && given.redact ? withoutLiterals(refused) : refused,
    write,
    effects,
    outcomeUnknown: failure !== undefined && leavesOutcomeUnknown(failure.error),
    profiles: [],
    troubledNodes: [],
  };
  if (!write) return known;
  const reaches = write.statements.map(
    ({ plan: { table }, keys }): Reach =>
      write.valuesUnknown ? { table } : { table, tokens: keys.map(({ token }) => token) },
  );
  try {
    const profiles = failure ? [] : await profilesOf(effects.total.indexes, context);
    return {
      ...known,
      profiles,
      troubledNodes: await troubledNodes(reaches, { exchanges, elapsedMs }, given.thresholds, context),
    };
  } catch (error) {
    // The write has happened. A lost connection must not now turn it into an error that a client would retry.
    if (context.options.analyze) return known;
    throw error;
  }
}

/** Only a legacy index makes a write pay for the spread of its values. */
async function profilesOf(
  touched: readonly TouchedIndex[],
  context: ExplainContext,
): Promise<ColumnProfile[]> {
  const legacy = touched.flatMap(({ table, index }) => {
    const column = table.columns.get(index.column ?? '');
    return column && index.kind === 'legacy' ? [{ table, column, target: index.target }] : [];
  });
  const profiles: ColumnProfile[] = [];
  for (const table of new Set(legacy.map((each) => each.table))) {
    const own = legacy.filter((each) => each.table === table);
    const sample = await sampleTable(
      table,
      own.map(({ column }) => column),
      context,
    );
    profiles.push(
      ...own.flatMap(({ column, target }) => (sample && profileOf(sample, column, target, [])) ?? []),
    );
  }
  return profiles;
}
