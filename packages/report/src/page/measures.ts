import type { Figure } from '../figure.ts';
import type { Report } from '../report.ts';
import type { Tone } from './bars.ts';
import type { Unit } from './figures.ts';

export type MeasureName = 'time' | 'returned' | 'read' | 'filtered' | 'dead' | 'size' | 'replicas';

export interface Measure {
  readonly name: MeasureName;
  readonly label: string;
  readonly figure: Figure;
  readonly unit: Unit;
  readonly tone: Tone;
}

const LOOKS: Readonly<Record<MeasureName, Omit<Measure, 'name' | 'figure'>>> = {
  time: { label: 'Time', unit: ' ms', tone: 'time' },
  returned: { label: 'Rows returned', unit: '', tone: 'returned' },
  read: { label: 'Rows read', unit: '', tone: 'read' },
  filtered: { label: 'Filtered out', unit: '', tone: 'filtered' },
  dead: { label: 'Tombstones', unit: '', tone: 'dead' },
  size: { label: 'Mutation size', unit: ' bytes', tone: 'read' },
  replicas: { label: 'Replicas', unit: '', tone: 'read' },
};

/** Those of the named figures that the report has, less those that an option turned off. */
export function measuresOf(report: Report, ...names: readonly MeasureName[]): Measure[] {
  const figures: Partial<Record<MeasureName, Figure>> = {
    time: report.omitted?.includes('timing') ? undefined : report.elapsedMs,
    replicas: report.replicas,
    ...(report.kind === 'select'
      ? {
          returned: report.rows,
          read: report.details?.rowsRead,
          filtered: report.filteredRows,
          dead: report.tombstones,
        }
      : { size: report.mutationBytes }),
  };
  return names.flatMap((name) => {
    const figure = figures[name];
    const off = figure === undefined || (figure.value === null && report.omitted?.includes('costs'));
    return off ? [] : [{ name, figure, ...LOOKS[name] }];
  });
}

export function anyKnown(measures: readonly Measure[]): boolean {
  return measures.some(({ figure }) => figure.value !== null);
}
