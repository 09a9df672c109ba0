import { quoteName } from '@cql-explain/grammar';
import { isLocalSystemKeyspace } from '@cql-explain/planner/internal';
import type { Fix } from '@cql-explain/report';
import type { SelectFacts } from '../facts.ts';
import { keyedTable } from '../fixes/keyed-table.ts';
import { integer, rewritten } from '../fixes/statements.ts';
import { reaches, readAgainstReturned, severityByRows } from '../reading.ts';
import type { Finding } from '../rule.ts';
import { amount, named, partitionKeyOf, sentences } from '../words.ts';

const SUGGESTED_LIMIT = 100;

export function fullScan(facts: SelectFacts): Finding[] {
  const { plan, bound, table, refusal, figures, thresholds } = facts;
  if (
    plan?.type !== 'full scan' ||
    refusal ||
    bound?.empty ||
    table.virtual ||
    isLocalSystemKeyspace(table.keyspace)
  )
    return [];
  const tested = plan.conditions.flatMap(({ columns }) => columns);
  const limitStopsIt = tested.length === 0 && !plan.aggregate;
  if (
    limitStopsIt &&
    plan.limit &&
    (bound?.limit ?? 0) <= thresholds.manyRows &&
    (!bound || bound.limit !== undefined)
  )
    return [];

  const name = quoteName(table.name);
  return [
    {
      severity: severityByRows(facts),
      message: sentences(
        `This scans all of ${name}, in every token range, because nothing fixes its partition key ${partitionKeyOf(table)}.`,
        tested.length > 0 && `Each row is read first, and only then tested on ${named(tested)}.`,
        readAgainstReturned(facts),
        reaches(figures.pages, 2) && `The result takes ${amount(figures.pages, 'page')}.`,
        plan.limit && !limitStopsIt
          ? 'LIMIT caps the rows returned, not the rows read.'
          : 'The cost grows with the table.',
      ),
      fixes: [
        ...keyedTable(facts),
        nameThePartition(facts),
        ...(limitStopsIt ? lookAtAFew(facts) : []),
        ...(tested.length === 0 ? [splitByToken(facts)] : []),
      ],
    },
  ];
}

function nameThePartition({ table }: SelectFacts): Fix {
  return {
    description: `Give ${named(table.partitionKey)} with = or IN, if the application knows which it wants.`,
    cql: [],
    tradeoff: 'This changes the results: only rows of those partitions are returned.',
  };
}

function lookAtAFew(facts: SelectFacts): Fix[] {
  const limit = Math.min(SUGGESTED_LIMIT, Math.ceil(facts.thresholds.manyRows));
  return [
    {
      description: 'Add a small LIMIT, if a look at some rows is enough.',
      cql: rewritten(facts, { limit: integer(limit, facts.statement) }),
      tradeoff: 'This changes the results: it returns only the first rows, in no useful order.',
    },
  ];
}

function splitByToken({ table }: SelectFacts): Fix {
  const token = `token(${table.partitionKey.map(({ name }) => quoteName(name)).join(', ')})`;
  return {
    description: `If every row is needed, read it in pieces with ${token} > ? AND ${token} <= ?, away from user requests.`,
    cql: [],
    tradeoff: 'The total work is the same, but each piece is short and can be retried alone.',
  };
}
