// Rules of types that Cassandra reports as syntax errors.
import type { Literal, TypeNode } from '../ast/index.ts';
import type { Context } from './actions.ts';

const STOCK_PACKAGE = 'org.apache.cassandra.db.marshal.';
const STOCK_CLASSES = new Set(
  `Ascii Boolean Byte Bytes Composite CounterColumn Date Decimal Double Duration DynamicComposite Empty Float
   Frozen InetAddress Int32 Integer LegacyTimeUUID LexicalUUID List Long Map Reversed Set Short SimpleDate Time
   TimeUUID Timestamp Tuple UTF8 UUID User Vector`
    .split(/\s+/)
    .map((name) => `${name}Type`)
    .concat('PartitionerDefinedOrder'),
);

/** A class outside Cassandra's own package passes: only the cluster knows what is on its class path. */
export function checkedClassName(className: string, { refuse }: Context): string {
  const [, name = ''] = /^\s*([\w.+&-]*)/.exec(className) ?? [];
  const stockName = name.startsWith(STOCK_PACKAGE) ? name.slice(STOCK_PACKAGE.length) : name;
  if (className.trim() !== '' && !stockName.includes('.') && !STOCK_CLASSES.has(stockName)) {
    refuse('a type in single quotes must name a Java class, and Cassandra has none of this name');
  }
  return className;
}

export function checkedFreezable(type: TypeNode, { refuse }: Context): TypeNode {
  if (type.kind === 'native' || type.kind === 'custom') {
    refuse('frozen<> is only allowed on collections, tuples, and user-defined types');
  }
  return type;
}

/** An integer that Cassandra's parser converts at once, and that so has to fit a Java int or long. */
export function checkedInteger(literal: Literal, bits: 32 | 64, { refuse }: Context): Literal {
  const digits = literal.text.replace(/^(-?)0+(?=\d)/, '$1');
  if (digits.length > 20 || BigInt.asIntN(bits, BigInt(digits)) !== BigInt(digits)) {
    refuse(`this number does not fit in ${bits} bits`, literal.span);
  }
  return literal;
}
