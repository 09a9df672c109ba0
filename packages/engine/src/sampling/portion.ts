import type { TableReader } from './table-reader.ts';

/** The part of what is left of an EXPLAIN's budget that one step may use. It shrinks as probes are sent. */
export class Portion {
  /** Whether only the number of rows matters, so that the step may end once that is clear. */
  readonly sizeOnly: boolean;
  readonly #reader: TableReader;
  readonly #keptProbes: number;
  readonly #keptRows: number;

  constructor(
    reader: TableReader,
    sizeOnly: boolean,
    probes: number = reader.probesLeft,
    rows: number = reader.rowsLeft,
  ) {
    this.sizeOnly = sizeOnly;
    this.#reader = reader;
    this.#keptProbes = Math.max(0, reader.probesLeft - Math.floor(probes));
    this.#keptRows = Math.max(0, reader.rowsLeft - rows);
  }

  get probes(): number {
    return this.#reader.probesLeft - this.#keptProbes;
  }

  get rows(): number {
    return this.#reader.rowsLeft - this.#keptRows;
  }

  /** What remains, less this much. */
  except(probes: number, rows: number): Portion {
    return new Portion(this.#reader, this.sizeOnly, this.probes - probes, this.rows - rows);
  }

  /** One of `parts` equal shares of what remains. */
  share(parts: number, mostProbes: number = this.probes): Portion {
    return new Portion(
      this.#reader,
      this.sizeOnly,
      Math.min(mostProbes, this.probes / parts),
      this.rows / parts,
    );
  }
}
