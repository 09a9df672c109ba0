import type { Marker, Relation, Selector, Term, TypeNode, ValueList } from '../ast/index.ts';
import { printName, printNames, quoteFunctionName, quoteName, quoteString, quoteTypeName } from './names.ts';

export interface PrintOptions {
  /** Prints `?` for every literal and password. */
  readonly redact?: boolean;
}

export function printType(type: TypeNode): string {
  switch (type.kind) {
    case 'native':
      return type.name;
    case 'list':
    case 'set':
      return `${type.kind}<${printType(type.element)}>`;
    case 'map':
      return `map<${printTypes([type.key, type.value])}>`;
    case 'tuple':
      return `tuple<${printTypes(type.elements)}>`;
    case 'vector':
      return `vector<${printType(type.element)}, ${type.dimension}>`;
    case 'frozen':
      return `frozen<${printType(type.type)}>`;
    case 'udt':
      return printName(type.name, quoteTypeName);
    case 'custom':
      return quoteString(type.className);
  }
}

export function printTypes(types: readonly TypeNode[]): string {
  return types.map(printType).join(', ');
}

export function printTerm(term: Term, options: PrintOptions = {}): string {
  return printExpression(term, options);
}

export function printSelector(selector: Selector, options: PrintOptions = {}): string {
  return printExpression(selector, options);
}

export function printExpressions(nodes: readonly (Term | Selector)[], options: PrintOptions): string {
  return nodes.map((node) => printExpression(node, options)).join(', ');
}

// Parentheses are tuples in the tree, so none are added for precedence.
function printExpression(node: Term | Selector, options: PrintOptions): string {
  const show = (child: Term | Selector | undefined): string => (child ? printExpression(child, options) : '');
  switch (node.kind) {
    case 'literal':
      if (options.redact) return '?';
      return node.type === 'string' ? quoteString(node.text) : node.text;
    case 'null':
      return 'NULL';
    case 'marker':
      return node.name === undefined ? '?' : `:${quoteName(node.name)}`;
    case 'list':
      return `[${printExpressions(node.elements, options)}]`;
    case 'set':
      return `{${printExpressions(node.elements, options)}}`;
    case 'tuple':
      return `(${printExpressions(node.elements, options)})`;
    case 'map':
      return `{${node.entries.map(({ key, value }) => `${show(key)}: ${show(value)}`).join(', ')}}`;
    case 'udt':
      return `{${node.fields.map(({ name, value }) => `${quoteName(name)}: ${show(value)}`).join(', ')}}`;
    case 'call':
      return `${printName(node.function, quoteFunctionName)}(${printExpressions(node.arguments, options)})`;
    case 'arithmetic':
      return `${show(node.left)} ${node.operator} ${show(node.right)}`;
    case 'negation':
      // Without the space, these would fuse with the minus into a number, a duration or a comment.
      return `-${show(node.operand).replace(/^(?=[-\dnNiIP])/, ' ')}`;
    case 'cast':
      return `CAST(${show(node.operand)} AS ${node.type})`;
    case 'type-hint':
      return `(${printType(node.type)}) ${show(node.operand)}`;
    case 'column':
      return quoteName(node.name);
    case 'field':
      return `${show(node.target)}${endsInNumber(node.target) ? ' ' : ''}.${quoteName(node.field)}`;
    case 'element':
      return `${show(node.target)}[${show(node.key)}]`;
    case 'slice':
      return `${show(node.target)}[${show(node.from)}..${show(node.to)}]`;
    case 'count-rows':
      return 'count(*)';
    case 'cell-metadata':
      return `${node.property}(${show(node.target)})`;
  }
}

/** A dot right after it would become a decimal point. */
function endsInNumber(selector: Selector): boolean {
  if (selector.kind === 'type-hint') return endsInNumber(selector.operand);
  return selector.kind === 'literal' && (selector.type === 'integer' || selector.type === 'float');
}

export function printRelation(relation: Relation, options: PrintOptions = {}): string {
  const show = (term: Term): string => printTerm(term, options);
  switch (relation.kind) {
    case 'column':
      return `${quoteName(relation.column)} ${relation.operator.toUpperCase()} ${show(relation.value)}`;
    case 'in':
      return `${quoteName(relation.column)} ${printIn(relation.values, options)}`;
    case 'element':
      return `${quoteName(relation.column)}[${show(relation.key)}] ${relation.operator} ${show(relation.value)}`;
    case 'is-not-null':
      return `${quoteName(relation.column)} IS NOT NULL`;
    case 'token':
      return `token(${printNames(relation.columns)}) ${relation.operator} ${show(relation.value)}`;
    case 'tuple':
      return `(${printNames(relation.columns)}) ${relation.operator} ${show(relation.value)}`;
    case 'tuple-in':
      return `(${printNames(relation.columns)}) ${printIn(relation.values, options)}`;
    case 'index-expression':
      return `expr(${printName(relation.index)}, ${show(relation.value)})`;
  }
}

export function printIn(values: ValueList | Marker, options: PrintOptions): string {
  return `IN ${values.kind === 'marker' ? printTerm(values) : `(${printExpressions(values.elements, options)})`}`;
}
