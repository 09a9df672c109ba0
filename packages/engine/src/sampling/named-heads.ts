import type { PartitionKey } from '@cql-explain/planner/internal';
import { type Clause, keyClauses, keyGroups } from './clauses.ts';
import type { Fetched, Head, TableReader } from './table-reader.ts';
import { spreadOver } from './weights.ts';

export interface NamedRead {
  readonly keys: readonly PartitionKey[];
  /** The statement's clustering conditions, or those that an index answers. */
  readonly clauses: readonly Clause[];
  readonly indexed: boolean;
  readonly reversed: boolean;
  /** The most rows that the statement can need from one partition. */
  readonly rowsNeeded: number;
}

const MAX_KEYS = 400;
const KEYS_PER_PROBE = 100;
const HEAD_BUDGET_SHARE = 0.25;

/** The first rows of a spread of the keys, in the keys' order. A key with no rows gives an empty head. */
export async function readNamedHeads(reader: TableReader, read: NamedRead): Promise<Head[]> {
  const oneRowEach = reader.table.clustering.length === 0 || read.rowsNeeded === 1;
  const budget = Math.max(1, reader.prober.left.rows * (oneRowEach ? 1 : HEAD_BUDGET_SHARE));
  const keys = spreadOver(
    read.keys,
    Math.max(1, Math.floor(Math.min(MAX_KEYS, budget / (oneRowEach ? 1 : 4)))),
  );
  const wanted = oneRowEach ? 1 : Math.max(1, Math.min(read.rowsNeeded, Math.floor(budget / keys.length)));
  const probes = Math.max(1, Math.floor(reader.probesLeft * (oneRowEach ? 1 : 0.5)));
  const chosen = keys.map((key) => ({ key, id: key.key.toString('latin1') }));
  const heads = new Map<string, Head>();

  for (const group of spreadOver(keyGroups(chosen), probes)) {
    for (let done = 0; done < group.length; ) {
      // Until the width of a row is known only a few fit the budget, and an open head is read again.
      const rowsEach = Math.min(wanted, reader.rowsLeft);
      const batch = group.slice(
        done,
        done + Math.max(1, Math.min(KEYS_PER_PROBE, Math.floor(reader.rowsLeft / wanted))),
      );
      const found = rowsEach < 1 ? undefined : await readBatch(reader, read, batch, rowsEach);
      if (found === undefined) break;
      for (const head of found)
        heads.set(head.id, { ...head, open: head.open && reader.table.clustering.length > 0 });
      const again = rowsEach < Math.min(wanted, reader.rowsLeft) && found.some(({ open }) => open);
      if (!again) done += batch.length;
    }
  }
  return chosen.flatMap(({ id }) => heads.get(id) ?? []);
}

async function readBatch(
  reader: TableReader,
  { keys, clauses, indexed, reversed }: NamedRead,
  batch: readonly Pick<Fetched, 'id' | 'key'>[],
  rowsEach: number,
): Promise<Head[] | undefined> {
  const result = await reader.read({
    where: [
      ...keyClauses(
        reader.table,
        batch.map(({ key }) => key),
      ),
      ...clauses,
    ],
    reversed,
    ...(batch.length === 1 ? { limit: rowsEach } : { perPartition: rowsEach }),
    maxRows: rowsEach * batch.length,
    tally: { part: 'head', share: batch.length / keys.length },
    effort: { partitionReads: batch.length, indexed },
  });
  if (result === undefined) return undefined;
  const rowsById = new Map(result.partitions.map(({ id, rows }) => [id, rows]));
  return batch.map(({ id, key }) => {
    const rows = rowsById.get(id) ?? [];
    return { id, key, rows, open: rows.length === rowsEach };
  });
}
