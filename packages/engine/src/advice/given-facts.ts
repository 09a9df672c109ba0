import { DEFAULT_THRESHOLDS } from '@cql-explain/advice';
import type { CommonFacts } from '@cql-explain/advice/internal';
import type { ExplainContext } from '../context.ts';

/** What holds before the statement is looked at. */
export type GivenFacts = Omit<CommonFacts, 'profiles' | 'troubledNodes'>;

export async function givenFacts(context: ExplainContext): Promise<GivenFacts> {
  const { session, identity, cluster, keyspace, request, options, settings, cassandraSettings } = context;
  const own =
    options.advice || options.settings ? await cassandraSettings.read(session, identity) : undefined;
  return {
    schema: cluster.schema,
    keyspace,
    consistency: request.consistency,
    thresholds: { ...DEFAULT_THRESHOLDS, ...own?.thresholds, ...settings.thresholds },
    redact: options.redact,
    cluster: {
      majorVersion: Number.parseInt(cluster.releaseVersion ?? '', 10) || undefined,
      nodes: cluster.ring.nodes.length,
      sasiEnabled: own?.sasiEnabled,
    },
  };
}
