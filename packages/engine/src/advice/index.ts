import type { Thresholds } from '@cql-explain/advice';
import { advise } from '@cql-explain/advice/internal';
import type { ExplainableStatement } from '@cql-explain/grammar';
import type { Advice } from '@cql-explain/report';
import type { ExplainContext } from '../context.ts';
import type { SelectOutcome } from '../select/index.ts';
import type { WriteOutcome } from '../write/index.ts';
import type { GivenFacts } from './given-facts.ts';
import { selectFacts } from './select-facts.ts';
import { writeFacts } from './write-facts.ts';

export interface Advised {
  readonly advice: readonly Advice[];
  readonly thresholds: Thresholds;
}

/** Gathers what the rules need beyond the outcome, within what is left of this EXPLAIN's budget, and runs them. */
export async function adviceFor(
  statement: ExplainableStatement,
  outcome: SelectOutcome | WriteOutcome,
  given: GivenFacts,
  context: ExplainContext,
): Promise<Advice[]> {
  const { options, settings } = context;
  if (!options.advice) return [];
  if (statement.kind === 'select' && 'verdict' in outcome)
    return advise(await selectFacts(statement, outcome, given, context), settings.disabledAdvice);
  if (statement.kind !== 'select' && 'effects' in outcome)
    return advise(await writeFacts(statement, outcome, given, context), settings.disabledAdvice);
  throw new Error('An outcome is of the same kind as its statement');
}
