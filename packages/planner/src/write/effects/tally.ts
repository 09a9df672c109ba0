import type { Index, Table } from '../../schema/index.ts';
import type { TombstoneCause } from '../mutation.ts';
import type { TombstoneCount, WriteEffects } from './effects.ts';

export type Fact =
  | { readonly kind: 'index'; readonly table: Table; readonly index: Index }
  | { readonly kind: 'view'; readonly table: Table }
  | {
      readonly kind: 'tombstone';
      readonly table: Table;
      readonly cause: TombstoneCause;
      readonly column: string | undefined;
    };

/** How often something happens, as far as that is known. */
export interface Count {
  readonly fact: Fact;
  readonly atLeast: number;
  readonly atMost: number;
}

export function once(fact: Fact): Count {
  return { fact, atLeast: 1, atMost: 1 };
}

export function anyNumberOf({ fact }: Count): Count {
  return { fact, atLeast: 0, atMost: Infinity };
}

export function isCertain({ atLeast, atMost }: Count): boolean {
  return atLeast === atMost;
}

function idOf(fact: Fact): string {
  const detail =
    fact.kind === 'index'
      ? fact.index.name
      : fact.kind === 'view'
        ? ''
        : `${fact.cause} ${fact.column ?? ''}`;
  return `${fact.kind} ${fact.table.id} ${detail}`;
}

function summed(counts: readonly Count[]): Map<string, Count> {
  const sums = new Map<string, Count>();
  for (const { fact, atLeast, atMost } of counts) {
    const id = idOf(fact);
    const sum = sums.get(id);
    sums.set(id, { fact, atLeast: atLeast + (sum?.atLeast ?? 0), atMost: atMost + (sum?.atMost ?? 0) });
  }
  return sums;
}

/** The bounds that hold whichever of the alternatives is the true one. */
export function oneOf(alternatives: readonly (readonly Count[])[]): Count[] {
  const sums = alternatives.map(summed);
  return [...new Map(sums.flatMap((sum) => [...sum]))].map(([id, { fact }]) => ({
    fact,
    atLeast: Math.min(...sums.map((sum) => sum.get(id)?.atLeast ?? 0)),
    atMost: Math.max(...sums.map((sum) => sum.get(id)?.atMost ?? 0)),
  }));
}

export function tally(counts: readonly Count[]): Pick<WriteEffects, 'indexes' | 'views' | 'tombstones'> {
  const sums = [...summed(counts).values()];
  return {
    indexes: sums
      .flatMap(({ fact, atLeast }) =>
        fact.kind === 'index' ? { table: fact.table, index: fact.index, certain: atLeast > 0 } : [],
      )
      .sort((a, b) => byName(a.index, b.index)),
    views: sums
      .flatMap(({ fact, atLeast }) =>
        fact.kind === 'view' ? { view: fact.table, certain: atLeast > 0 } : [],
      )
      .sort((a, b) => byName(a.view, b.view)),
    tombstones: sums.flatMap(({ fact, atLeast, atMost }): TombstoneCount[] =>
      fact.kind === 'tombstone'
        ? [{ cause: fact.cause, table: fact.table, column: fact.column, atLeast, atMost }]
        : [],
    ),
  };
}

function byName(a: { readonly name: string }, b: { readonly name: string }): number {
  return Number(a.name > b.name) - Number(a.name < b.name);
}
