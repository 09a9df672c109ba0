// Runs each example of each command's --help as it is printed, but for the addresses.
import { parseReport } from '@cql-explain/report';
import { type RunningServer, startServer } from '@cql-explain/server';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { shopScript } from '../../apps/cli/src/demo/shop.ts';
import { main } from '../../apps/cli/src/index.ts';
import { PATIENTLY, sandbox } from './support.ts';

const { file, start } = sandbox();
const shop = shopScript().split(';\n');
let server: RunningServer;

beforeAll(async () => {
  server = await startServer({ port: 0, nodes: 1, init: shop.slice(0, 50).join(';') });
  for (const name of ['schema.cql', 'migrations/1.cql']) file(name, shop.slice(0, 2).join(';\n'));
  file('queries.cql', 'SELECT * FROM shop.orders WHERE customer_id = 7;');
  file('explains.cql', 'EXPLAIN ANALYZE SELECT * FROM shop.orders WHERE customer_id = 7;');
  file('.cassandra/cqlshrc', '[connection]\ntimeout = 60\nrequest_timeout = 60');
});
afterAll(() => server.close());

async function helpOf(...command: string[]) {
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  await main([...command, '--help']);
  const text = write.mock.calls.map(([chunk]) => chunk).join('');
  write.mockRestore();
  return text;
}

const examples = new Map<string, string[]>();
for (const name of (await helpOf()).split('Commands:')[1]?.match(/(?<=^ {2})(?!help)\w+/gm) ?? []) {
  // A remark may follow, after two spaces.
  examples.set(name, (await helpOf(name)).match(/(?<=^ {2})cql-explain .*?(?= {2}|$)/gm) ?? []);
}

function withOwnAddresses(example: string) {
  const { host, port } = server;
  if (!example.startsWith('cql-explain serve')) {
    return example
      .replace('127.0.0.1 9042', `${host} ${port}`)
      .replace(/--host \S+( --port \d+)?/, `--host ${host} --port ${port}`);
  }
  return `${example.replace(/ --port \d+/, '').replace(/--upstream \S+/, `--upstream ${host}:${port}`)} --port 0`;
}

test('every command has an example', () => {
  expect([...examples.keys()]).toEqual(expect.arrayContaining(['demo', 'shell', 'run', 'check', 'serve']));
  for (const [name, own] of examples) expect(own[0], name).toContain(`cql-explain ${name}`);
});

test.each([...examples.values()].flat())('%s', async (example) => {
  // An example that names no node must not reach whatever listens on the usual port.
  const env = { CQLSH_HOST: server.host, CQLSH_PORT: String(server.port) };
  const { child, seen, ended } = start(`exec ${withOwnAddresses(example)}`, [], env);
  try {
    child.stdin.end('SELECT count(*) FROM orders;');
    if (example.startsWith('cql-explain serve')) {
      await vi.waitFor(() => expect(seen.stdout, seen.stderr).toMatch(/^listening on/), PATIENTLY);
      child.kill();
    }
    const { status, stdout, stderr } = await ended;
    expect(status, stderr).toBe(0);
    if (example.includes('--format json')) expect(parseReport(stdout).complete).toBe(true);
    else if (example.includes('EXPLAIN')) expect(stdout).toContain('(Estimated)');
  } finally {
    child.kill();
  }
});
