import { quoteName, type WriteStatement } from '@cql-explain/grammar';
import { type Column, findTable, isPrimaryKey, planWrite } from '@cql-explain/planner/internal';
import type { WriteFacts } from './facts.ts';
import { unlessInvalid } from './fixes/statements.ts';
import type { Finding } from './rule.ts';
import { named, partitionKeyOf } from './words.ts';

type Fault = readonly [because: string, fix: string];

export function writeRefusal(facts: WriteFacts): Finding[] {
  const { refusal, statement, schema, keyspace } = facts;
  if (refusal === undefined) return [];
  const parts = statement.kind === 'batch' ? statement.statements : [statement];
  const at = parts.findIndex((part) => !unlessInvalid(() => planWrite(schema, part, keyspace)));
  const culprit = parts[at];
  const fault =
    (culprit && /key|clustering|slice|where/i.test(refusal) && keyFault(culprit, facts)) ||
    otherFault(refusal);
  const subject = culprit && statement.kind === 'batch' ? `statement ${at + 1} of this batch` : 'this';
  if (!fault)
    return [
      {
        severity: 'error',
        message: `Cassandra refuses ${subject}: ${refusal.replace(/\.?\s*$/, '.')}`,
        fixes: [],
      },
    ];
  const [because, description] = fault;
  return [
    {
      severity: 'error',
      message: `Cassandra refuses ${subject} because ${because}.`,
      fixes: [{ description, cql: [] }],
    },
  ];
}

function keyFault(statement: WriteStatement, { schema, keyspace }: WriteFacts): Fault | undefined {
  const table = unlessInvalid(() => findTable(schema, statement.table, keyspace));
  if (!table || table.view) return undefined;
  const name = quoteName(table.name);
  const columnsOf = (names: readonly string[]): Column[] =>
    names.flatMap((each) => table.columns.get(each) ?? []);
  const relations = statement.kind === 'insert' ? [] : statement.where;
  const mentioned = relations.map((relation) => ({
    columns: columnsOf(
      'column' in relation ? [relation.column] : 'columns' in relation ? relation.columns : [],
    ),
    exact:
      relation.kind === 'in' ||
      relation.kind === 'tuple-in' ||
      (relation.kind !== 'token' && 'operator' in relation && relation.operator === '='),
  }));
  if (statement.kind === 'insert' && statement.row.kind === 'json') return undefined;
  const inserted =
    statement.kind === 'insert' && statement.row.kind === 'values' ? columnsOf(statement.row.columns) : [];
  const fixed = [...inserted, ...mentioned.filter(({ exact }) => exact).flatMap(({ columns }) => columns)];
  const restricted = mentioned.flatMap(({ columns }) => columns);
  const findFirst = 'If the values are not known, SELECT the keys first, and write each row by its key.';
  const supply = (columns: readonly Column[]): string =>
    statement.kind === 'insert'
      ? `Give a value for ${named(columns)}.`
      : `Give ${named(columns)} with = or IN. ${findFirst}`;

  const assigned =
    statement.kind === 'update'
      ? columnsOf(
          statement.assignments.map((each) => (each.kind === 'set' ? each.target.column : each.column)),
        )
      : [];
  if (assigned.some(isPrimaryKey))
    return [
      `${named(assigned.filter(isPrimaryKey))} is part of the primary key of ${name}, which says where a row is kept and cannot change`,
      'Insert the row under its new key and delete the old one, in one batch.',
    ];
  const missing = table.partitionKey.filter((column) => !fixed.includes(column));
  if (missing.length > 0)
    return [
      `a write must name its partitions, and nothing fixes ${named(missing)} of the partition key ${partitionKeyOf(table)} of ${name}`,
      supply(missing),
    ];
  const strangers = restricted.filter((column) => !isPrimaryKey(column));
  if (strangers.length > 0)
    return [
      `a write finds its rows by the primary key alone, and ${named(strangers)} is not part of the key of ${name}`,
      `Take ${named(strangers)} out of the WHERE clause. To write one row only when it has that value, test it with IF.`,
    ];

  const open = table.clustering.filter((column) => !fixed.includes(column));
  const [firstOpen] = open;
  if (!firstOpen) return undefined;
  const deletesRows =
    statement.kind === 'delete' &&
    statement.targets.length === 0 &&
    !statement.ifExists &&
    statement.conditions.length === 0;
  if (!deletesRows)
    return [
      `this write must name whole rows, and nothing fixes ${named(open)} of the primary key of ${name}`,
      supply(open),
    ];
  const beyond = restricted.filter(
    ({ kind, position }) => kind === 'clustering' && position > firstOpen.position,
  );
  return beyond.length === 0
    ? undefined
    : [
        `a DELETE removes one unbroken run of rows, so it cannot pick by ${named(beyond)} while ${named([firstOpen])}, which sorts before it, is left open`,
        supply([firstOpen]),
      ];
}

function otherFault(refusal: string): Fault | undefined {
  if (/conditions cannot span multiple/i.test(refusal))
    return [
      'a batch with a condition must stay within one partition of one table',
      'Send the conditional statement alone, and the others once it reports that it was applied.',
    ];
  if (/counter/i.test(refusal) && /batch|cannot exist in the same/i.test(refusal))
    return [
      'counters cannot share a batch with other writes, or be in a logged one',
      'Put the counter updates, and nothing else, in BEGIN COUNTER BATCH.',
    ];
  return undefined;
}
