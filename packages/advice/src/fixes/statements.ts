import {
  type ExplainableStatement,
  type Literal,
  parseCassandra,
  print,
  type Relation,
  type SelectStatement,
  type SyntaxNode,
} from '@cql-explain/grammar';
import { isSchemaStatement } from '@cql-explain/grammar/internal';
import {
  applyDdl,
  planSelect,
  type Schema,
  type SelectPlan,
  StatementError,
  type Table,
} from '@cql-explain/planner/internal';
import type { CommonFacts, SelectFacts } from '../facts.ts';

/** The longest list of statements that a fix spells out. */
export const MAX_STATEMENTS = 10;
const MAX_NAME_LENGTH = 48;
/** Several rules try the same index, and so do the statements of a script. */
const SCHEMAS_AFTER = new WeakMap<Schema, Map<string, Schema | undefined>>();

export function pasteable(statement: ExplainableStatement, { redact }: CommonFacts): string {
  return `${print(statement, { redact })};`;
}

export function integer(value: number, { span }: SyntaxNode): Literal {
  return { kind: 'literal', type: 'integer', text: String(value), span };
}

/** The schema after these statements. Undefined if Cassandra would refuse one. */
export function schemaAfter(schema: Schema, ddl: readonly string[]): Schema | undefined {
  const known = SCHEMAS_AFTER.get(schema) ?? new Map<string, Schema | undefined>();
  const key = ddl.join('\n');
  if (!known.has(key)) SCHEMAS_AFTER.set(schema, known.set(key, applied(schema, ddl)));
  return known.get(key);
}

function applied(schema: Schema, ddl: readonly string[]): Schema | undefined {
  return unlessInvalid(() =>
    ddl
      .map((cql) => parseCassandra(cql))
      .filter(isSchemaStatement)
      .reduce((before, statement) => applyDdl(before, statement, { keyspace: undefined }).schema, schema),
  );
}

/** Undefined if Cassandra would refuse it. */
export function planOf(
  statement: SelectStatement,
  { schema, keyspace }: Pick<CommonFacts, 'schema' | 'keyspace'>,
): SelectPlan | undefined {
  const verdict = unlessInvalid(() => planSelect(schema, statement, keyspace));
  return verdict?.outcome === 'planned' ? verdict.plan : undefined;
}

/** The statement with these changes, provided that Cassandra accepts it. */
export function rewritten(facts: SelectFacts, changes: Partial<SelectStatement>): string[] {
  const statement = { ...facts.statement, ...changes };
  return planOf(statement, facts) ? [pasteable(statement, facts)] : [];
}

/** One statement for each value of the IN lists. None where they are too many, or bound as one list. */
export function oneForEachValue(
  facts: SelectFacts,
  lists: readonly Relation[],
  changes: Partial<SelectStatement> = {},
): string[] {
  let wheres: (readonly Relation[])[] = [facts.statement.where];
  for (const list of lists) {
    if (list.kind !== 'in' || list.values.kind === 'marker') return [];
    const { column, span, values } = list;
    if (wheres.length * values.elements.length > MAX_STATEMENTS) return [];
    wheres = wheres.flatMap((where) =>
      values.elements.map((value) =>
        where.map(
          (each): Relation => (each === list ? { kind: 'column', column, operator: '=', value, span } : each),
        ),
      ),
    );
  }
  return [...new Set(wheres.flatMap((where) => rewritten(facts, { ...changes, where })))];
}

/** A legal name for a new table or index, that nothing in the table's keyspace has. */
export function freeName(
  { schema, nameInUse }: CommonFacts,
  table: Table,
  parts: readonly string[],
  reserved: readonly string[] = [],
): string {
  const tables = [...(schema.keyspaces.get(table.keyspace)?.tables.values() ?? [])];
  const taken = new Set([
    ...reserved,
    ...tables.flatMap((each) => [each, ...each.indexes]).map(({ name }) => name),
  ]);
  const base = [table.name, ...parts]
    .join('_')
    .replace(/\W/g, '')
    .toLowerCase()
    .slice(0, MAX_NAME_LENGTH - 3);
  let name = base;
  for (let suffix = 2; taken.has(name) || nameInUse?.(table.keyspace, name); suffix++)
    name = `${base}_${suffix}`;
  return name;
}

export function unlessInvalid<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof StatementError) return undefined;
    throw error;
  }
}
