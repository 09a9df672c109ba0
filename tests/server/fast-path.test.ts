import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { DIALECTS, type Peer, pipedServer, rowOf, settle, streamsOf } from './piped.ts';
import { READ } from './set-up.ts';

/** Compresses by about half, so that a large frame is large on the wire too. */
const LARGE = Buffer.concat(
  Array.from({ length: 5000 }, (_, at) =>
    Buffer.from(createHash('sha256').update(`${at}`).digest('hex').slice(32).repeat(2)),
  ),
);
const PAYLOAD = new Map([['key', Buffer.from('value')]]);

function expectReceived({ chunks }: Peer, sent: Buffer[]) {
  expect(Buffer.concat(chunks).equals(Buffer.concat(sent))).toBe(true);
}

describe.each(DIALECTS)('v$version, $compression', (dialect) => {
  test('ordinary requests reach the node as the same bytes', async () => {
    const { client, node, request, query } = await pipedServer().connect(dialect);
    const [id, consistency] = [Buffer.alloc(16, 7), 'QUORUM' as const];
    // Sent apart and read together, these would share one segment if they were packed anew.
    const wire = [
      [query(1, READ), request(2, { message: { kind: 'prepare', query: READ } })],
      [request(3, { tracing: true, customPayload: PAYLOAD, message: { kind: 'execute', id, consistency } })],
      [request(4, { message: { kind: 'execute', id, consistency, pageSize: 2, pagingState: id } })],
      [query(5, "INSERT INTO t (v) VALUES ('explain')", LARGE)],
      [
        request(6, {
          message: {
            kind: 'batch',
            type: 'logged',
            consistency,
            entries: [
              { statement: id, values: [null, 'unset', id] },
              { statement: 'DELETE explain', values: [] },
            ],
          },
        }),
      ],
      Array.from({ length: 100 }, (_, at) => query(10 + at, READ, LARGE.subarray(0, 1000))),
    ].map((frames) => Buffer.concat(client.codec.write(frames)));
    client.socket.push(Buffer.concat(wire));
    await settle();
    expectReceived(node, wire);
  });

  test.each([7, 1000, 1 << 20])(
    'answers reach the client as the same bytes, in chunks of %i',
    async (size) => {
      const { client, node, response } = await pipedServer().connect(dialect);
      const wire = [
        [
          response(1, {
            traceId: Buffer.alloc(16, 1),
            warnings: ['é'],
            customPayload: PAYLOAD,
            message: { kind: 'void' },
          }),
        ],
        [
          response(2, {
            message: { kind: 'rows', columns: 1, rows: [[null]], pagingState: Buffer.from('next') },
          }),
        ],
        [response(3, { message: { kind: 'error', code: 'unprepared', text: 'gone', id: Buffer.alloc(16) } })],
        [response(4, { message: { kind: 'set-keyspace', keyspace: 'k' } }), response(5)],
        [response(6, rowOf(LARGE))],
      ].map((frames) => Buffer.concat(node.codec.write(frames)));
      const bytes = Buffer.concat(wire);
      for (let at = 0; at < bytes.length; at += size) node.socket.push(bytes.subarray(at, at + size));
      await settle();
      expectReceived(client, wire);
    },
  );

  test('a request of ours is taken out from between its neighbours', async () => {
    const { client, node, query, request } = await pipedServer().connect(dialect);
    const ours = request(2, {
      message: { kind: 'execute', id: Buffer.from('explain:'.padEnd(24)), consistency: 'ONE' },
    });
    const [before, after, last] = [query(1, READ), query(3, READ), query(5, READ)];
    client.send(before, ours, after);
    client.send(last, ours);
    await settle();
    expect(node.frames.map(({ bytes }) => bytes)).toEqual([before.bytes, after.bytes, last.bytes]);
    expect(client.responses).toMatchObject(
      [2, 2].map((stream) => ({ stream, message: { code: 'unprepared' } })),
    );
  });

  test("the answer to the server's own request never reaches the client with its neighbours", async () => {
    const { client, node, query, response } = await pipedServer().connect(dialect);
    client.send(query(1, READ), query(2, `EXPLAIN ${READ}`), query(3, READ));
    await settle();
    const secret = response(2, { message: { kind: 'error', code: 'invalid', text: 'for the server' } });
    node.send(response(1), secret, response(3));
    await settle();
    expect(streamsOf(client).slice(0, 2)).toEqual([1, 3]);
  });
});
