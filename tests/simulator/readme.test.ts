import { readFileSync } from 'node:fs';
import { createSimulator } from '@cql-explain/simulator';
import cassandra from 'cassandra-driver';
import { expect, it, vi } from 'vitest';
import { ints, start } from './support.ts';

const readme = readFileSync(new URL('../../packages/simulator/README.md', import.meta.url), 'utf8');
const block = (language: string) => readme.split(`\`\`\`${language}\n`)[1]?.split('```')[0] ?? '';

it("runs the README's example", async () => {
  const log = vi.fn();
  const body = block('js').replace(/^import .*$/gm, '');
  const example = new Function('createSimulator', 'cassandra', 'console', `return (async () => {${body}})()`);
  await example(createSimulator, cassandra, { log });
  expect(log.mock.calls).toEqual([['kettle']]);
});

it("runs the README's control statements", async () => {
  const { connection } = await start(block('sql'));
  expect(
    await ints(connection, 'SELECT delay_ms FROM simulator.nodes WHERE up = true ALLOW FILTERING'),
  ).toEqual([0, 300]);
});
