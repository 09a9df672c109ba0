import { describe, expect, test } from 'vitest';
import { countOnce } from './count-once.ts';
import { addressOf, exchangesOf } from './messages.ts';
import { readsOf } from './reads.ts';

/** Each line is `node thread activity`, a millisecond after the one before. Node 1 coordinates. */
function events(...lines: string[]) {
  return lines.map((line, index) => {
    const [node, thread = '', ...words] = line.split(' ');
    return { source: `127.0.0.${node}`, thread, activity: words.join(' '), atMicros: index * 1000 };
  });
}
const trace = (...lines: string[]) => readsOf(events(...lines), 't', '127.0.0.1');
const count = (node: number, rows: number) => `${node} R Read ${rows} live rows and 0 tombstone cells`;
const read = (node: number, rows: number, table = 't') => [
  `${node} R Executing single-partition query on ${table}`,
  count(node, rows),
];
const scan = (range: string, rows: number) => [
  `1 R Executing seq scan across 2 sstables for ${range}`,
  count(1, rows),
];
const RETRY = '1 N speculating read retry on Full(/127.0.0.3:7000,(1,2])';

function rowsRead(replicasPerRead: number, pages: string[][], pageSize = 10) {
  const run = { pages: pages.map((lines) => trace(...lines)), replicasPerRead, pageSize, walksRing: false };
  const { low, high } = countOnce(run, ({ liveRows }) => liveRows);
  return [low, high];
}

describe('reading a trace', () => {
  test('leaves out the reads of other tables', () => {
    expect(trace(...read(1, 1, 'roles'), ...read(1, 7))).toMatchObject({
      accounted: true,
      reads: [{ liveRows: 7 }],
    });
  });

  test('keeps threads apart, and reads a count with its warning', () => {
    const { reads } = trace(
      '1 A Executing single-partition query on t',
      '1 B Executing single-partition query on roles',
      '1 A Read 3 live rows and 1500 tombstone cells (see tombstone_warn_threshold)',
      '1 B Read 1 live rows and 0 tombstone cells',
    );
    expect(reads).toMatchObject([{ liveRows: 3, tombstones: 1500 }]);
  });

  test("takes an index read's partition reads as part of it", () => {
    const traced = trace(
      '1 R Executing read on k.t using indexes a,b',
      '1 R Executing single-partition query on t.a',
      ...read(1, 2),
      '1 R Index query accessed memtable indexes, 1 SSTable index, and 1 segment, post-filtered 7 rows in 1 partition, and took 9 microseconds.',
    );
    expect(traced).toMatchObject({
      accounted: true,
      indexNames: ['a', 'b'],
      reads: [{ liveRows: 2, sai: { rows: 7, partitions: 1 } }],
    });
  });

  test.each([
    ['a count', ['1 R Executing single-partition query on t']],
    ['the start of a read', [count(1, 3)]],
    [
      "all of a replica's events",
      [...read(1, 3), '1 M Sending READ_REQ message to /127.0.0.2:7000 message size 9 bytes'],
    ],
    ['a range', ['1 N Submitted 2 concurrent range requests', ...scan('(max(1), max(2)]', 1)]],
  ])('notices the loss of %s', (_, lines) => {
    expect(trace(...lines).accounted).toBe(false);
  });

  test("times a replica by the coordinator's clock", () => {
    const sent = (node: number) =>
      `1 M Sending READ_REQ message to /127.0.0.${node}:7000 message size 9 bytes`;
    expect(
      exchangesOf(
        events(sent(2), sent(3), '2 R noise', '1 M READ_RSP message received from /127.0.0.2:7000'),
        '127.0.0.1',
      ),
    ).toEqual([
      { verb: 'READ', replica: '127.0.0.2', elapsedMs: 3 },
      { verb: 'READ', replica: '127.0.0.3', elapsedMs: undefined },
    ]);
  });

  test.each([
    ['db.local/127.0.0.2:7000', '127.0.0.2'],
    ['Full(/127.0.0.2:7000,(1,2])', '127.0.0.2'],
    ['/[0:0:0:0:0:0:0:1]:7000', '0:0:0:0:0:0:0:1'],
  ])('finds the address in %s', (endpoint, address) => {
    expect(addressOf(endpoint)).toBe(address);
  });
});

describe('counting the data once', () => {
  test.each([
    ['replicas', 2, [...read(1, 5), ...read(2, 5), ...read(2, 9), ...read(3, 9)], [14, 14]],
    ['equal partitions', 2, [...read(1, 5), ...read(2, 5), ...read(2, 5), ...read(3, 5)], [10, 10]],
    [
      'a retry at QUORUM',
      2,
      [...read(1, 5), ...read(2, 5), RETRY, ...read(3, 5), ...read(1, 9), ...read(2, 9)],
      [14, 14],
    ],
    ['a retry at ONE', 1, [...read(1, 5), RETRY, ...read(3, 5), ...read(1, 9)], [14, 14]],
    [
      'a retry that could be of either',
      1,
      [...read(1, 5), ...read(1, 5), RETRY, ...read(3, 9), ...read(1, 9)],
      [19, 23],
    ],
    [
      'replicas that differ',
      2,
      [...read(1, 5), ...read(2, 4), '1 N Digest mismatch: Mismatch for key x', ...read(1, 5), ...read(2, 4)],
      [4, 10],
    ],
  ])('%s', (_, replicas, lines, bounds) => {
    expect(rowsRead(replicas, [lines])).toEqual(bounds);
  });

  const [FIRST, SECOND, THIRD] = [
    '(min(-9223372036854775808), max(0)]',
    '(max(0), max(50)]',
    '(max(50), min(-9223372036854775808)]',
  ];

  test('a range that was read ahead, and read again by the next page', () => {
    const pages = [
      [...scan(FIRST, 6), ...scan(SECOND, 7), ...scan(THIRD, 2)],
      [...scan('[key, max(50)]', 3), ...scan(THIRD, 2)],
    ];
    expect(rowsRead(1, pages)).toEqual([15, 15]);
  });

  test('a page that ended somewhere in a range that it did not read to the end', () => {
    const pages = [[...scan(FIRST, 6), ...scan(SECOND, 10)], scan('[key, max(50)]', 8)];
    expect(rowsRead(1, pages)).toEqual([14, 24]);
  });

  test('the rest of a partition, which a filtered scan at QUORUM fetches and does not use', () => {
    const extra = '1 N Requesting 10 extra rows from Full(/127.0.0.1:7000,(1,2]) for short read protection';
    const onBoth = (lines: string[]) => [...lines, ...lines];
    const pages = [onBoth([...scan(FIRST, 29), extra, ...read(1, 16)]), onBoth(scan('[key, max(0)]', 16))];
    expect(rowsRead(2, pages)).toEqual([45, 45]);
  });

  test('pages that resume in one wide partition', () => {
    expect(rowsRead(1, [scan(FIRST, 10), scan('[key, max(0)]', 10), scan('[key, max(0)]', 4)])).toEqual([
      24, 24,
    ]);
  });
});
