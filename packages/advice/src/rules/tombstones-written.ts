import type { TombstoneCause, TombstoneCount } from '@cql-explain/planner/internal';
import type { Fix } from '@cql-explain/report';
import type { WriteFacts } from '../facts.ts';
import { addingElements, withoutNulls } from '../fixes/tombstone-free.ts';
import type { Finding } from '../rule.ts';
import { counted, named, period } from '../words.ts';

interface Origin {
  readonly causes: readonly TombstoneCause[];
  /** Whether the writer asked for them, so that only a large number is news. */
  readonly intended: boolean;
  readonly explain: (counts: readonly TombstoneCount[]) => string;
  readonly fixes: (facts: WriteFacts, counts: readonly TombstoneCount[]) => Fix[];
}

const ORIGINS: readonly Origin[] = [
  {
    causes: ['null'],
    intended: false,
    explain: (counts) => `writing null to ${columnsOf(counts)} is a delete, even where there was no value`,
    fixes: withoutNulls,
  },
  {
    causes: ['collection-overwrite'],
    intended: false,
    explain: (counts) =>
      `assigning ${columnsOf(counts)} as a whole first deletes what it held, even if the row is new or the value is empty`,
    fixes: addingElements,
  },
  {
    causes: ['view-key-change'],
    intended: false,
    explain: (counts) =>
      `it changes a column in the key of the view ${tablesOf(counts)}, whose old row must be deleted`,
    fixes: () => [
      plain(
        'Key the view by a column that does not change, or use a storage-attached index (SAI) in its place.',
      ),
    ],
  },
  {
    causes: ['row-delete', 'column-delete', 'range-delete', 'partition-delete', 'view-row-delete'],
    intended: true,
    explain: (counts) => `each thing that it deletes from ${tablesOf(counts)} gets a marker of its own`,
    fixes: () => [
      {
        ...plain(
          'Delete a whole range or partition with one statement, which leaves one marker however many rows it covers.',
        ),
        tradeoff: 'This changes the results if any row in that range should stay.',
      },
    ],
  },
  {
    causes: ['ttl', 'default-ttl'],
    intended: true,
    explain: (counts) =>
      `each value that it writes to ${tablesOf(counts)} turns into one when its TTL runs out`,
    fixes: () => [
      plain(
        'Put a time bucket in the partition key and use TimeWindowCompactionStrategy, so that reads never meet expired data and whole files of it are dropped.',
      ),
    ],
  },
];

export function tombstonesWritten(facts: WriteFacts): Finding[] {
  const { effects, write, thresholds } = facts;
  return ORIGINS.flatMap(({ causes, intended, explain, fixes }): Finding[] => {
    // Without values nothing is certain, but a null or a whole collection still shows in the statement.
    const shown = write?.valuesUnknown === true && !intended;
    const counts = (effects?.total.tombstones ?? []).filter(
      ({ cause, atLeast, table }) => causes.includes(cause) && (atLeast > 0 || (shown && !table.view)),
    );
    const [first] = counts;
    const total = counts.reduce((sum, { atLeast }) => sum + atLeast, 0);
    if (!first || (intended && total <= thresholds.tombstonesWritten)) return [];
    const number =
      total === 0
        ? 'tombstones'
        : `${counts.some(({ atLeast, atMost }) => atMost > atLeast) ? 'at least ' : ''}${counted(total, 'tombstone')}`;
    const expires = causes.includes('ttl');
    return [
      {
        severity:
          expires || (causes.includes('view-key-change') && total <= thresholds.tombstonesWritten)
            ? 'info'
            : 'warning',
        message: `This write leaves ${number}, because ${explain(counts)}. A tombstone marks deleted data, and reads must step over it for at least ${period(first.table.options.gcGraceSeconds)} (gc_grace_seconds).`,
        fixes: fixes(facts, counts),
      },
    ];
  });
}

function columnsOf(counts: readonly TombstoneCount[]): string {
  return named(counts.flatMap(({ column }) => (column === undefined ? [] : { name: column })));
}

function tablesOf(counts: readonly TombstoneCount[]): string {
  return named(counts.map(({ table }) => table));
}

function plain(description: string): Fix {
  return { description, cql: [] };
}
