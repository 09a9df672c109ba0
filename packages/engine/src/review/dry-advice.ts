import { advise, type CommonFacts, type SelectFacts, type WriteFacts } from '@cql-explain/advice/internal';
import type {
  BatchStatement,
  ExplainableStatement,
  SelectStatement,
  WriteStatement,
} from '@cql-explain/grammar';
import {
  bindUnknownValues,
  bindWrite,
  conditionalRead,
  planSelect,
  planWrite,
  type WritePlan,
  writeEffects,
} from '@cql-explain/planner/internal';
import type { Advice } from '@cql-explain/report';
import { bindSelectRequest, withValues } from '../bindings.ts';
import { unmeasured } from '../select/findings.ts';
import { failsInUserFunction, isRefusal, writeRequest } from '../write/forecast.ts';

export interface DryRequest extends Omit<CommonFacts, 'profiles' | 'troubledNodes' | 'redact'> {
  readonly pageSize: number | undefined;
}

/**
 * The advice that follows from a statement and its schema alone. Every figure that takes data is
 * unknown, so no rule that needs one fires. Throws StatementError for unknown names and ill-typed values.
 */
export function dryAdvice(statement: ExplainableStatement, { pageSize, ...given }: DryRequest): Advice[] {
  const common: CommonFacts = { ...given, redact: false, profiles: [], troubledNodes: [] };
  return advise(
    statement.kind === 'select' ? selectFacts(statement, common, pageSize) : writeFacts(statement, common),
    [],
  );
}

function selectFacts(
  statement: SelectStatement,
  common: CommonFacts,
  pageSize: number | undefined,
): SelectFacts {
  const { schema, keyspace, consistency } = common;
  const verdict = planSelect(schema, statement, keyspace);
  const plan = verdict.outcome === 'planned' ? verdict.plan : verdict.withFiltering;
  const { table, conditions, variables } = verdict.outcome === 'planned' ? verdict.plan : verdict;
  const bindings = variables.length === 0 ? withValues([]) : undefined;
  const { bound, obstacle } =
    (plan &&
      bindings &&
      unlessUserFunction(() => bindSelectRequest(plan, bindings, schema, { consistency, pageSize }))) ??
    {};
  return {
    ...common,
    kind: 'select',
    statement,
    table,
    conditions,
    refusal: verdict.outcome === 'refused' ? verdict : obstacle,
    plan,
    bound,
    bindings,
    figures: unmeasured({}).figures,
    rowsReadUnder: () => undefined,
    tombstoneAlarm: undefined,
    liveRows: undefined,
    usualPartitionRows: undefined,
  };
}

function writeFacts(statement: WriteStatement | BatchStatement, common: CommonFacts): WriteFacts {
  const facts = { ...common, kind: 'write', statement, outcomeUnknown: false } as const;
  try {
    const plan = planWrite(common.schema, statement, common.keyspace);
    return { ...facts, refusal: undefined, ...withoutStoredRows(plan, common) };
  } catch (error) {
    if (isRefusal(error)) return { ...facts, refusal: error.message, write: undefined, effects: undefined };
    throw error;
  }
}

type Blind = Pick<WriteFacts, 'write' | 'effects'>;

function withoutStoredRows(plan: WritePlan, { schema, consistency }: CommonFacts): Blind {
  const request = writeRequest(schema, { consistency });
  function withLiterals(): Blind {
    const write = bindWrite(plan, [], request);
    if (write.conditional) conditionalRead(write);
    return { write, effects: writeEffects(write, () => undefined) };
  }
  function withStandIns(): Blind {
    const write = bindUnknownValues(plan, request);
    return { write, effects: writeEffects(write, () => undefined) };
  }
  return (plan.variables.length === 0 ? unlessUserFunction(withLiterals) : undefined) ?? withStandIns();
}

function unlessUserFunction<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (failsInUserFunction(error)) return undefined;
    throw error;
  }
}
