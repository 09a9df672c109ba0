import type { SelectPlan } from '@cql-explain/planner/internal';
import type { Work } from './work.ts';

/** How much a SELECT handles, whether estimated or measured. */
interface SelectVolume {
  readonly rows: number;
  readonly rowsRead: number;
  readonly bytes: number;
  readonly tombstones: number;
  /** Named partitions, or the ranges of the ring, that it reads. */
  readonly reads: number;
  /** The partitions that a scan passes, where that is known. */
  readonly partitions: number | undefined;
  readonly pageSize: number | undefined;
}

export function pagesOf({ rows, pageSize }: Pick<SelectVolume, 'rows' | 'pageSize'>): number {
  return pageSize === undefined ? 1 : Math.floor(rows / pageSize) + 1;
}

export function selectWork(plan: SelectPlan, volume: SelectVolume): Work {
  const { rows, rowsRead, bytes, tombstones, reads } = volume;
  const pages = pagesOf(volume);
  // An aggregate pages through its input inside the coordinator.
  const resumptions =
    (plan.aggregate && !plan.filtering ? pagesOf({ ...volume, rows: rowsRead }) : pages) - 1;
  const named = plan.reach === 'partition' || plan.reach === 'partitions';
  const indexRows = plan.index?.kind === 'sai' ? 'saiRows' : 'otherIndexRows';
  return {
    requests: pages,
    [named ? 'partitionReads' : 'rangeReads']: reads + resumptions,
    partitionsScanned: named ? 0 : (volume.partitions ?? (plan.table.clustering.length === 0 ? rowsRead : 0)),
    rowsRead,
    rowsReturned: plan.aggregate && !plan.filtering ? rowsRead : rows,
    bytesReturned: bytes,
    tombstones,
    [indexRows]: plan.index ? rowsRead : 0,
  };
}
