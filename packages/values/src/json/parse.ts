import { ValueError } from '../errors.ts';
import { formatFloating } from '../text/floating.ts';

/** Whole numbers are bigints, since JSON.parse would round them. */
export type Json = null | boolean | string | bigint | number | Json[] | Map<string, Json>;

const MAX_DEPTH = 1000;
const TOKEN =
  /[ \t\r\n]*([[\]{}:,"]|(?:true|false|null)(?!\w)|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.]))/y;

/** Like Cassandra, reads one value and ignores what follows it. */
export function parseJson(text: string): Json {
  let offset = 0;
  const fail = (expected: string): never => {
    throw new ValueError(`Error decoding JSON string: expected ${expected} near character ${offset + 1}`);
  };
  const next = (expected: string): string => {
    TOKEN.lastIndex = offset;
    const token = TOKEN.exec(text)?.[1] ?? fail(expected);
    offset = TOKEN.lastIndex;
    return token;
  };
  const restOfString = (): string => {
    const start = offset - 1;
    while (offset < text.length && text[offset] !== '"') offset += text[offset] === '\\' ? 2 : 1;
    try {
      return String(JSON.parse(text.slice(start, ++offset)));
    } catch {
      return fail('a valid string');
    }
  };
  const items = (close: string, read: (token: string) => void): void => {
    let token = next(`a value or ${close}`);
    if (token === close) return;
    for (;;) {
      read(token);
      token = next(`a comma or ${close}`);
      if (token === close) return;
      token = token === ',' ? next('a value') : fail(`a comma or ${close}`);
    }
  };
  const value = (token: string, depth: number): Json => {
    if (depth > MAX_DEPTH) fail(`no more than ${MAX_DEPTH} levels`);
    if (token === '"') return restOfString();
    if (token === '[') {
      const array: Json[] = [];
      items(']', (first) => array.push(value(first, depth + 1)));
      return array;
    }
    if (token === '{') {
      const object = new Map<string, Json>();
      items('}', (first) => {
        const key = first === '"' ? restOfString() : fail('a name in double quotes');
        object.set(key, next('a colon') === ':' ? value(next('a value'), depth + 1) : fail('a colon'));
      });
      return object;
    }
    if (token === 'null') return null;
    if (token === 'true' || token === 'false') return token === 'true';
    if (/^-?\d+$/.test(token)) return BigInt(token);
    return /\d/.test(token) ? Number(token) : fail('a value');
  };
  const root = value(next('a value'), 0);
  const isNumber = typeof root === 'number' || typeof root === 'bigint';
  return isNumber && text.charAt(offset).trim() !== '' ? fail('a space after the number') : root;
}

/** The value as Cassandra's messages show it. */
export function showJson(json: Json): string {
  if (typeof json === 'number') return formatFloating('double', json);
  if (Array.isArray(json)) return `[${json.map(showJson).join(', ')}]`;
  if (json instanceof Map)
    return `{${[...json].map(([key, value]) => `${key}=${showJson(value)}`).join(', ')}}`;
  return String(json);
}

/** The name that Cassandra's messages give to this kind of value. */
export function jsonClass(json: Json): string {
  if (typeof json === 'bigint') {
    return json === BigInt.asIntN(32, json)
      ? 'Integer'
      : json === BigInt.asIntN(64, json)
        ? 'Long'
        : 'BigInteger';
  }
  if (typeof json === 'object') return Array.isArray(json) ? 'ArrayList' : 'LinkedHashMap';
  return typeof json === 'number' ? 'Double' : typeof json === 'string' ? 'String' : 'Boolean';
}

/** An object's keys as CQL names: lower case, unless they are in double quotes. */
export function jsonFields(object: ReadonlyMap<string, Json>): Map<string, Json> {
  const toName = (key: string): string => /^"(.*)"$/s.exec(key)?.[1] ?? key.toLowerCase();
  return new Map([...object].map(([key, value]) => [toName(key), value]));
}
