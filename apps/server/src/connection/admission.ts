import { Traffic } from '../explain/traffic.ts';
import type { Limits } from '../limits.ts';
import { PreparedStatements } from '../routing/prepared-statements.ts';
import { MemoryBudget } from './memory-budget.ts';

/** The limits, and how much of each is taken by all connections together. */
export interface Admission {
  readonly limits: Limits;
  readonly prepared: PreparedStatements;
  readonly memory: MemoryBudget;
  readonly traffic: Traffic;
  readonly running: { explains: number; analyzes: number };
}

export function admission(limits: Limits): Admission {
  return {
    limits,
    prepared: new PreparedStatements(limits.maxPreparedExplains),
    memory: new MemoryBudget(limits.maxBufferedBytes),
    traffic: new Traffic(),
    running: { explains: 0, analyzes: 0 },
  };
}
