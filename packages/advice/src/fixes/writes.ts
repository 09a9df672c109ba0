import { type BatchStatement, markersOf, print, type WriteStatement } from '@cql-explain/grammar';
import { planWrite } from '@cql-explain/planner/internal';
import type { Fix } from '@cql-explain/report';
import type { WriteFacts } from '../facts.ts';
import { MAX_STATEMENTS, pasteable, unlessInvalid } from './statements.ts';

/** A fix does not repeat large values. */
const MAX_CHARACTERS = 2000;

/** None where they are too long or would be refused, or where markers would no longer match the bound values. */
export function spelledOut(
  statements: readonly (WriteStatement | BatchStatement)[],
  facts: WriteFacts,
): string[] {
  const { statement, schema, keyspace } = facts;
  if (
    statements.length > MAX_STATEMENTS ||
    statement.span.end - statement.span.start > MAX_CHARACTERS ||
    markersOf(statement).length > 0
  )
    return [];
  const sound = statements.every(
    (each) => print(each) !== print(statement) && unlessInvalid(() => planWrite(schema, each, keyspace)),
  );
  return sound ? statements.map((each) => pasteable(each, facts)) : [];
}

/** The statement, or its batch with this change to each part. None if the change cannot be made to one. */
export function changeEach(
  facts: WriteFacts,
  change: (statement: WriteStatement) => WriteStatement | undefined,
): string[] {
  const { statement } = facts;
  const parts = statement.kind === 'batch' ? statement.statements : [statement];
  const statements = parts.flatMap((part) => change(part) ?? []);
  if (statements.length < parts.length) return [];
  return spelledOut(statement.kind === 'batch' ? [{ ...statement, statements }] : statements, facts);
}

export function separateWrites(facts: WriteFacts): Fix {
  const { statement } = facts;
  const parts =
    statement.kind === 'batch'
      ? statement.statements.map((part) => ({ ...part, timestamp: part.timestamp ?? statement.timestamp }))
      : [];
  return {
    description:
      'Send one write for each partition, several at a time. Batch only those that share a partition.',
    cql: spelledOut(parts, facts),
    tradeoff:
      statement.kind === 'batch' && statement.type === 'logged'
        ? 'This changes the results after a failure: some writes may be applied and others not, so the application must retry them.'
        : 'The writes no longer share one timestamp, and each is retried on its own.',
  };
}
