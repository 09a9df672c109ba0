import { randomBytes } from 'node:crypto';
import { decodeResponse, encodeResponse, FrameCodec } from '@cql-explain/protocol';
import { encodeInt, typeToCql } from '@cql-explain/values/internal';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { DIALECTS } from '../../packages/protocol/test/connected.ts';
import { connect, STOCK, uniqueName } from '../support/cassandra.ts';
import { messageOf, WireClient } from './wire-client.ts';

const keyspace = uniqueName('protocol');
const TYPES = [
  ...'ascii bigint blob boolean date decimal double duration float inet int smallint text time timestamp timeuuid tinyint uuid varint'.split(
    ' ',
  ),
  'list<duration>',
  'set<date>',
  'map<text, frozen<list<smallint>>>',
  'tuple<int, frozen<point>>',
  'point',
  'vector<float, 3>',
  'vector<frozen<point>, 2>',
  'vector<frozen<map<int, frozen<set<text>>>>, 2>',
  'list<vector<int, 2>>',
];
let admin: WireClient;

beforeAll(async () => {
  await (await connect(STOCK)).shutdown();
  admin = await WireClient.open(STOCK);
  await admin.run(
    `CREATE KEYSPACE ${keyspace} WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}`,
    `USE ${keyspace}`,
    'CREATE TYPE point (x int, tags frozen<list<text>>)',
    `CREATE TABLE types (id int PRIMARY KEY, ${TYPES.map((type, index) => `c${index} ${type}`).join(', ')})`,
    'CREATE TABLE t (p int, c int, v blob, PRIMARY KEY (p, c))',
  );
});

afterAll(async () => {
  await admin.run(`DROP KEYSPACE ${keyspace}`);
  await admin.close();
});

describe.each(DIALECTS.map((dialect, index) => ({ ...dialect, key: index })))(
  'v$version, compression $compression',
  (dialect) => {
    const { version, key } = dialect;
    const p = encodeInt(key);
    let client: WireClient;

    beforeAll(async () => {
      client = await WireClient.open(STOCK, dialect);
      await client.run(`USE ${keyspace}`);
    });
    afterAll(() => client.close());

    test('every type is read as it was declared', async () => {
      const { columns } = messageOf(
        'rows',
        await client.query(`SELECT ${TYPES.map((_, index) => `c${index}`)} FROM types`),
      );
      const plain = (type: string) => type.replaceAll(/frozen|[<>]/g, '');
      expect(typeof columns !== 'number' && columns.map(({ type }) => plain(typeToCql(type)))).toEqual(
        TYPES.map(plain),
      );
    });

    test('a value of several segments goes there and back', async () => {
      const v = Buffer.concat([randomBytes(200_000), Buffer.alloc(200_000)]);
      await client.query('INSERT INTO t (p, c, v) VALUES (?, 0, ?)', { values: [p, v] });
      const rows = await client.rows(`SELECT v FROM t WHERE p = ${key} AND c = 0`);
      expect(rows[0]?.[0]?.equals(v)).toBe(true);
    });

    test('batches, timestamps, named values, paging and skipped metadata', async () => {
      const insert = await client.prepare('INSERT INTO t (p, c, v) VALUES (?, ?, ?)');
      expect(insert.partitionKeyIndexes).toEqual(version >= 4 ? [0] : []);
      const entries = [
        { statement: insert.id, values: [p, encodeInt(1), p] },
        { statement: 'INSERT INTO t (p, c, v) VALUES (?, 2, ?)', values: [p, null] },
      ];
      messageOf(
        'void',
        await client.send({
          kind: 'batch',
          type: 'logged',
          entries,
          consistency: 'ONE',
          serialConsistency: 'SERIAL',
          timestamp: 5n,
        }),
      );
      if (version >= 4)
        messageOf('void', await client.execute(insert, { values: [p, encodeInt(1), 'unset'] }));

      const select = await client.prepare('SELECT c, writetime(v) FROM t WHERE p = :p AND c > :c');
      const parameters = { names: ['c', 'p'], values: [encodeInt(0), p], pageSize: 1, skipMetadata: true };
      const first = messageOf('rows', await client.execute(select, parameters));
      const second = messageOf(
        'rows',
        await client.execute(select, { ...parameters, pagingState: first.pagingState }),
      );
      expect(first.columns).toBe(2);
      expect([...first.rows, ...second.rows]).toEqual([
        [encodeInt(1), Buffer.from('0000000000000005', 'hex')],
        [encodeInt(2), null],
      ]);
    });

    test('a trace id and warnings come with a result', async () => {
      const customPayload = new Map([['key', Buffer.from('value')]]);
      const response = await client.query('SELECT count(*) FROM types', {}, { tracing: true, customPayload });
      expect(response.traceId).toHaveLength(16);
      expect(response.warnings).toEqual(
        version >= 4 ? [expect.stringContaining('Aggregation query')] : undefined,
      );
    });

    test('errors keep their fields', async () => {
      const id = randomBytes(16);
      expect((await client.execute({ id })).message).toMatchObject({ code: 'unprepared', id });
      expect((await client.query('CREATE TABLE t (p int PRIMARY KEY)')).message).toMatchObject({
        code: 'already-exists',
        keyspace,
        table: 't',
      });
      expect(
        (await client.query('SELECT * FROM t WHERE p = 1', { consistency: 'THREE' })).message,
      ).toMatchObject({
        code: 'unavailable',
        consistency: 'THREE',
        required: 3,
        alive: 1,
      });
      expect((await client.query('SELEC')).message).toMatchObject({ code: 'syntax-error' });
    });

    test('a schema change comes as a result and as an event', async () => {
      messageOf('ready', await client.send({ kind: 'register', events: ['SCHEMA_CHANGE', 'STATUS_CHANGE'] }));
      const change = { change: 'CREATED', target: 'TYPE', keyspace, name: `type${key}` };
      expect((await client.query(`CREATE TYPE type${key} (a int)`)).message).toEqual({
        kind: 'schema-change',
        ...change,
      });
      await vi.waitFor(
        () => expect(client.events).toContainEqual({ kind: 'event', type: 'SCHEMA_CHANGE', ...change }),
        20_000,
      );
    });

    if (version === 5)
      test('the keyspace flag and metadata ids', async () => {
        const select = await client.prepare('SELECT key FROM local', 'system');
        const stale = { id: select.id, resultMetadataId: Buffer.alloc(16) };
        expect(messageOf('rows', await client.execute(stale, { skipMetadata: true })).newMetadataId).toEqual(
          select.resultMetadataId,
        );
        expect(
          await client.rows('SELECT key FROM local', { keyspace: 'system', nowInSeconds: 1 }),
        ).toHaveLength(1);
      });

    test('all that Cassandra sent above encodes to the same bytes again', async () => {
      await client.send({ kind: 'options' });
      const plain = new FrameCodec();
      expect(client.frames.length).toBeGreaterThan(15);
      for (const frame of client.frames) {
        const response = decodeResponse(client.codec, frame);
        const { message } = response;
        const sent = Buffer.from(client.codec.body(frame));
        // Cassandra leaves the one-table flag set where it skips the metadata that the flag is about.
        if (message.kind === 'rows' && typeof message.columns === 'number')
          sent.writeUInt8(sent.readUInt8(7) & ~1, 7);
        expect(plain.body(encodeResponse(plain, response)).toString('hex'), message.kind).toBe(
          sent.toString('hex'),
        );
      }
    });
  },
);
