// What stands in front of Cassandra in a benchmark: the built server, or a bare byte relay. It is plain
// JavaScript so that no loader runs in the measured process.
import { once } from 'node:events';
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

function usage({ collect, tryBytes }) {
  const { rss } = process.memoryUsage();
  // Buffers are freed only after the collection that found them dead.
  if (collect) for (let pass = 0; pass < 2; pass++) globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  return {
    cpuMicroseconds: userCPUTime + systemCPUTime,
    residentBytes: rss,
    peakResidentBytes: maxRSS * 1024,
    liveBytes: heapUsed + external,
    allocated: tryBytes !== undefined && canAllocate(tryBytes),
    faults,
  };
}

const { port } = await (kind === 'bare' ? startBareRelay() : startBuiltServer());
process.on('message', (question) => process.send(usage(question)));
process.on('disconnect', () => process.exit());
process.send({ port });
