import { readFileSync } from 'node:fs';
import { createSimulator } from '@cql-explain/simulator';
import { expect, onTestFinished, test } from 'vitest';
import { transcripts } from './scenarios.ts';

const recorded = (name: string) => readFileSync(new URL(`recorded/${name}.txt`, import.meta.url), 'utf8');

test("the simulator gives Cassandra's answers about logins, roles, grants and masks", async () => {
  const simulator = createSimulator({ nodes: 1, auth: true });
  onTestFinished(() => simulator.close());
  for (const [name, entries] of Object.entries(await transcripts(await simulator.listen()))) {
    expect.soft(`${entries.join('\n')}\n`).toBe(recorded(name));
  }
});
