import { ProtocolError } from '../protocol-error.ts';

/** Names and the numbers that stand for them on the wire. */
export interface CodeTable<Name extends string> {
  code(name: Name): number;
  name(code: number): Name;
}

export function codeTable<Name extends string>(
  what: string,
  codes: Readonly<Record<Name, number>>,
): CodeTable<Name> {
  const byName = new Map(Object.entries(codes) as [Name, number][]);
  const byCode = new Map([...byName].map(([name, code]) => [code, name]));
  const unknown = (key: string | number): never => {
    throw new ProtocolError(`Unknown ${what} ${key}`);
  };
  return {
    code: (name: Name): number => byName.get(name) ?? unknown(name),
    name: (code: number): Name => byCode.get(code) ?? unknown(code),
  };
}

/** Packs flags into a bit field; the first is bit 0. */
export function packFlags(...flags: readonly boolean[]): number {
  return flags.reduce((bits, flag, index) => (flag ? bits | (1 << index) : bits), 0);
}
