import { setTimeout as sleep } from 'node:timers/promises';
import cassandra from 'cassandra-driver';
import { vi } from 'vitest';

const WRITERS = 8;
const PAUSE_MS = 10;
const EASED_PAUSE_MS = 200;

/**
 * Inserts and increments at QUORUM, through one driver that is never told to reconnect. Each has a key
 * of its own and is tried once, so a counter above 1 can only have been sent twice by the server.
 */
export function startWriteLoad(driver: cassandra.Client, keyspace: string) {
  const statements = {
    rows: `INSERT INTO ${keyspace}.rows (id) VALUES (?)`,
    counters: `UPDATE ${keyspace}.counters SET n = n + 1 WHERE id = ?`,
  };
  const options = {
    prepare: true,
    consistency: cassandra.types.consistencies.quorum,
    retry: new cassandra.policies.retry.FallthroughRetryPolicy(),
  };
  const acknowledged = { rows: [] as number[], counters: [] as number[] };
  let [sent, failed, running, eased] = [0, 0, true, false];

  async function write() {
    while (running) {
      if (eased) await sleep(EASED_PAUSE_MS);
      const id = sent++;
      const table = id % 2 === 0 ? 'rows' : 'counters';
      try {
        await driver.execute(statements[table], [id], options);
        acknowledged[table].push(id);
      } catch {
        failed++;
        // The pause keeps the load from spinning while there is no server.
        await sleep(PAUSE_MS);
      }
    }
  }
  const writers = Array.from({ length: WRITERS }, write);

  return {
    /** Waits until this many writes of each kind, all sent from now on, are acknowledged. */
    progress(writes: number) {
      const from = sent;
      return vi.waitUntil(() => Object.values(acknowledged).every((ids) => (ids.at(-writes) ?? -1) >= from), {
        timeout: 120_000,
        interval: 20,
      });
    },
    /** Writes slowly during `work`. At full speed the load would take the processor from a node that starts. */
    async easeDuring(work: () => Promise<void>) {
      eased = true;
      await work();
      eased = false;
    },
    async stop() {
      running = false;
      await Promise.all(writers);
      return { acknowledged, failed };
    },
  };
}
