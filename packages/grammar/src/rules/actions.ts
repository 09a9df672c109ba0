// What the .ne files build their nodes with. cql.ne says how a rule's symbols become its parts.
import type nearley from 'nearley';
import type * as ast from '../ast/index.ts';
import type { WrittenExplain, WrittenOption } from '../parser/explain-options.ts';

/** The values of a rule's symbols, which nearley leaves untyped. */
type Parts = Parameters<nearley.Postprocessor>[0];

export interface Context {
  /** Of all that the rule matched. */
  readonly span: ast.Span;
  readonly nextMarkerIndex: () => number;
  /** Throws a syntax error, by default at the start of the rule. */
  readonly refuse: (reason: string, where?: ast.Span) => never;
}

type Action<Result> = (parts: Parts) => (context: Context) => Result;

type AnyNode =
  | ast.Statement
  | ast.Assignment
  | ast.ClusteringOrder
  | ast.ColumnDefinition
  | ast.ColumnMask
  | ast.ColumnPath
  | ast.Condition
  | ast.DescribeTarget
  | ast.IndexTarget
  | ast.InsertJson
  | ast.InsertValues
  | ast.OptionMap
  | ast.Ordering
  | ast.PrimaryKey
  | ast.Property
  | ast.QualifiedName
  | ast.Relation
  | ast.Renaming
  | ast.ResourceNode
  | ast.ResultColumn
  | ast.Selector
  | ast.TableChange
  | ast.Term
  | ast.TypeChange
  | ast.TypedName
  | ast.TypeNode
  | ast.ValueList
  | WrittenExplain
  | WrittenOption;

/** A node that still lacks its span. */
export type Draft<Node = AnyNode> = Node extends unknown ? Omit<Node, 'span'> : never;

/** An action that needs its context. */
export function withContext<Result>(build: (parts: Parts, context: Context) => Result): Action<Result> {
  return (parts) => (context) => build(parts, context);
}

/** An action that builds a node: it gains the rule's span, and loses the fields that are undefined. */
export function node(build: (parts: Parts, context: Context) => Draft): Action<ast.SyntaxNode> {
  return withContext((parts, context) => {
    const draft: Readonly<Record<string, unknown>> = build(parts, context);
    const fields: Record<string, unknown> = {};
    for (const key in draft) if (draft[key] !== undefined) fields[key] = draft[key];
    return Object.assign(fields, { span: context.span });
  });
}

/** For `list -> item`. */
export const first = ([item]: Parts): unknown[] => [item];

/** For `list -> list "," item`. nearley's `:*` and `:+` would copy the list at each item. */
export function append([list, item]: Parts): unknown[] {
  list.push(item);
  return list;
}

/** For a rule that matches nothing and stands for an empty list. */
export const none = (): unknown[] => [];

/** A `-` or a `(type)`, before its operand is known. */
type Prefix = ast.SyntaxNode & ({ kind: 'negation' } | { kind: 'type-hint'; type: ast.TypeNode });

/** For `prefixes operand`. Right recursion would say the same, but takes nearley quadratic time. */
export const applyPrefixes: Action<unknown> = withContext(([prefixes, operand], { span: { end } }) =>
  prefixes.reduceRight(
    (inner: unknown, prefix: Prefix) => ({ ...prefix, operand: inner, span: { ...prefix.span, end } }),
    operand,
  ),
);
