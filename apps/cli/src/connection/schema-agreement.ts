import { setTimeout as sleep } from 'node:timers/promises';
import type { Session } from '@cql-explain/engine';
import { decodeInet } from '@cql-explain/values/internal';

const POLL_MS = 100;

/**
 * Waits until the other nodes have a schema change, so that the next statement can use it. Returns
 * those that still lack it at the deadline. Nodes in `ignored` are not waited for.
 */
export async function nodesBehind(
  session: Session,
  ignored: ReadonlySet<string>,
  limitMs: number,
): Promise<string[]> {
  const deadline = performance.now() + limitMs;
  for (;;) {
    const [local, peers] = await Promise.all(
      ["schema_version FROM system.local WHERE key = 'local'", 'schema_version, peer FROM system.peers'].map(
        (rest) => session.execute({ cql: `SELECT ${rest}`, consistency: 'ONE' }),
      ),
    );
    const own = local?.rows[0]?.[0];
    const behind = (peers?.rows ?? [])
      .flatMap(([version, peer]) =>
        own && version && peer && !version.equals(own) ? [decodeInet(peer)] : [],
      )
      .filter((node) => !ignored.has(node));
    if (behind.length === 0 || performance.now() >= deadline) return behind;
    await sleep(POLL_MS);
  }
}
