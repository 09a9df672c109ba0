import type { TypeNode } from '@cql-explain/grammar';
import type { CqlType } from '@cql-explain/values';
import { subtypes, typeToCql } from '@cql-explain/values/internal';
import { resolveType } from '../schema/index.ts';
import type { TermScope } from './model.ts';

/** The type in `(type) value`, and how Cassandra spells it in column names and errors. */
export function resolveHint(node: TypeNode, scope: TermScope): { type: CqlType; spelling: string } {
  const type = resolveType(node, scope.schema.keyspaces.get(scope.keyspace));
  return { type, spelling: spell(type) };
}

/** Unlike in the schema, a UDT has its keyspace and a tuple is not called frozen. */
function spell(type: CqlType): string {
  const inner = subtypes(type).map(spell).join(', ');
  if (type.kind === 'tuple') return `tuple<${inner}>`;
  if (type.kind === 'vector') return `vector<${inner}, ${type.dimension}>`;
  if (!('frozen' in type)) return typeToCql(type);
  const plain = type.kind === 'udt' ? `${type.keyspace}.${type.name}` : `${type.kind}<${inner}>`;
  return type.frozen ? `frozen<${plain}>` : plain;
}
