import { createHash } from 'node:crypto';
import type { Sample } from '@cql-explain/cost-model/internal';
import type { Table } from '@cql-explain/planner/internal';
import { LRUCache } from 'lru-cache';
import type { Identity } from '../api.ts';
import type { Settings } from '../settings.ts';
import type { Stop } from './prober.ts';

export interface StoredSample {
  /** The table as it was defined then. The sample's columns belong to it. */
  readonly table: Table;
  readonly sample: Sample;
  readonly stop: Stop | undefined;
  readonly rationed: boolean;
  /** The rows that taking it read. */
  readonly cost: number;
  readonly takenAt: number;
}

/** A cheaper sample is taken again each time, so that small tables always show as they are now. */
const WORTH_KEEPING_ROWS = 500;
/** An old sample is still better than none when the budget is spent. */
const STALE_LIFETIME_MS = 600_000;
const SKETCH_SHARE = 1 / 3;
const BYTES_PER_CACHED_ROW = 256;

/** Samples and what they showed of tables. Every key starts with the role, so nothing passes between roles. */
export class SampleStore {
  readonly #settings: Settings;
  readonly #samples: LRUCache<string, StoredSample>;
  /** Apart from the samples, so that a flood of statements does not push them out. */
  readonly #sketches: LRUCache<string, StoredSample>;
  readonly #safeShares = new LRUCache<string, number>({ max: 4096, ttl: STALE_LIFETIME_MS });

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#sketches = new LRUCache({
      maxSize: Math.ceil(settings.maxCachedRows * SKETCH_SHARE),
      sizeCalculation: sizeInRows,
      ttl: STALE_LIFETIME_MS,
    });
    this.#samples = new LRUCache({
      maxSize: Math.ceil(settings.maxCachedRows * (1 - SKETCH_SHARE)),
      sizeCalculation: sizeInRows,
      ttl: Math.max(
        STALE_LIFETIME_MS,
        Math.ceil(settings.troubleLifetimeMs),
        Math.ceil(settings.sampleLifetimeMs),
      ),
    });
  }

  find(key: string, table: Table): (StoredSample & { readonly fresh: boolean }) | undefined {
    const stored = this.#samples.get(key);
    if (stored?.table !== table) return undefined;
    const age = performance.now() - stored.takenAt;
    const { sampleLifetimeMs, troubleLifetimeMs } = this.#settings;
    if (isTrouble(stored.stop)) return { ...stored, fresh: age < troubleLifetimeMs };
    return {
      ...stored,
      fresh: !stored.stop && !stored.rationed && stored.cost >= WORTH_KEEPING_ROWS && age < sampleLifetimeMs,
    };
  }

  keep(key: string, stored: StoredSample): void {
    this.#samples.set(key, stored);
  }

  findSketch(key: string, table: Table): StoredSample | undefined {
    const stored = this.#sketches.get(key);
    return stored?.table === table ? stored : undefined;
  }

  keepSketch(key: string, stored: StoredSample): void {
    this.#sketches.set(key, stored);
  }

  safeShare(key: string): number | undefined {
    return this.#safeShares.get(key);
  }

  keepSafeShare(key: string, share: number): void {
    this.#safeShares.set(key, share);
  }
}

export function storeKey(
  identity: Identity,
  unmasked: boolean,
  table: Table,
  parts: Iterable<string | Buffer>,
): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return JSON.stringify([identity, unmasked, table.id, hash.digest('base64')]);
}

/** Trouble that the same probes would meet again. */
function isTrouble(stop: Stop | undefined): boolean {
  if (stop?.kind === 'failed') return stop.mayBeTombstones ?? false;
  return stop?.kind === 'tombstones' || stop?.kind === 'slow' || stop?.kind === 'timeout';
}

function sizeInRows({ sample }: StoredSample): number {
  let size = 10 + sample.partitions.length / 4;
  for (const { rows } of sample.partitions) {
    for (const { values } of rows)
      size += Math.max(
        1,
        values.reduce((sum, value) => sum + (value?.length ?? 0), 0) / BYTES_PER_CACHED_ROW,
      );
  }
  return Math.ceil(size);
}
