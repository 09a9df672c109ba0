import { quoteName } from '@cql-explain/grammar';
import type { Table } from '@cql-explain/planner/internal';
import type { Figure } from '@cql-explain/report';
import { roughly } from '@cql-explain/report/internal';

const MAX_LISTED = 6;

/** `a, b and c`. A long list is cut short. */
export function listed(items: readonly string[]): string {
  const shown =
    items.length > MAX_LISTED
      ? [...items.slice(0, MAX_LISTED - 1), `${items.length - MAX_LISTED + 1} more`]
      : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

/** Columns, indexes or tables, each once. */
export function named(things: readonly { readonly name: string }[]): string {
  return listed([...new Set(things.map(({ name }) => quoteName(name)))]);
}

/** `(a, b)`, or `a` alone. */
export function partitionKeyOf({ partitionKey }: Table): string {
  const names = partitionKey.map(({ name }) => quoteName(name)).join(', ');
  return partitionKey.length === 1 ? names : `(${names})`;
}

export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}

/** An estimate, marked as one. */
export function about(value: number): string {
  return `~${roughly(value)}`;
}

/** `12 rows`, `~1200 rows` or `at least 12 rows`. Undefined for an unknown figure. */
export function amount({ value, exact, low, high }: Figure, noun: string): string | undefined {
  if (value === null) return undefined;
  if (exact) return counted(value, noun);
  if (low === value && high === undefined) return `at least ${counted(Math.floor(value), noun)}`;
  return `${about(value)} ${noun}${value === 1 ? '' : 's'}`;
}

export function percent(share: number): string {
  return `${about(share * 100)}%`;
}

export function size(bytes: number, exact: boolean = true): string {
  if (exact && bytes < 1024 * 1024) return bytes % 1024 === 0 ? `${bytes / 1024} KiB` : `${bytes} bytes`;
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${about(bytes / 1024 ** power)} ${['bytes', 'KiB', 'MiB', 'GiB', 'TiB'][power]}`;
}

export function period(seconds: number): string {
  const units = [
    ['day', 86_400],
    ['hour', 3600],
    ['minute', 60],
  ] as const;
  const [unit, length] = units.find(([, each]) => seconds > 0 && seconds % each === 0) ?? ['second', 1];
  return counted(seconds / length, unit);
}

/** Joins the sentences that apply. */
export function sentences(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter((part) => typeof part === 'string' && part !== '').join(' ');
}
