// What stands in front of Cassandra in a benchmark: the built server, or a bare byte relay. It is plain
// JavaScript so that no loader runs in the measured process.
import { once } from 'node:events';
import { Session } from 'node:inspector/promises';
import { connect, createServer } from 'node:net';

const { kind, upstream, limits } = JSON.parse(process.argv[2]);
const faults = [];

async function startBareRelay() {
  const server = createServer({ noDelay: true }, (client) => {
    const node = connect({ ...upstream, noDelay: true });
    client.on('error', () => node.destroy()).pipe(node);
    node.on('error', () => client.destroy()).pipe(client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address();
}

async function startBuiltServer() {
  const { startServer } = await import('../../apps/server/dist/index.mjs');
  return startServer({
    port: 0,
    upstream: [upstream],
    limits,
    onError: (error) => faults.push(String(error)),
  });
}

function canAllocate(bytes) {
  try {
    return Buffer.allocUnsafeSlow(bytes).length === bytes;
  } catch {
    return false;
  }
}

/** Heap and buffers of the thread that it runs on. */
function liveBytesHere() {
  // Buffers are freed only after the collection that found them dead.
  for (let pass = 0; pass < 2; pass++) globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

/** The engine's thread has a heap of its own, and only the inspector can ask it. */
async function liveBytesOfEngine() {
  const session = new Session();
  session.connect();
  const attached = once(session, 'NodeWorker.attachedToWorker');
  await session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
  const [{ params: worker }] = await attached;
  const answered = once(session, 'NodeWorker.receivedMessageFromWorker');
  const question = { id: 1, method: 'Runtime.evaluate', params: { expression: `(${liveBytesHere})()` } };
  await session.post('NodeWorker.sendMessageToWorker', {
    sessionId: worker.sessionId,
    message: JSON.stringify(question),
  });
  const [{ params: answer }] = await answered;
  session.disconnect();
  return JSON.parse(answer.message).result.result.value;
}

async function usage({ collect, tryBytes }) {
  const { rss } = process.memoryUsage();
  const live = collect ? { relay: liveBytesHere(), engine: await liveBytesOfEngine() } : undefined;
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  return {
    cpuMicroseconds: userCPUTime + systemCPUTime,
    residentBytes: rss,
    peakResidentBytes: maxRSS * 1024,
    live,
    allocated: tryBytes !== undefined && canAllocate(tryBytes),
    faults,
  };
}

const { port } = await (kind === 'bare' ? startBareRelay() : startBuiltServer());
process.on('message', async (question) => process.send(await usage(question)));
process.on('disconnect', () => process.exit());
process.send({ port });
