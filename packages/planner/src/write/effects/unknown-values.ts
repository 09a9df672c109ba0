import type { CqlType } from '@cql-explain/values';
import {
  EMPTY,
  encodeBigint,
  encodeInt,
  isMultiCell,
  packElements,
  packEntries,
  packFields,
} from '@cql-explain/values/internal';
import type { PreparedTerm } from '../../terms/index.ts';
import {
  type BoundStatement,
  type BoundWrite,
  checkRequest,
  type WriteRequest,
  type WriteTarget,
} from '../bind-write.ts';
import type { Operation } from '../operations.ts';
import type { StatementPlan, WritePlan } from '../plan.ts';
import { namesWholeRows } from '../plan-statement.ts';

const OPEN = { prefix: [], inclusive: true };

/**
 * Binds stand-ins to a write whose values are missing or cannot be computed here, for `writeEffects`
 * alone. Each stand-in is set and not null, and each statement gets one row of its own partition.
 */
export function bindUnknownValues(plan: WritePlan, request: WriteRequest): BoundWrite {
  const bindings = { values: [], clock: request.clock };
  const statements = plan.statements.map((statement, at): BoundStatement => {
    const key = encodeInt(at);
    const { ttl, operations, table } = statement;
    return {
      plan: {
        ...statement,
        timestamp: undefined,
        ttl: ttl && known(ttl, encodeInt(1)),
        operations: operations.map(withStandIns),
      },
      keys: [{ components: table.partitionKey.map(() => key), key, token: 0n }],
      target: targetOf(statement),
      bindings,
      rowBindings: bindings,
      defaultTimestamp: request.timestamp,
    };
  });
  const conditional = checkRequest(plan.statements, plan.batchType, request);
  return {
    batchType: plan.batchType,
    statements,
    conditional,
    ownTimestamp: false,
    valuesUnknown: true,
    request,
  };
}

function targetOf(plan: StatementPlan): WriteTarget {
  if (namesWholeRows(plan)) return { kind: 'rows', clusterings: [plan.table.clustering.map(() => EMPTY)] };
  if (plan.restrictions.clustering.length === 0) return { kind: 'partition' };
  return { kind: 'ranges', ranges: [{ start: OPEN, end: OPEN }] };
}

function known(term: PreparedTerm, value: Buffer): PreparedTerm {
  return term.kind === 'constant' ? term : { kind: 'constant', type: term.type, value };
}

function withStandIns(operation: Operation): Operation {
  const { type } = operation.column;
  const key = type.kind === 'list' ? encodeInt(0) : EMPTY;
  switch (operation.kind) {
    case 'delete':
      return operation;
    case 'delete-element':
      return { ...operation, key: known(operation.key, key) };
    case 'set-element':
      return { ...operation, key: known(operation.key, key), value: known(operation.value, EMPTY) };
    default:
      return { ...operation, value: known(operation.value, standIn(type, operation.kind)) };
  }
}

function standIn(type: CqlType, kind: Operation['kind']): Buffer {
  if (type.kind === 'counter') return encodeBigint(1);
  if (!isMultiCell(type)) return EMPTY;
  if (type.kind === 'udt') return packFields([EMPTY]);
  return type.kind === 'map' && kind !== 'subtract' ? packEntries([[EMPTY, EMPTY]]) : packElements([EMPTY]);
}
