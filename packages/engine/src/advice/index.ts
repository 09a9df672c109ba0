import { DEFAULT_THRESHOLDS } from '@cql-explain/advice';
import { advise } from '@cql-explain/advice/internal';
import type { ExplainableStatement } from '@cql-explain/grammar';
import type { Advice } from '@cql-explain/report';
import type { ExplainContext } from '../context.ts';
import type { SelectOutcome } from '../select/index.ts';
import type { WriteOutcome } from '../write/index.ts';
import { selectFacts } from './select-facts.ts';

export async function adviceFor(
  statement: ExplainableStatement,
  outcome: SelectOutcome | WriteOutcome,
  context: ExplainContext,
): Promise<Advice[]> {
  const { cluster, keyspace, request, options } = context;
  if (!options.advice || statement.kind !== 'select' || !('verdict' in outcome)) return [];
  const common = {
    schema: cluster.schema,
    keyspace,
    consistency: request.consistency,
    thresholds: DEFAULT_THRESHOLDS,
    redact: options.redact,
    cluster: {
      majorVersion: Number.parseInt(cluster.releaseVersion ?? '', 10) || undefined,
      nodes: cluster.ring.nodes.length,
      sasiEnabled: undefined,
    },
    troubledNodes: [],
  };
  return advise(await selectFacts(statement, outcome, common, context));
}
