import { describe, expect, it } from 'vitest';
import { settingsFrom } from './cassandra-settings.ts';

describe("Cassandra's settings", () => {
  it('are read with their units, and a guardrail that is off is left out', () => {
    const values = {
      tombstone_warn_threshold: '250',
      batch_size_warn_threshold: '64KiB',
      batch_size_fail_threshold: '1MiB',
      partition_keys_in_select_warn_threshold: '-1',
      materialized_views_per_table_warn_threshold: '2',
      sasi_indexes_enabled: 'false',
    };
    expect(settingsFrom(new Map(Object.entries(values)))).toEqual({
      thresholds: { tombstonesWarn: 250, batchWarnBytes: 65_536, batchFailBytes: 1_048_576, viewsWritten: 2 },
      sasiEnabled: false,
    });
  });

  it('are read under the names of 4.0', () => {
    const values = { batch_size_warn_threshold_in_kb: '8', enable_sasi_indexes: 'true' };
    expect(settingsFrom(new Map(Object.entries(values)))).toEqual({
      thresholds: { batchWarnBytes: 8192 },
      sasiEnabled: true,
    });
  });
});
