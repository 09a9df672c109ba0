import type { Literal, LiteralType, Marker, NullLiteral } from '@cql-explain/grammar';
import type { BoundValue, CqlType, NativeTypeName } from '@cql-explain/values';
import {
  NATIVE,
  normalizeValue,
  parseValue,
  survivesAsDouble,
  typeToCql,
} from '@cql-explain/values/internal';
import { invalid } from '../errors.ts';
import type { Bindings } from './model.ts';
import {
  type Compilation,
  type Compiled,
  cannotInferType,
  type Fit,
  type Operand,
  unknownType,
} from './operand.ts';

const ASSIGNABLE: Readonly<Record<LiteralType, readonly CqlType['kind'][]>> = {
  string: ['ascii', 'text', 'inet', 'date', 'time', 'timestamp'],
  integer: [
    'tinyint',
    'smallint',
    'int',
    'bigint',
    'varint',
    'counter',
    'float',
    'double',
    'decimal',
    'date',
    'time',
    'timestamp',
    'duration',
  ],
  float: ['float', 'double', 'decimal'],
  boolean: ['boolean'],
  duration: ['duration'],
  uuid: ['uuid', 'timeuuid'],
  hex: ['blob', 'tinyint'],
};

export function leafOperand(leaf: Literal | NullLiteral | Marker, compilation: Compilation): Operand {
  if (leaf.kind === 'literal') return literalOperand(leaf);
  return leaf.kind === 'marker' ? markerOperand(leaf, compilation) : NULL_OPERAND;
}

function literalOperand(literal: Literal): Operand {
  const text = (): string => (literal.type === 'string' ? `'${literal.text}'` : literal.text);
  return {
    text,
    exactType: unknownType,
    likelyType: () => NATIVE[preferredKind(literal)],
    fit: (type): Fit => {
      if (!accepts(type, literal)) return 'none';
      return type.kind === preferredKind(literal) ? 'exact' : 'assignable';
    },
    compile: (receiver): Compiled => {
      const { name, type } = receiver ?? cannotInferType(text());
      if (!accepts(type, literal)) {
        throw invalid(
          `Invalid ${literal.type.toUpperCase()} constant (${literal.text}) for "${name}" of type ${typeToCql(type)}`,
        );
      }
      const value = parseValue(literal.type === 'hex' ? NATIVE.blob : type, literal.text);

      return { type, evaluate: () => value };
    },
  };
}

function accepts({ kind }: CqlType, literal: Literal): boolean {
  return kind === 'custom' || kind === 'tuple' || ASSIGNABLE[literal.type].includes(kind);
}

function preferredKind({ type, text }: Literal): NativeTypeName {
  switch (type) {
    case 'string':
      return Buffer.byteLength(text) === text.length ? 'ascii' : 'text';
    case 'integer': {
      const value = BigInt(text);
      return value === BigInt.asIntN(32, value)
        ? 'int'
        : value === BigInt.asIntN(64, value)
          ? 'bigint'
          : 'varint';
    }
    case 'float':
      return survivesAsDouble(text) ? 'double' : 'decimal';
    case 'uuid':
      return text[14] === '1' ? 'timeuuid' : 'uuid';
    case 'hex':
      // Cassandra's slip: where nothing asks for a blob, 0x01 is a tinyint.
      return 'tinyint';
    default:
      return type;
  }
}

const NULL_OPERAND: Operand = {
  text: () => 'NULL',
  exactType: unknownType,
  likelyType: unknownType,
  fit: ({ kind }) => (kind === 'counter' ? 'none' : 'assignable'),
  compile: (receiver): Compiled => {
    const { type } = receiver ?? cannotInferType('NULL');
    if (type.kind === 'counter') throw invalid('Invalid null value for counter increment/decrement');
    return { type, evaluate: () => null };
  },
};

function markerOperand({ index, name }: Marker, { scope, markers }: Compilation): Operand {
  return {
    form: { kind: 'marker' },
    text: () => '?',
    exactType: unknownType,
    likelyType: unknownType,
    fit: () => 'assignable',
    compile: (receiver): Compiled => {
      const { name: receiverName, type } = receiver ?? cannotInferType('?');
      const { keyspace, table } = scope;
      scope.variables[index] = {
        index,
        name: name ?? receiverName,
        type,
        keyspace,
        table,
        receiver: receiverName,
      };
      markers.push(index);
      return { type, evaluate: ({ bindings }) => boundValue(index, type, bindings) };
    },
  };
}

export function boundValue(index: number, type: CqlType, { values }: Bindings): BoundValue {
  const value = values[index];
  if (value === undefined) throw invalid('Invalid amount of bind variables');
  return value === null || value === 'unset' ? value : normalizeValue(type, value);
}
