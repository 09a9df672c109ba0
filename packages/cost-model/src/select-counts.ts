import type { BoundSelect, SelectPlan } from '@cql-explain/planner/internal';
import { certain, type Estimate, mapEstimate, Z_90 } from './estimate.ts';
import { extrapolate, sum } from './extrapolate.ts';
import { adjustForRarity } from './rare-values.ts';
import { RowTests } from './row-tests.ts';
import type { Sample, SampledRow } from './sample.ts';

export interface SelectCounts {
  /** In the result. */
  readonly rows: Estimate;
  readonly rowsRead: Estimate;
  readonly filteredRows: Estimate;
  readonly partitionsRead: number;
  /** The share of the selection that is read before LIMIT ends it. */
  readonly shareRead: number;
  readonly tombstones: Estimate | undefined;
  readonly bytesPerRow: number;
}

/** One partition's rows as the statement meets them, up to its PER PARTITION LIMIT. */
interface Pass {
  readonly read: SampledRow[];
  readonly matched: SampledRow[];
  readonly rejected: SampledRow[];
  /** Rows of the result: matches, or the first match of each group. */
  readonly produced: SampledRow[];
  readonly unbounded: boolean;
}

export function countSelect(plan: SelectPlan, bound: BoundSelect, sample: Sample): SelectCounts {
  const tests = new RowTests(plan, bound, sample.columns, sample.indexed);
  const passes = sample.partitions.map(({ rows, extent }) =>
    passOver(rows, extent === 'open', plan, bound, tests),
  );
  const unbounded = passes.some((pass) => pass.unbounded);
  function total(part: Exclude<keyof Pass, 'unbounded'>): Estimate {
    return extrapolate(
      sample,
      passes.map((pass) => pass[part]),
    );
  }

  const selected = extrapolate(
    sample,
    sample.partitions.map(({ rows }) => rows),
  );
  const seen = sum(passes.map(({ matched }) => matched.length));
  const read = atLeast(total('read'), sample.knownHits ?? 0);
  const scaledMatches = adjustForRarity(sample, tests, total('matched'), seen, selected.value);
  const matched = atLeast(
    scaledMatches,
    bound.filters.length === 0 && !bound.perPartitionLimit ? (sample.knownHits ?? 0) : 0,
  );
  const grouped = plan.groupBy !== undefined || plan.distinct;
  const produced = grouped ? total('produced') : matched;

  const wholeAggregate = plan.aggregate && plan.groupBy === undefined;
  const limit = (!wholeAggregate && bound.limit) || Number.POSITIVE_INFINITY;
  const sorts = plan.ordering?.kind === 'clustering' && plan.ordering.coordinatorSort;
  const cut = sorts ? undefined : cutAtLimit(passes, sample, limit, produced, read);
  const open = unbounded && (cut === undefined || produced.low < limit);
  const rowsRead = widen(cut?.read ?? read, open);
  const rows = wholeAggregate
    ? certain(1)
    : mapEstimate(widen(produced, unbounded), (count) => Math.min(count, limit));
  const shareRead = read.value === 0 ? 1 : Math.min(1, rowsRead.value / read.value);

  return {
    rows,
    rowsRead,
    filteredRows: bound.filters.length === 0 ? certain(0) : widen(cut?.rejected ?? total('rejected'), open),
    partitionsRead: (sample.partitions.length / sample.coverage) * shareRead,
    shareRead,
    tombstones: countTombstones(sample, read.value, rowsRead),
    bytesPerRow: bytesPerRow(plan, sample, tests),
  };
}

function passOver(
  rows: readonly SampledRow[],
  open: boolean,
  plan: SelectPlan,
  bound: BoundSelect,
  tests: RowTests,
): Pass {
  const pass: Omit<Pass, 'unbounded'> = { read: [], matched: [], rejected: [], produced: [] };
  const grouping = plan.distinct
    ? []
    : plan.groupBy && plan.table.clustering.slice(0, plan.groupBy.clusteringPrefix);
  let room = plan.distinct ? 1 : (bound.perPartitionLimit ?? Number.POSITIVE_INFINITY);
  let previous: { key: string; window: number | undefined } | undefined;

  for (const row of rows) {
    if (!tests.isRead(row)) continue;
    if (!tests.matches(row)) {
      if (room <= 0) break;
      pass.read.push(row);
      pass.rejected.push(row);
      continue;
    }
    const key = grouping && tests.keyOf(row, grouping);
    const starts = key === undefined || key !== previous?.key;
    if (starts && room <= 0) break;
    // The first group in a window began in the gap before it, which other groups already stand for.
    const outputs = Math.min(
      room,
      key === undefined || (previous && previous.window === row.window) ? row.weight : 1,
    );
    const output = outputs === row.weight ? row : { ...row, weight: outputs };
    const kept = key === undefined ? output : row;
    pass.read.push(kept);
    pass.matched.push(kept);
    if (starts) pass.produced.push(output);
    if (starts) room -= outputs;
    previous = { key: key ?? '', window: row.window };
  }
  return { ...pass, unbounded: open && (room > 0 || plan.groupBy !== undefined) };
}

