import type { Fault } from '@cql-explain/engine/internal';
import { type Position, positionAt, quoteName } from '@cql-explain/grammar';
import type { Fix } from '@cql-explain/report';
import { distance } from 'fastest-levenshtein';
import type { ParsedStatement } from '../input/parse-script.ts';
import type { CHECK_CODES, PlacedFinding } from './result.ts';

const LONGEST_COMPARED = 100;

export function errorAt(
  at: Position,
  code: (typeof CHECK_CODES)[number],
  reason: string,
  fix?: string,
): PlacedFinding {
  const message = reason
    .replace(/^[a-z]+ /, (word) => word.charAt(0).toUpperCase() + word.slice(1))
    .trimEnd();
  const fixes: Fix[] = fix === undefined ? [] : [{ description: fix, cql: [] }];
  const { offset, line, column } = at;
  return {
    code,
    severity: 'error',
    message: /[.?]$/.test(message) ? message : `${message}.`,
    fixes,
    at: { offset, line, column },
  };
}

export function faultFinding(
  fault: Fault,
  item: ParsedStatement,
  script: string,
  offline: boolean,
): PlacedFinding {
  if (fault.kind === 'invalid') return errorAt(item, 'invalid-statement', fault.message);
  const { what, name, known, message } = fault;
  if (name === undefined) return errorAt(item, 'unknown-name', message, 'Name the keyspace with -k.');
  const at = positionAt(script, item.offset + placeOf(name, item.text), item);
  const unseen = offline && (what === 'keyspace' || what === 'table');
  const fix =
    didYouMean(name, known, quoteName) ??
    (unseen
      ? `Pass the file that defines it with --schema${what === 'keyspace' ? ` (and -k ${name}, if that file names no keyspace)` : ''}, or name a cluster with --host.`
      : undefined);
  return errorAt(at, 'unknown-name', message, fix);
}

/** Where the name first stands as a whole word outside strings and comments, or else the start. */
function placeOf(name: string, statement: string): number {
  for (const { 0: token, index } of statement.matchAll(/'[^']*'|(?:--|\/\/).*|"[^"]*"|\w+/g)) {
    if (token.toLowerCase() === name || token === name || token === `"${name}"`) return index;
  }
  return 0;
}

export function didYouMean(
  name: string,
  known: readonly string[],
  spell: (name: string) => string = String,
): string | undefined {
  if (name.length > LONGEST_COMPARED) return undefined;
  const written = name.replaceAll('"', '').toLowerCase();
  const [nearest] = known
    .filter((other) => other !== name)
    .map((other) => ({ other, edits: distance(written, other.toLowerCase()) }))
    .filter(({ edits }) => edits <= Math.min(2, written.length / 2))
    .sort((a, b) => a.edits - b.edits);
  return nearest && `Did you mean ${spell(nearest.other)}?`;
}
