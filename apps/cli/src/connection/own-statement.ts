import { CqlSyntaxError, type ExplainOptions, leadingKeywords, parse } from '@cql-explain/grammar';

/** EXPLAIN, or a statement about the right to it. Stock Cassandra knows neither. */
export interface OwnStatement {
  readonly options: ExplainOptions;
  /** The text of the statement that is explained. */
  readonly subject?: string;
}

export function ownStatement(cql: string): OwnStatement | undefined {
  const [first = ''] = leadingKeywords(cql, 1);
  if (!/^(EXPLAIN|GRANT|REVOKE|LIST)$/.test(first)) return undefined;
  try {
    const tree = parse(cql);
    if (tree.kind === 'explain') {
      const { start, end } = tree.statement.span;
      return { options: tree.options, subject: cql.slice(start, end) };
    }
    return tree.kind.includes('explain') ? { options: {} } : undefined;
  } catch (error) {
    if (!(error instanceof CqlSyntaxError)) throw error;
    // Whoever runs it says what is wrong with it.
    return first === 'EXPLAIN' ? { options: {} } : undefined;
  }
}
