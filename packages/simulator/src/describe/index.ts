import { createHash } from 'node:crypto';
import type { DescribeStatement } from '@cql-explain/grammar';
import { invalid } from '@cql-explain/planner/internal';
import { encodeInt, encodeText, NATIVE, quoteName } from '@cql-explain/values/internal';
import type { Executable, ExecutionContext, StatementResult } from '../contracts/execution.ts';
import { type Description, describeCluster } from './cluster.ts';
import type { Element } from './elements.ts';
import { definedElements, listedElements } from './targets.ts';

const DIGEST_BYTES = 16;

export function prepareDescribe(statement: DescribeStatement): Executable {
  return {
    variables: [],
    execute(context): StatementResult {
      const { columns, rows } = describe(statement, context);
      return {
        kind: 'rows',
        columns: columns.map((column) => ({ keyspace: 'system', table: 'describe', ...column })),
        ...page(rows, context),
      };
    },
  };
}

function describe({ target, withInternals }: DescribeStatement, context: ExecutionContext): Description {
  if (target.kind === 'cluster') return describeCluster(context);
  const listed = listedElements(target, context);
  const row = (element: Element): string[] => [
    quoteName(element.keyspace),
    element.type,
    quoteName(element.name),
    ...(listed ? [] : [element.cql(withInternals)]),
  ];
  const names = ['keyspace_name', 'type', 'name', ...(listed ? [] : ['create_statement'])];
  return {
    columns: names.map((name) => ({ name, type: NATIVE.text })),
    rows: (listed ?? definedElements(target, context)).map((element) => row(element).map(encodeText)),
  };
}

/** The paging state is a digest of the whole answer and a place in it, so that pages never mix two schemas. */
function page(
  rows: Description['rows'],
  { pageSize, pagingState }: ExecutionContext,
): { rows: Description['rows']; pagingState?: Buffer } {
  const hash = createHash('md5');
  for (const value of rows.flat()) hash.update(value);
  const digest = hash.digest();
  if (pagingState && pagingState.length !== DIGEST_BYTES + 4) throw invalid('Invalid paging state.');
  if (pagingState && !digest.equals(pagingState.subarray(0, DIGEST_BYTES))) {
    throw invalid(
      'The schema has changed since the previous page of the DESCRIBE statement result. Please retry the DESCRIBE statement.',
    );
  }
  const start = pagingState?.readUInt32BE(DIGEST_BYTES) ?? 0;
  const end = start + (pageSize ?? rows.length + 1);
  // As in Cassandra, a full last page is followed by an empty one.
  return {
    rows: rows.slice(start, end),
    ...(end <= rows.length && { pagingState: Buffer.concat([digest, encodeInt(end)]) }),
  };
}
