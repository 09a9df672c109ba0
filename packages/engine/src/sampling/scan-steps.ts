import type { SampledRow } from '@cql-explain/cost-model/internal';
import type { Walk } from './ring-walk.ts';
import type { Head } from './table-reader.ts';

export interface ScanGoal {
  readonly allowedRows: number;
  readonly indexed: boolean;
  readonly oneRowEach: boolean;
  /** The matches after which the statement stops reading. */
  readonly rowLimit: number | undefined;
  readonly matchesIn: (rows: readonly SampledRow[]) => number;
  /** Whether a census is likely to follow, and to need most of the budget. */
  readonly expectsCensus: (partitions: readonly Head[]) => boolean;
}

/** This many matches in separate partitions give a count within about 5%, nine times in ten. */
const ENOUGH_MATCHES = 1200;
/** Small partitions are best read whole. Of large ones, a few rows of many say more. */
const HEAD_ROWS = { small: 32, large: 4 };
const ROWS_TO_TELL_SIZE = 250;

/** Decides, probe by probe, how much more of a scan is worth sampling. */
export function scanSteps({
  allowedRows,
  indexed,
  oneRowEach,
  rowLimit,
  matchesIn,
  expectsCensus,
}: ScanGoal): Walk['nextRead'] {
  let large = false;
  return (partitions) => {
    const rows = partitions.flatMap((partition) => partition.rows);
    const open = oneRowEach ? 0 : partitions.filter((partition) => partition.open).length;
    large ||= open >= 2 && open > partitions.length / 20;

    const matched = matchesIn(rows);
    const enough = Math.min(ENOUGH_MATCHES * (oneRowEach ? 1 : 2), rowLimit ?? Number.POSITIVE_INFINITY);
    const forMatches = ((enough - matched) * (rows.length + 1)) / (matched + 1);
    const share = shareOfBudget({ census: expectsCensus(partitions), large, indexed, anyOpen: open > 0 });
    const undecided = !oneRowEach && !indexed && !large && rows.length < ROWS_TO_TELL_SIZE;
    return {
      rows: Math.min(
        forMatches,
        allowedRows * share - rows.length,
        undecided ? ROWS_TO_TELL_SIZE : allowedRows,
      ),
      perPartition: indexed ? undefined : oneRowEach ? 1 : large ? HEAD_ROWS.large : HEAD_ROWS.small,
    };
  };
}

/** What is left must pay for a census, size the open partitions, or size the table if an index's hits crowd together. */
function shareOfBudget(scan: Readonly<Record<'census' | 'large' | 'indexed' | 'anyOpen', boolean>>): number {
  if (scan.census) return 0.1;
  if (scan.large) return 0.33;
  if (scan.indexed) return 0.4;
  return scan.anyOpen ? 0.65 : 1;
}
