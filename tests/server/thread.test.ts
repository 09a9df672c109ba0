// The engine's thread runs built code, so these tests use the build.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { createEngine } from '@cql-explain/engine';
import { describe, expect, onTestFinished, test } from 'vitest';
import type { Explainer } from '../../apps/server/src/explain/explainer.ts';
import { Traffic } from '../../apps/server/src/explain/traffic.ts';
import { describeDefect } from '../../apps/server/src/operation/log.ts';
import { threadExplainer } from '../../apps/server/src/thread/thread-explainer.ts';
import { DIALECTS, pipedServer, rowOf, streamsOf } from './piped.ts';
import { scriptedNode } from './scripted-node.ts';
import { READ, serve, waitFor } from './set-up.ts';

const DIST = new URL('../../apps/server/dist/', import.meta.url);

/** The real program, which also obeys a word in a statement: it stands still until `release`, or ends. */
const OBEDIENT = new URL(
  `data:text/javascript,${encodeURIComponent(`
    import { parentPort, workerData } from 'node:worker_threads';
    import '${new URL('engine-thread.mjs', DIST)}';
    parentPort.on('message', ({ task }) => {
      const cql = task?.statement.cql ?? '';
      if (cql.includes('stand_still')) Atomics.wait(new Int32Array(workerData.traffic), 1, 0);
      if (cql.includes('give_up')) throw new RangeError('no memory');
    });`)}`,
);

async function threadedServer(model = createEngine().saveModel()) {
  const { memory: traffic } = new Traffic(new SharedArrayBuffer(8));
  const explainer: Explainer = await threadExplainer(OBEDIENT, { settings: undefined, model, traffic });
  onTestFinished(() => explainer.close());
  function release() {
    Atomics.store(new Int32Array(traffic), 1, 1);
    Atomics.notify(new Int32Array(traffic), 1);
  }
  return { ...pipedServer({ maxRunningExplains: 2 }, explainer), explainer, release };
}

test('ordinary requests are relayed while the engine is in the middle of a step', async () => {
  const { connect, release } = await threadedServer();
  const { client, node, query, response } = await connect();
  client.send(query(1, 'EXPLAIN stand_still'));
  for (const stream of [2, 3]) {
    client.send(query(stream, READ));
    await waitFor(() => expect(streamsOf(node)).toContain(stream));
    node.send(response(stream));
    await waitFor(() => expect(streamsOf(client)).toContain(stream));
  }
  release();
  await waitFor(() => expect(streamsOf(client)).toEqual([2, 3, 1]));
  expect(client.responses[2]?.message).toMatchObject({ code: 'syntax-error' });
});

test('in every dialect, the thread asks on the stream of its client, and answers on it', async () => {
  const { connect } = await threadedServer();
  const text = 'no such thing '.repeat(20);
  for (const dialect of DIALECTS) {
    const { client, node, query, response } = await connect(dialect);
    client.send(query(7, `EXPLAIN ${READ}`));
    let answered = 0;
    await waitFor(() => {
      for (; answered < node.frames.length; answered++) {
        node.send(response(7, { message: { kind: 'error', code: 'overloaded', text } }));
      }
      expect(client.responses).toMatchObject([{ stream: 7, message: { code: 'overloaded', text } }]);
    });
    expect(new Set(streamsOf(node))).toEqual(new Set([7]));
  }
});

test('the EXPLAINs of a client that leaves give up their places', async () => {
  const { connect, observer } = await threadedServer();
  for (let round = 0; round < 3; round++) {
    const { client, node, query } = await connect();
    client.send(query(1, `EXPLAIN ${READ}`));
    await waitFor(() => expect(node.frames).toHaveLength(1));
    client.socket.destroy();
  }
  expect([observer.limited.mock.calls, observer.defect.mock.calls]).toEqual([[], []]);
});

test('a defect in the thread is logged with its type and place, and without its message', async () => {
  const { connect, observer } = await threadedServer();
  const { client, node, query, response } = await connect();
  client.send(query(1, `EXPLAIN ${READ}`));
  let answered = 0;
  await waitFor(() => {
    for (; answered < node.frames.length; answered++) node.send(response(1, rowOf(Buffer.from('x'))));
    expect(client.responses).toMatchObject([{ message: { code: 'server-error' } }]);
  });
  expect(describeDefect(observer.defect.mock.calls[0]?.[0])).toEqual({
    type: 'Error',
    stack: expect.arrayContaining([expect.stringContaining('apps/server/dist')]),
  });
});

test('if the thread ends, its EXPLAINs fail unrepeated, the relay goes on, and the next starts another', async () => {
  const { connect, explainer, observer } = await threadedServer();
  const model = await explainer.saveModel();
  const { client, node, query, response } = await connect();
  client.send(query(1, READ), query(2, 'EXPLAIN give_up'));
  await waitFor(() => expect(client.frames).toHaveLength(1));
  expect(await explainer.saveModel()).toBe(model);
  node.send(response(1));
  client.send(query(2, 'EXPLAIN nonsense'));
  await waitFor(() => expect(client.frames).toHaveLength(3));
  expect(client.responses.map(({ message }) => message)).toMatchObject([
    { code: 'server-error', text: expect.stringContaining("The engine's thread ended: no memory") },
    { kind: 'void' },
    { code: 'syntax-error' },
  ]);
  expect([streamsOf(node), observer.defect.mock.calls.length]).toEqual([[1], 1]);
});

describe("the thread's program", () => {
  test.each([
    ['module', `await import('${new URL('index.mjs', DIST)}')`],
    ['commonjs', `require(require('node:url').fileURLToPath('${new URL('index.cjs', DIST)}'))`],
  ])('is found from the %s build, and lets the process end', async (type, load) => {
    const { host, port } = await scriptedNode();
    const script = `(${load})
      .startServer({ port: 0, upstream: [{ host: '${host}', port: ${port} }], onLog: (entry) => console.log(entry.event) })
      .then((server) => server.close());`;
    const { stdout } = await promisify(execFile)(process.execPath, [`--input-type=${type}`, '-e', script]);
    expect(stdout).toBe('started\nstopped\n');
  });

  test('is not beside the source, and the log says so', async () => {
    const { host, port } = await scriptedNode();
    const events: string[] = [];
    await serve({ upstream: [{ host, port }], onLog: ({ event }) => events.push(event) });
    expect(events).toEqual(['no-engine-thread', 'started']);
  });
});
