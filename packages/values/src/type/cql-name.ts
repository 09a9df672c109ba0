import { quoteName, quoteString } from '../text/quote.ts';
import type { CqlType } from '../types.ts';
import { subtypes } from './shapes.ts';

/** As in system_schema and error messages: `frozen<list<int>>`. */
export function typeToCql(type: CqlType): string {
  const inner = (): string => subtypes(type).map(typeToCql).join(', ');
  switch (type.kind) {
    case 'list':
    case 'set':
    case 'map':
      return frozenIf(type.frozen, `${type.kind}<${inner()}>`);
    case 'tuple':
      return frozenIf(true, `tuple<${inner()}>`);
    case 'udt':
      return frozenIf(type.frozen, quoteName(type.name));
    case 'vector':
      return `vector<${inner()}, ${type.dimension}>`;
    case 'custom':
      return quoteString(type.className);
    default:
      return type.kind;
  }
}

function frozenIf(frozen: boolean, text: string): string {
  return frozen ? `frozen<${text}>` : text;
}
