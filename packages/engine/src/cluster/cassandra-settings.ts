import type { Thresholds } from '@cql-explain/advice';
import { encodeText, packElements } from '@cql-explain/values/internal';
import { LRUCache } from 'lru-cache';
import type { Identity } from '../api.ts';
import { isClusterError } from '../errors.ts';
import type { Session } from '../session.ts';
import { readRecords, textOf } from './records.ts';

/** What a role may know of the coordinator's `cassandra.yaml`. */
export interface CassandraSettings {
  readonly thresholds: Partial<Thresholds>;
  readonly sasiEnabled: boolean | undefined;
}

/** By Cassandra's names: those of 4.0, which end in `_in_kb`, and the later ones. */
const THRESHOLD_NAMES: ReadonlyMap<string, keyof Thresholds> = new Map([
  ['tombstone_warn_threshold', 'tombstonesWarn'],
  ['tombstone_failure_threshold', 'tombstonesFail'],
  ['batch_size_warn_threshold_in_kb', 'batchWarnBytes'],
  ['batch_size_fail_threshold_in_kb', 'batchFailBytes'],
  ['batch_size_warn_threshold', 'batchWarnBytes'],
  ['batch_size_fail_threshold', 'batchFailBytes'],
  ['unlogged_batch_across_partitions_warn_threshold', 'batchPartitions'],
  ['partition_keys_in_select_warn_threshold', 'partitionsRead'],
  ['secondary_indexes_per_table_warn_threshold', 'indexesWritten'],
  ['materialized_views_per_table_warn_threshold', 'viewsWritten'],
] as const);
const SASI_NAMES = ['sasi_indexes_enabled', 'enable_sasi_indexes'];
const UNITS = ['B', 'KiB', 'MiB', 'GiB'];
const LIFETIME_MS = 60_000;

/** `system_views` needs a grant, so what one role read there is kept for that role alone. */
export class CassandraSettingsStore {
  readonly #byRole = new LRUCache<string, CassandraSettings>({ max: 1024, ttl: LIFETIME_MS });

  async read(session: Session, identity: Identity): Promise<CassandraSettings> {
    const key = JSON.stringify(identity);
    const known = this.#byRole.get(key);
    if (known) return known;
    const settings = settingsFrom(await readValues(session));
    this.#byRole.set(key, settings);
    return settings;
  }
}

/** Empty before Cassandra 4.0, and for a role that may not read them. */
async function readValues(session: Session): Promise<Map<string, string | undefined>> {
  const names = packElements([...THRESHOLD_NAMES.keys(), ...SASI_NAMES].map(encodeText));
  try {
    const records = await readRecords(
      session,
      'SELECT name, value FROM system_views.settings WHERE name IN ?',
      [names],
    );
    return new Map(records.map((record) => [textOf(record, 'name') ?? '', textOf(record, 'value')]));
  } catch (error) {
    if (isClusterError(error)) return new Map();
    throw error;
  }
}

export function settingsFrom(values: ReadonlyMap<string, string | undefined>): CassandraSettings {
  const thresholds = [...THRESHOLD_NAMES].flatMap(([name, threshold]) => {
    // A guardrail that is off is -1, and so does not match.
    const [, digits, unit] = /^(\d+)(B|[KMG]iB)?$/.exec(values.get(name) ?? '') ?? [];
    const value = Number(digits) * 1024 ** UNITS.indexOf(unit ?? (name.endsWith('_in_kb') ? 'KiB' : 'B'));
    return value > 0 ? [[threshold, value] as const] : [];
  });
  const sasi = SASI_NAMES.map((name) => values.get(name)).find((value) => value !== undefined);
  return {
    thresholds: Object.fromEntries(thresholds),
    sasiEnabled: sasi === undefined ? undefined : sasi === 'true',
  };
}
