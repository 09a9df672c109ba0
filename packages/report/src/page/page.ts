import type { Advice, Report } from '../report.ts';

/** Advice that stands outside a report. Its code need not be a report's: `syntax-error` is one. */
export interface Finding extends Omit<Advice, 'code'> {
  readonly code: string;
}

export interface SourcePosition {
  readonly file: string;
  /** From 1, as is `column`. */
  readonly line: number;
  readonly column: number;
}

/** One statement and all that is known of it. */
export interface PageEntry {
  /** As its author wrote it. Defaults to the report's. */
  readonly statement?: string;
  readonly position?: SourcePosition;
  readonly report?: Report;
  /** For an actual report: the same statement's estimate, taken before it ran. */
  readonly estimate?: Report;
  /** Shown in place of the report's own advice, so that a caller can leave out what was silenced. */
  readonly findings?: readonly Finding[];
  /** Why the statement failed, or could not be explained. */
  readonly error?: string;
}

/** One change that helps several statements. */
export interface SharedFix {
  readonly description: string;
  readonly cql: readonly string[];
  /** The statements that it helps, as indexes into the page's `entries`. */
  readonly entries: readonly number[];
}

export interface Page {
  /** What was explained, such as the file's name. */
  readonly title?: string;
  /** A line under the title, such as the cluster and the date. */
  readonly subtitle?: string;
  readonly entries: readonly PageEntry[];
  /** Best first. */
  readonly fixes?: readonly SharedFix[];
}
