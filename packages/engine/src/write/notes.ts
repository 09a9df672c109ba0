import type { TombstoneCause, TombstoneCount, WriteEffects } from '@cql-explain/planner/internal';

import type { Forecast } from './forecast.ts';

export const SIZE_SOURCE = "computed from the values, as Cassandra's batch thresholds count";

const CAUSES: Readonly<Record<TombstoneCause, string>> = {
  'partition-delete': 'deleting a partition',
  'range-delete': 'deleting a range of rows',
  'row-delete': 'deleting a row',
  'column-delete': 'deleting from',
  null: 'writing null to',
  'collection-overwrite': 'replacing all of',
  ttl: 'the TTL running out on',
  'default-ttl': "the table's default TTL running out on",
  'view-key-change': 'changing the key of a row',
  'view-row-delete': 'removing a row',
};

/** Where the tombstones come from, and what the report lists without being sure of it. */
export function effectNotes({ tombstones, indexes, views, bytes, exactBytes }: WriteEffects): string[] {
  const unsure = [
    ...indexes.filter(({ certain }) => !certain).map(({ index }) => `index ${index.name}`),
    ...views.filter(({ certain }) => !certain).map(({ view }) => `view ${view.name}`),
    ...(tombstones.some(({ atLeast, atMost }) => atLeast < atMost) ? ['the possible tombstones'] : []),
    ...(bytes !== undefined && !exactBytes ? ['the size'] : []),
  ];
  const unknown = bytes === undefined ? 'the values and on stored data' : 'stored data that was not read';
  return [
    ...(tombstones.length > 0 ? [`Tombstones: ${describeTombstones(tombstones)}.`] : []),
    ...(unsure.length > 0 ? [`Not certain, because it depends on ${unknown}: ${unsure.join(', ')}.`] : []),
  ];
}

function describeTombstones(tombstones: readonly TombstoneCount[]): string {
  const groups = new Map<string, [TombstoneCount, ...TombstoneCount[]]>();
  for (const count of tombstones) {
    const id = `${count.cause} ${count.table.id}`;
    const group = groups.get(id);
    groups.set(id, group ? [...group, count] : [count]);
  }
  return [...groups.values()]
    .map((group) => {
      const [{ cause, table }] = group;
      const atLeast = group.reduce((sum, count) => sum + count.atLeast, 0);
      const atMost = group.reduce((sum, count) => sum + count.atMost, 0);
      const expiry = cause === 'ttl' || cause === 'default-ttl';
      const columns = group.flatMap(({ column }) => column ?? (expiry ? 'the row' : [])).join(', ');
      const place = table.view ? `in view ${table.name}` : '';
      return [amount(atLeast, atMost), 'from', CAUSES[cause], columns, place].filter(Boolean).join(' ');
    })
    .join('; ');
}

function amount(atLeast: number, atMost: number): string {
  if (atLeast === atMost) return String(atLeast);
  if (atMost === Infinity) return atLeast === 0 ? 'possibly some' : `${atLeast} and possibly more`;
  return atLeast === 0 ? `possibly ${atMost}` : `${atLeast} and possibly up to ${atMost}`;
}

/** What the whole forecast rests on. */
export function forecastNotes({ write, effects: { total }, probed }: Forecast): string[] {
  const notes: string[] = [];
  if (write.valuesUnknown) {
    notes.push(
      'Some values are not known here. They are taken to be set; each null among them is a tombstone.',
    );
  }
  if (probed)
    notes.push('Stored rows were read beforehand to tell what changes. A write in between is not seen.');
  if (write.ownTimestamp && total.indexes.length + total.views.length > 0) {
    notes.push(
      'A deletion later than USING TIMESTAMP, which no read shows, would keep this write out of indexes and views.',
    );
  }
  if (write.statements.some(({ plan }) => plan.table.triggers.length > 0)) {
    notes.push('What the triggers add to this write is not known.');
  }
  return notes;
}