/** What is read before the LIMIT is full. Undefined if it may never be. */
function cutAtLimit(
  passes: readonly Pass[],
  sample: Sample,
  limit: number,
  produced: Estimate,
  read: Estimate,
): { read: Estimate; rejected: Estimate } | undefined {
  if (limit >= produced.high) return undefined;
  const walked = sample.leading ? walkToLimit(passes, limit) : undefined;
  if (walked?.exact) return { read: certain(walked.read), rejected: certain(walked.rejected) };

  const rejectedAll =
    sum(passes.flatMap(({ rejected }) => rejected.map(({ weight }) => weight))) / sample.coverage;
  // The wait for a few matches varies like that for a few buses.
  const luck = rejectedAll === 0 ? 1 : Math.exp(Z_90 / Math.sqrt(limit));
  const share = {
    value: limit / produced.value,
    low: limit / produced.high / luck,
    high: (limit / produced.low) * luck,
  };
  const steer = walked ? walked.read / (read.value * Math.min(1, share.value)) : 1;
  function part(whole: number, ceiling: number): Estimate {
    return mapEstimate(share, (fraction) => Math.min(ceiling, whole * Math.min(1, fraction) * steer));
  }
  return { read: part(read.value, read.high), rejected: part(rejectedAll, read.high) };
}

function walkToLimit(
  passes: readonly Pass[],
  limit: number,
): { read: number; rejected: number; exact: boolean } | undefined {
  const walked = { read: 0, rejected: 0, exact: true };
  let room = limit;
  for (const pass of passes) {
    const rejected = new Set(pass.rejected);
    const outputs = new Map(pass.produced.map(({ values, weight }) => [values, weight]));
    for (const row of pass.read) {
      const output = outputs.get(row.values) ?? 0;
      const weight = output > room ? (row.weight * room) / output : row.weight;
      walked.read += weight;
      walked.rejected += rejected.has(row) ? weight : 0;
      walked.exact &&= row.weight === 1;
      room -= output;
      if (room <= 0) return walked;
    }
    // What follows in the sample is not what the statement reads next.
    if (pass.unbounded && passes.some((other) => other.rejected.length > 0)) return undefined;
  }
  return undefined;
}

function countTombstones(sample: Sample, allRows: number, rowsRead: Estimate): Estimate | undefined {
  const { tombstones, coverage, partitions } = sample;
  if (tombstones === undefined) return undefined;
  const { inHeads, perLaterRow, counted, countedShare } = tombstones;
  const headRows = Math.min(allRows, tombstones.headRows / coverage);
  const whole = inHeads / coverage + perLaterRow * (allRows - headRows);
  function metIn(rows: number): number {
    if (partitions.length > 1 || coverage < 1) return allRows === 0 ? whole : whole * (rows / allRows);
    return rows < headRows ? (inHeads * rows) / headRows : inHeads + perLaterRow * (rows - headRows);
  }

  const value = metIn(rowsRead.value);
  const checked = allRows === 0 ? countedShare : countedShare * Math.min(1, headRows / rowsRead.value);
  const stoppedEarly = rowsRead.value < Math.min(allRows, headRows);
  if (checked > 0.99 && !stoppedEarly && Number.isFinite(rowsRead.high))
    return { value, low: Math.min(value, counted), high: value / checked };
  // Tombstones come in clumps, so a sample tells less about them than about rows.
  const factor = Math.exp(Z_90 * Math.sqrt(0.15 + 4 / (counted + 1)));
  const missed = (3 * (1 - checked) * Math.min(1, allRows === 0 ? 1 : rowsRead.value / allRows)) / checked;
  return {
    value,
    low: value / factor,
    high: Number.isFinite(rowsRead.high) ? value * factor + missed : rowsRead.high,
  };
}

function bytesPerRow(plan: SelectPlan, { partitions }: Sample, tests: RowTests): number {
  let [bytes, count] = [0, 0];
  for (const { rows } of partitions) {
    for (const row of rows) {
      for (const column of plan.selection.tableColumns) bytes += tests.valueOf(row, column)?.length ?? 0;
    }
    count += rows.length;
  }
  return count === 0 ? 0 : bytes / count;
}

function atLeast(estimate: Estimate, floor: number): Estimate {
  return mapEstimate(estimate, (count) => Math.max(count, floor));
}

function widen(estimate: Estimate, unbounded: boolean): Estimate {
  return unbounded ? { ...estimate, high: Number.POSITIVE_INFINITY } : estimate;
}
