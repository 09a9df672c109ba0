import { setTimeout as sleep } from 'node:timers/promises';
import type { Value } from '@cql-explain/values';
import { decodeInet, decodeUuid } from '@cql-explain/values/internal';
import type { Asker } from '../connection/borrowed-stream.ts';
import type { Reply } from '../reply.ts';

const POLL_MS = 100;

/**
 * After a schema change a driver waits until the nodes that it knows agree. It knows only the server,
 * so the server waits for it.
 */
export class SchemaAgreement {
  readonly #limitMs: number;
  /** Nodes that were waited for in vain, most likely down, and the schema that they were stuck at. */
  readonly #stuck = new Map<string, string>();

  constructor(limitMs: number) {
    this.#limitMs = limitMs;
  }

  /** The result to relay. The change is made by now, so nothing here turns it into an error. */
  async afterAgreement(result: Reply, asker: Asker): Promise<Reply> {
    if (this.#limitMs === 0) return result;
    const behind = new Map<string, string>();
    const timer = new AbortController();
    const agreed = await Promise.race([
      this.#poll(asker, behind, timer.signal),
      sleep(this.#limitMs, false, { signal: timer.signal }),
    ]).catch(() => false);
    timer.abort();
    if (agreed) return result;
    for (const [node, version] of behind) this.#stuck.set(node, version);
    const who = behind.size === 0 ? 'every node' : [...behind.keys()].join(', ');
    const warning = `The schema change is made, but was not seen to reach ${who} within ${this.#limitMs} ms`;
    return { ...result, warnings: [...(result.warnings ?? []), warning] };
  }

  /** Keeps `behind` up to date, for whoever stops waiting. */
  async #poll(asker: Asker, behind: Map<string, string>, signal: AbortSignal): Promise<true> {
    for (;;) {
      const [[own] = []] = await read(asker, "SELECT schema_version FROM system.local WHERE key = 'local'");
      const peers = await read(asker, 'SELECT peer, schema_version FROM system.peers');
      behind.clear();
      for (const [peer, version] of peers) {
        if (!peer || !version) continue;
        const node = decodeInet(peer);
        if (own?.equals(version)) this.#stuck.delete(node);
        else if (this.#stuck.get(node) !== decodeUuid(version)) behind.set(node, decodeUuid(version));
      }
      if (behind.size === 0) return true;
      await sleep(POLL_MS, undefined, { signal });
    }
  }
}

async function read(asker: Asker, query: string): Promise<readonly (readonly Value[])[]> {
  const { message } = await asker.ask({ kind: 'query', query, consistency: 'ONE' });
  if (message.kind !== 'rows') throw new Error(`${query} gave no rows`);
  return message.rows;
}
