import type * as ast from '../ast/index.ts';
import { DESCRIBE_TOPICS, RESERVED } from '../lexer/keywords.ts';
import { EXPLAIN_SWITCHES } from '../parser/explain-options.ts';
import { isAuthStatement, isSchemaStatement } from '../statement-groups.ts';
import { printAuthStatement, printGrant, printOf } from './auth-statements.ts';
import { clauses } from './clauses.ts';
import { printDataStatement } from './data-statements.ts';
import type { PrintOptions } from './expressions.ts';
import { printName, quoteFunctionName, quoteName, quoteString, quoteTypeName, quoteUnless } from './names.ts';
import { printSchemaStatement } from './schema-statements.ts';

/** A statement as CQL with no final semicolon. Parsing it gives the same tree, but for the spans. */
export function print(statement: ast.Statement, options: PrintOptions = {}): string {
  if (isSchemaStatement(statement)) return printSchemaStatement(statement, options);
  if (isAuthStatement(statement)) return printAuthStatement(statement, options);
  switch (statement.kind) {
    case 'use':
      return `USE ${quoteName(statement.keyspace)}`;
    case 'truncate':
      return `TRUNCATE ${printName(statement.table)}`;
    case 'describe':
      return clauses(
        'DESCRIBE',
        printDescribeTarget(statement.target),
        statement.withInternals && 'WITH INTERNALS',
      );
    case 'explain':
      return clauses(
        'EXPLAIN',
        printExplainOptions(statement.options),
        printDataStatement(statement.statement, options),
      );
    case 'grant-explain':
    case 'revoke-explain':
      return printGrant(statement, printExplainRight(statement.analyze));
    case 'list-explain-grants':
      return clauses('LIST', printExplainRight(statement.analyze), printOf(statement));
    default:
      return printDataStatement(statement, options);
  }
}

function printExplainRight(analyze: boolean): string {
  return clauses('EXECUTE ON EXPLAIN', analyze && 'ANALYZE');
}

function printExplainOptions(options: ast.ExplainOptions): string {
  const parts = [...EXPLAIN_SWITCHES]
    .filter(([, field]) => options[field] !== undefined)
    .map(([word, field]) => (options[field] ? word : `${word} OFF`));
  if (options.format) parts.push(`FORMAT ${options.format.toUpperCase()}`);
  if (options.timeoutMs !== undefined) parts.push(`TIMEOUT ${options.timeoutMs}ms`);
  for (const { text } of options.assume ?? []) parts.push(`ASSUME ${quoteString(text)}`);
  const needsParentheses = parts.some((part) => part !== 'ANALYZE' && part !== 'VERBOSE');
  return needsParentheses ? `(${parts.join(', ')})` : parts.join(' ');
}

function printDescribeTarget(target: ast.DescribeTarget): string {
  const word = target.kind.toUpperCase();
  switch (target.kind) {
    case 'schema':
      return clauses(target.full && 'FULL', word);
    case 'keyspace':
      return clauses(
        target.only && 'ONLY',
        word,
        target.keyspace !== undefined && quoteName(target.keyspace),
      );
    case 'table':
    case 'index':
      return `${word} ${printName(target.name)}`;
    case 'view':
      return `MATERIALIZED VIEW ${printName(target.name)}`;
    case 'type':
      return `${word} ${printName(target.name, quoteTypeName)}`;
    case 'function':
    case 'aggregate':
      return `${word} ${printName(target.name, quoteFunctionName)}`;
    case 'any': {
      const { keyspace, name } = target.name;
      const first = quoteUnless(
        keyspace ?? name,
        (upper) => !RESERVED.has(upper) && !DESCRIBE_TOPICS.has(upper),
      );
      return keyspace === undefined ? first : `${first}.${quoteName(name)}`;
    }
    default:
      return word;
  }
}
