import type { Address, Login } from '../support/cassandra.ts';

export type Compression = 'none' | 'lz4' | 'snappy';

export interface Combination {
  readonly version: 3 | 4 | 5;
  readonly compression: Compression;
}

export interface Step {
  readonly cql: string;
  /** With values, which are all ints, the statement is prepared and bound. */
  readonly values?: readonly number[];
  readonly pageSize: number;
}

/** What a client program gets, as JSON in its first argument. It runs every step on every target. */
export interface Job extends Login {
  readonly targets: readonly (Address & Combination)[];
  readonly steps: readonly Step[];
}

/** What the program prints, as JSON: for each target, a list of these, or the text of an error. */
export interface StepResult {
  readonly columns: readonly string[];
  /** The first column of each row, as text. */
  readonly pages: readonly (readonly string[])[];
  /** The first page's payload under the key `explain`. */
  readonly payload: string | null;
  readonly warnings: readonly string[] | null;
}

export type JobResult = readonly (readonly StepResult[] | string)[];
