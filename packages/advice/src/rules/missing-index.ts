import { quoteName } from '@cql-explain/grammar';
import { isCommon, isUnique } from '../cardinality.ts';
import type { ColumnProfile, SelectFacts } from '../facts.ts';
import { indexFix } from '../fixes/index-fix.ts';
import { type IndexOption, indexOptions } from '../fixes/index-options.ts';
import { keyedTable } from '../fixes/keyed-table.ts';
import { obstacleOf, wantsAnIndex } from '../key-faults.ts';
import { filtersLittle, reaches, readAgainstReturned, severityByRows, staysBelow } from '../reading.ts';
import type { Finding } from '../rule.ts';
import { named, percent, sentences } from '../words.ts';

export function missingIndex(facts: SelectFacts): Finding[] {
  const { table, refusal, bound } = facts;
  const obstacle = obstacleOf(facts);
  if (
    obstacle === undefined ||
    obstacle.kind === 'consistency' ||
    (!refusal && bound?.empty) ||
    filtersLittle(facts) ||
    keepsMostRows(facts)
  )
    return [];
  const isCause = wantsAnIndex(obstacle);
  // Beside a fault in the key, an index is worth naming only if it cures the statement.
  const options = indexOptions(facts).filter(({ plan }) => isCause || !plan.needsAllowFiltering);
  const [best] = options;
  if (!best) return [];

  const indexes = options.map((option) => indexFix(facts, option));
  // Where the key is at fault, key-mismatch offers the table.
  const tables = isCause ? keyedTable(facts) : [];
  const preference = tables.length > 0 ? whyTableIsBetter(facts, best) : undefined;
  const columns = best.columns.filter(({ name }) => !best.replaces.some(({ column }) => column === name));
  const lacking = `no index of ${quoteName(table.name)} serves ${obstacle.kind === 'ann-without-index' ? 'the search by' : 'the condition on'} ${named(columns.length > 0 ? columns : best.columns)}`;
  return [
    {
      severity: refusal && isCause ? 'error' : severityByRows(facts),
      message: sentences(
        refusal && isCause
          ? `Cassandra refuses this because ${lacking}.`
          : `Rows ${refusal ? 'would be' : 'are'} read only to be tested and dropped, because ${lacking}.`,
        refusal && isCause && readAgainstReturned(facts),
        !refusal && facts.plan?.type !== 'full scan' && readAgainstReturned(facts),
        preference,
      ),
      fixes: preference ? [...tables, ...indexes] : [...indexes, ...tables],
    },
  ];
}

/** Fetching most of a table through an index is slower than scanning it. */
function keepsMostRows({ refusal, figures: { rowsRead, filteredRows }, thresholds }: SelectFacts): boolean {
  return (
    !refusal &&
    reaches(rowsRead, thresholds.sampledValues) &&
    staysBelow(filteredRows, (rowsRead.value ?? 0) / 4)
  );
}

function whyTableIsBetter(
  { profiles, thresholds }: SelectFacts,
  { columns, plan }: IndexOption,
): string | undefined {
  if (plan.needsAllowFiltering) return 'No index can serve all the conditions, but a table of its own can.';
  const profile = columns.length === 1 ? profiles.find(({ column }) => column === columns[0]) : undefined;
  const equality = plan.conditions.every(({ operator }) => operator === '=');
  if (!profile || !equality || plan.reach === 'partition' || profile.tableRows < thresholds.manyRows)
    return undefined;
  return reasonFrom(profile, thresholds);
}

function reasonFrom(profile: ColumnProfile, thresholds: SelectFacts['thresholds']): string | undefined {
  const name = quoteName(profile.column.name);
  if (isUnique(profile, thresholds))
    return `Nearly every row has its own ${name}, so an index would search the whole cluster for a row or two, where a table of its own needs one lookup.`;
  return isCommon(profile.soughtShare, profile, thresholds)
    ? `${percent(profile.soughtShare ?? 0)} of the rows match, which is too many for an index to fetch quickly.`
    : undefined;
}
