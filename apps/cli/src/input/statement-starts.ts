const OBJECT =
  'KEYSPACE|SCHEMA|TABLE|COLUMNFAMILY|INDEX|CUSTOM|MATERIALIZED|TYPE|FUNCTION|AGGREGATE|TRIGGER|ROLE|USER|OR';

/** Narrow enough that no line within a statement matches, such as a column named `source`. */
const STARTS = [
  '(?<!\\b(?:AS|GRANT|REVOKE|LIST)\\s{1,200})SELECT\\b',
  'INSERT\\s+INTO\\b',
  '(?:UPDATE|DELETE|TRUNCATE|USE|GRANT|REVOKE)\\s',
  `(?:CREATE|ALTER|DROP)\\s+(?:${OBJECT})\\s`,
  'BEGIN\\s+(?:UNLOGGED|COUNTER|BATCH)\\b',
  'EXPLAIN\\s+(?:\\(|(?:ANALY[SZ]E|VERBOSE|SELECT|INSERT|UPDATE|DELETE|BEGIN)\\b)',
  "SOURCE\\s+'",
  'COPY\\s+[\\w".]+\\s*(?:\\(|(?:FROM|TO)\\b)',
  'DESC(?:RIBE)?[ \\t]+\\w',
  '(?:TRACING|EXPAND|PAGING)\\s+(?:ON|OFF)\\b',
  '(?:SERIAL\\s+)?CONSISTENCY\\s+(?:ANY|ONE|TWO|THREE|ALL|\\w*QUORUM|LOCAL_\\w+|SERIAL)\\b',
].join('|');

/**
 * The offsets of the lines after `from` that look like the start of a statement. It goes by looks alone
 * and pays no heed to quotes, so it is for text that cannot be trusted to close them.
 */
export function* statementStarts(script: string, from: number): Generator<number> {
  const pattern = new RegExp(`^[ \\t]*(?:/\\*[^]*?(?:\\*/|(?![^]))|(?=[a-z])(${STARTS}))`, 'gim');
  pattern.lastIndex = from + 1;
  for (let match = pattern.exec(script); match; match = pattern.exec(script)) {
    if (match[1] === undefined) continue;
    yield match.index;
    pattern.lastIndex = match.index + 1;
  }
}
