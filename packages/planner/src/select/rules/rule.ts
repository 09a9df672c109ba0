import type { Index } from '../../schema/index.ts';
import type { Access } from '../access.ts';
import type { Refusal } from '../refusal.ts';
import type { ResolvedSelect } from '../resolve-select.ts';

export interface RuleInput {
  readonly select: ResolvedSelect;
  readonly access: Access;
  /** The index that would answer ORDER BY … ANN OF. */
  readonly annIndex: Index | undefined;
  readonly allowFiltering: boolean;
  /** Also true for a virtual table, which filters without being told to. */
  readonly mayFilter: boolean;
}

/** Named for what must hold. Gives the refusal where it does not. */
export type Rule = (input: RuleInput) => Refusal | undefined;
