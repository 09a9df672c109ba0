import { LRUCache } from 'lru-cache';
import type { Caller } from '../api.ts';
import { type Rights, requireExplainGrant } from './require.ts';

/** Half of the time for which Cassandra, by default, keeps a role's permissions itself. */
const LIFETIME_MS = 1000;

/** Listing a role's rights costs the cluster more than a probe does, so a flood of EXPLAINs shares the answers. */
export class RecentRights {
  readonly #found = new LRUCache<string, { readonly rights: Rights; readonly askedAt: number }>({
    max: 1024,
  });
  readonly #now: () => number;

  constructor(now: () => number = () => performance.now()) {
    this.#now = now;
  }

  /** As `requireExplainGrant`. Only a plain EXPLAIN in a flood gets an earlier answer, and a denial is never kept. */
  async require(caller: Caller, analyze: boolean, flooded: boolean): Promise<Rights> {
    if (analyze || !flooded) return requireExplainGrant(caller, analyze);
    const key = JSON.stringify([caller.identity, Boolean(caller.openUntilFirstGrant)]);
    const askedAt = this.#now();
    const recent = this.#found.get(key);
    if (recent && askedAt - recent.askedAt < LIFETIME_MS) return recent.rights;
    const rights = await requireExplainGrant(caller, false);
    this.#found.set(key, { rights, askedAt });
    return rights;
  }
}
