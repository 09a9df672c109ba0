import type {
  Assignment,
  InsertStatement,
  Relation,
  Term,
  UpdateStatement,
  WriteStatement,
} from '@cql-explain/grammar';
import {
  type Column,
  findTable,
  isPrimaryKey,
  type Table,
  type TombstoneCount,
} from '@cql-explain/planner/internal';
import type { Fix } from '@cql-explain/report';
import { isCollection, isMultiCell, typeToCql } from '@cql-explain/values/internal';
import type { WriteFacts } from '../facts.ts';
import { named } from '../words.ts';
import { changeEach } from './writes.ts';

export function withoutNulls(facts: WriteFacts): Fix[] {
  function change(statement: WriteStatement): WriteStatement | undefined {
    if (statement.kind !== 'insert' || statement.row.kind !== 'json')
      return leavingOut(statement, (_, value) => value.kind === 'null');
    // A null that the JSON spells out stays one under DEFAULT UNSET.
    const spelt = statement.row.json.kind === 'literal' && /:\s*null\b/.test(statement.row.json.text);
    return spelt ? undefined : { ...statement, row: { ...statement.row, omitted: 'unset' } };
  }
  return [
    {
      description:
        'Leave such columns out: bind them as unset in a prepared statement, and end INSERT JSON with DEFAULT UNSET.',
      cql: changeEach(facts, change),
      tradeoff: 'This changes the results where the row already has a value there: it is kept.',
    },
  ];
}

export function addingElements(facts: WriteFacts, counts: readonly TombstoneCount[]): Fix[] {
  const columns = counts.flatMap(({ table, column }) => table.columns.get(column ?? '') ?? []);
  const [example] = columns;
  if (!example) return [];
  const name = named([example]);
  const how = isCollection(example.type)
    ? `add elements with ${name} = ${name} + …`
    : `set single fields of ${name}`;
  return [
    {
      description: `Leave the column out or unset when it is empty, and otherwise ${how}.`,
      cql: changeEach(facts, (statement) =>
        adding(statement, findTable(facts.schema, statement.table, facts.keyspace)),
      ),
      tradeoff: 'This changes the results where the row already has elements: they are kept.',
    },
    {
      description: `If the value is always written whole, make it a frozen<${typeToCql(example.type)}>, which needs no tombstone.`,
      cql: [],
      tradeoff:
        'A type cannot be altered, so it takes a new column, whose parts cannot be changed one by one.',
    },
  ];
}

function adding(original: WriteStatement, table: Table): WriteStatement | undefined {
  const isWhole = (column: string): boolean => {
    const type = table.columns.get(column)?.type;
    return type !== undefined && isMultiCell(type);
  };
  const trimmed = leavingOut(
    original,
    (column, value) => isWhole(column) && 'elements' in value && value.elements.length === 0,
  );
  if (trimmed?.kind === 'insert' && trimmed.row.kind === 'values' && !trimmed.row.columns.some(isWhole))
    return trimmed;
  const statement = trimmed?.kind === 'insert' ? asUpdate(trimmed, table) : trimmed;
  if (statement?.kind !== 'update') return statement;
  const assignments = statement.assignments.map(
    (each): Assignment =>
      each.kind === 'set' &&
      each.target.kind === 'column' &&
      each.value.kind !== 'null' &&
      isWhole(each.target.column)
        ? { kind: 'add', column: each.target.column, value: each.value, span: each.span }
        : each,
  );
  return { ...statement, assignments };
}

/** Undefined where an UPDATE would be left with nothing to set. */
function leavingOut(
  statement: WriteStatement,
  unwanted: (column: string, value: Term) => boolean,
): WriteStatement | undefined {
  if (statement.kind === 'update') {
    const assignments = statement.assignments.filter(
      (each) => each.kind !== 'set' || !unwanted(each.target.column, each.value),
    );
    return assignments.length === 0 ? undefined : { ...statement, assignments };
  }
  if (statement.kind === 'delete' || statement.row.kind === 'json') return statement;
  const kept = pairsOf(statement).filter(({ column, value }) => !unwanted(column, value));
  return {
    ...statement,
    row: {
      ...statement.row,
      columns: kept.map(({ column }) => column),
      values: kept.map(({ value }) => value),
    },
  };
}

function asUpdate(insert: InsertStatement, table: Table): UpdateStatement | undefined {
  const { span, ttl, timestamp, row, ifNotExists } = insert;
  if (row.kind === 'json' || ifNotExists) return undefined;
  const keyNames = [...table.columns.values()].filter(isPrimaryKey).map(({ name }: Column) => name);
  const pairs = pairsOf(insert);
  return {
    kind: 'update',
    span,
    ttl,
    timestamp,
    table: insert.table,
    assignments: pairs
      .filter(({ column }) => !keyNames.includes(column))
      .map(
        ({ column, value }): Assignment => ({
          kind: 'set',
          span,
          target: { kind: 'column', column, span },
          value,
        }),
      ),
    where: pairs
      .filter(({ column }) => keyNames.includes(column))
      .map(({ column, value }): Relation => ({ kind: 'column', span, column, operator: '=', value })),
    ifExists: false,
    conditions: [],
  };
}

function pairsOf({ row }: InsertStatement): { column: string; value: Term }[] {
  return row.kind === 'json' ? [] : row.values.map((value, at) => ({ column: row.columns[at] ?? '', value }));
}
