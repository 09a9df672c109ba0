export type NameKind = 'keyspace' | 'table' | 'column' | 'other';

/** Why Cassandra would not accept a statement, where no advice explains it. */
export type Fault =
  | { readonly kind: 'invalid'; readonly message: string }
  | {
      readonly kind: 'unknown-name';
      readonly message: string;
      readonly what: NameKind;
      /** Undefined where a keyspace is needed and none is named. */
      readonly name: string | undefined;
      /** The names that exist in its place. */
      readonly known: readonly string[];
    };

/** Cassandra gives all of these one error code, so only its words tell them apart. */
const UNKNOWN_NAMES: readonly (readonly [NameKind, RegExp])[] = [
  ['keyspace', /^No keyspace has been specified/],
  ['keyspace', /^keyspace '?(.+?)'? does(?: not|n't) exist/is],
  ['table', /^(?:base )?table '?(?:\w+\.)?(.+?)'? does(?: not|n't) exist/is],
  ['column', /^Undefined column name (.+) in table/s],
  [
    'column',
    /^(?:Unknown column|Column(?: with name)?) '?(.+?)'? (?:referenced|was not found|doesn't exist)/s,
  ],
  ['other', /^Unknown (?:type|function|field) '?(?:\w+\.)?([^\s']+)/],
  ['other', /^(?:Index|Type|Materialized view) '?(?:\w+\.)?(.+?)'? doesn't exist/s],
];

export function faultOf(message: string, namesOf: (what: NameKind) => readonly string[]): Fault {
  for (const [what, pattern] of UNKNOWN_NAMES) {
    const match = pattern.exec(message);
    if (match) return { kind: 'unknown-name', message, what, name: match[1], known: namesOf(what) };
  }
  return { kind: 'invalid', message };
}
