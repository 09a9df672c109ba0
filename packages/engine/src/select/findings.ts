import type { Sample, SelectCounts } from '@cql-explain/cost-model/internal';
import type { Figure, ReplicaShare } from '@cql-explain/report';
import { exactFigure, unknownFigure } from '@cql-explain/report/internal';
import type { Stop } from '../sampling/prober.ts';
import type { Exchange } from '../trace/messages.ts';

export interface SelectFigures {
  readonly rows: Figure;
  readonly rowsRead: Figure;
  readonly filteredRows: Figure;
  readonly tombstones: Figure;
  readonly elapsedMs: Figure;
  readonly replicas: Figure;
  readonly resultBytes: Figure;
  readonly pages: Figure;
}

/** What estimating or running a SELECT found. */
export interface SelectFindings {
  readonly figures: SelectFigures;
  readonly complete: boolean;
  readonly notes: readonly string[];
  readonly sources: Readonly<Partial<Record<keyof SelectFigures, string>>>;
  /** Why the probes, or the run, could not go on. */
  readonly stop?: Stop;
  readonly sample?: Sample;
  readonly counts?: SelectCounts;
  readonly shares?: readonly ReplicaShare[];
  readonly exchanges?: readonly Exchange[];
  /** The indexes that the trace names. */
  readonly indexNames?: readonly string[];
}

/** Findings with only the given figures known. */
export function unmeasured(known: Partial<SelectFigures>, notes: readonly string[] = []): SelectFindings {
  const unknown = unknownFigure();
  const figures = {
    rows: unknown,
    rowsRead: unknown,
    filteredRows: unknown,
    tombstones: unknown,
    elapsedMs: unknown,
    replicas: unknown,
    resultBytes: unknown,
    pages: unknown,
  };
  return { figures: { ...figures, ...known }, complete: true, notes, sources: {} };
}

/** What holds whatever the data is. */
export function figuresByPlan(plan: {
  filtering: boolean;
  aggregate: boolean;
  groupBy: unknown;
}): Partial<SelectFigures> {
  return {
    ...(!plan.filtering && { filteredRows: exactFigure(0) }),
    ...(plan.aggregate && plan.groupBy === undefined && { rows: exactFigure(1) }),
  };
}
