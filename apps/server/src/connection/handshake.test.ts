import { once } from 'node:events';
import { Duplex } from 'node:stream';
import { ClientCodec } from '@cql-explain/protocol';
import { expect, test, vi } from 'vitest';
import type { ClusterConnection } from '../cluster.ts';
import type { Shared } from '../shared.ts';
import { shakeHands } from './handshake.ts';
import { Link } from './link.ts';

/** Like a TCP socket, it says that it has closed only some time after it is destroyed; here, never. */
function socket(): Duplex {
  const duplex = new Duplex({
    emitClose: false,
    read(): void {},
    write(_chunk, _encoding, done): void {
      duplex.emit('written');
      done();
    },
  });
  return duplex;
}

function begin(connect: () => Promise<ClusterConnection>) {
  const report = vi.fn();
  const client = socket();
  const shared = {
    cluster: { connect },
    observer: { upstreamFailed: report, defect: report },
  } as unknown as Shared;
  const login = shakeHands(new Link(client, { onFault: report }), shared);
  client.push(new ClientCodec().encode({ version: 4, stream: 0, message: { kind: 'options' } }));
  return { client, login, report };
}

test.each([
  ['is a fault while the client waits', false, 1],
  ['is none once the server has cut the client off', true, 0],
])('an upstream that closes in the handshake %s', async (_, cutOff, reports) => {
  const upstream = socket();
  const { client, login, report } = begin(async () => ({ socket: upstream, name: 'a node' }));
  await once(upstream, 'written');
  if (cutOff) client.destroy();
  upstream.emit('close');
  expect(await login).toBeUndefined();
  expect(report).toHaveBeenCalledTimes(reports);
});

test('a connection that is made after its client has gone is closed unused', async () => {
  const upstream = socket();
  const written = vi.fn();
  upstream.on('written', written);
  const { client, login, report } = begin(async () => {
    client.destroy();
    return { socket: upstream, name: 'a node' };
  });
  expect(await login).toBeUndefined();
  expect([upstream.writableEnded, written.mock.calls, report.mock.calls]).toEqual([true, [], []]);
});
