import { quoteName } from '@cql-explain/grammar';
import type { SelectFacts } from '../facts.ts';
import { crossesManyTombstones } from '../reading.ts';
import type { Finding } from '../rule.ts';
import { likelyOrigin, startLater } from '../tombstone-origins.ts';
import { amount, period, sentences } from '../words.ts';

export function tombstonesRead(facts: SelectFacts): Finding[] {
  if (!crossesManyTombstones(facts)) return unexplainedTimeout(facts);
  const { table, plan, figures, thresholds, tombstoneAlarm } = facts;
  const aborted = tombstoneAlarm === 'aborted';
  const dead =
    amount(figures.tombstones, 'tombstone') ??
    `more than ${thresholds[aborted ? 'tombstonesFail' : 'tombstonesWarn']} tombstones`;
  const live = aborted ? undefined : amount(figures.rowsRead, 'live row');
  const { explanation, fixes } = likelyOrigin(facts);
  return [
    {
      severity: aborted ? 'error' : 'warning',
      message: sentences(
        `This read of ${quoteName(table.name)} steps over ${dead} (markers of deleted or expired data)${live ? ` for ${live}` : ''}.`,
        aborted
          ? 'That is past the limit at which Cassandra aborts a read.'
          : `Cassandra warns above ${thresholds.tombstonesWarn} and aborts a read above ${thresholds.tombstonesFail}.`,
        explanation,
        `They cannot be purged until they are ${period(table.options.gcGraceSeconds)} old (gc_grace_seconds).`,
        plan?.limit && 'LIMIT counts only live rows, so it does not cap this work.',
      ),
      fixes,
    },
  ];
}

/** Live rows fill a page quickly, so a plain read of one partition that times out before its first is passing dead ones. */
function unexplainedTimeout(facts: SelectFacts): Finding[] {
  const { table, plan, figures, tombstoneAlarm, troubledNodes } = facts;
  const plain =
    plan?.type === 'single partition slice' &&
    !plan.filtering &&
    !plan.aggregate &&
    table.clustering.length > 0;
  if (tombstoneAlarm !== 'timed-out' || !plain || figures.rows.value || troubledNodes.length > 0) return [];
  return [
    {
      severity: 'warning',
      message: `Reading the first rows of this partition of ${quoteName(table.name)} timed out, so nothing was counted. Unless the node is overloaded, it is most likely stepping over tombstones (markers of deleted or expired data), which LIMIT does not cap.`,
      fixes: startLater(facts, 'deleted or expired'),
    },
  ];
}
