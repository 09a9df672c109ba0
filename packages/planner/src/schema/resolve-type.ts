import type { TypeNode } from '@cql-explain/grammar';
import type { CqlType } from '@cql-explain/values';
import { freeze, NATIVE, typeFromClassName } from '@cql-explain/values/internal';
import { invalid } from '../errors.ts';
import type { Keyspace } from './model.ts';
import { mayBePlugin, syntaxError } from './options/properties.ts';

type TypeSource = Pick<Keyspace, 'name' | 'types'>;

/** The type that a statement names. User types come from `keyspace`. */
export function resolveType(node: TypeNode, keyspace: TypeSource | undefined): CqlType {
  return resolve(node, keyspace, false);
}

function resolve(node: TypeNode, keyspace: TypeSource | undefined, frozen: boolean): CqlType {
  switch (node.kind) {
    case 'native':
      return NATIVE[node.name];
    case 'custom':
      return resolveClass(node.className);
    case 'frozen':
      return resolve(node.type, keyspace, true);
    case 'list':
    case 'set':
      checkMember(node, node.element, frozen);
      if (node.kind === 'set' && isNative(node.element, 'duration')) {
        throw invalid(`Durations are not allowed inside sets: ${writtenType(node, frozen)}`);
      }
      return { kind: node.kind, element: resolve(node.element, keyspace, true), frozen };
    case 'map':
      checkMember(node, node.value, frozen);
      checkMember(node, node.key, frozen);
      if (isNative(node.key, 'duration')) {
        throw invalid(`Durations are not allowed as map keys: ${writtenType(node, frozen)}`);
      }
      return {
        kind: 'map',
        key: resolve(node.key, keyspace, true),
        value: resolve(node.value, keyspace, true),
        frozen,
      };
    case 'tuple':
      if (node.elements.some((element) => isNative(element, 'counter'))) {
        throw invalid('Counters are not allowed inside tuples');
      }
      return { kind: 'tuple', elements: node.elements.map((element) => resolve(element, keyspace, true)) };
    case 'vector': {
      // Cassandra leaves a vector's element as it was written.
      const element = resolve(node.element, keyspace, false);
      if (node.dimension > 0) return { kind: 'vector', element, dimension: node.dimension };
      throw invalid(`vectors may only have positive dimensions; given ${node.dimension}`);
    }
    case 'udt': {
      const { keyspace: owner = keyspace?.name, name } = node.name;
      if (keyspace && owner !== keyspace.name) {
        throw invalid(
          `Statement on keyspace ${keyspace.name} cannot refer to a user type in keyspace ${owner}; ` +
            'user types can only be used in the keyspace they are defined in',
        );
      }
      const type = keyspace?.types.get(name);
      if (!type) throw invalid(`Unknown type ${owner === undefined ? '' : `${owner}.`}${name}`);
      return frozen ? freeze(type) : type;
    }
  }
}

const MARSHAL = 'org.apache.cassandra.db.marshal';

/** The classes that ship with Cassandra and have no name in CQL. */
const UNNAMED_CLASS =
  /^org\.apache\.cassandra\.db\.marshal\.(?:(?:Dynamic)?Composite|Empty|LexicalUUID)Type\b/;

function resolveClass(written: string): CqlType {
  const className = written.replace(/\s/g, '').replace(/(?<![\w.])[A-Z]\w*(?![\w.])/g, `${MARSHAL}.$&`);
  if (className === `${MARSHAL}.DateType`) return NATIVE.timestamp;
  const type = typeFromClassName(className);
  if (type.kind !== 'custom' || UNNAMED_CLASS.test(className) || mayBePlugin(className)) return type;
  throw syntaxError(`Unable to find abstract-type class '${className}'`);
}

export function isNative(node: TypeNode, name: string): boolean {
  return node.kind === 'native' && node.name === name;
}

function checkMember(collection: TypeNode, member: TypeNode, frozen: boolean): void {
  const refuse = (what: string): Error =>
    invalid(`${what} are not allowed inside collections: ${writtenType(collection, frozen)}`);
  if (isNative(member, 'counter')) throw refuse('Counters');
  if (frozen) return;
  if (member.kind === 'udt') throw refuse('Non-frozen UDTs');
  if (member.kind === 'list' || member.kind === 'set' || member.kind === 'map') {
    throw refuse('Non-frozen collections');
  }
}

/** A type as Cassandra's messages show it before it is resolved. */
export function writtenType(node: TypeNode, frozen = false): string {
  const inner = (type: TypeNode): string => writtenType(type, frozen);
  const wrap = (text: string): string => (frozen ? `frozen<${text}>` : text);
  switch (node.kind) {
    case 'native':
      return node.name;
    case 'custom':
      return `'${node.className}'`;
    case 'frozen':
      return writtenType(node.type, true);
    case 'list':
    case 'set':
      return wrap(`${node.kind}<${inner(node.element)}>`);
    case 'map':
      return wrap(`map<${inner(node.key)}, ${inner(node.value)}>`);
    case 'tuple':
      return `tuple<${node.elements.map((element) => writtenType(element, true)).join(', ')}>`;
    case 'vector':
      return `vector<${writtenType(node.element)}, ${node.dimension}>`;
    case 'udt':
      return wrap(
        node.name.keyspace === undefined ? node.name.name : `${node.name.keyspace}.${node.name.name}`,
      );
  }
}
