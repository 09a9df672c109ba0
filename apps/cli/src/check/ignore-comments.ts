import { ADVICE_CODES } from '@cql-explain/engine/internal';
import { type Position, positionAt } from '@cql-explain/grammar';
import { didYouMean } from './findings.ts';
import { CHECK_CODES, type PlacedFinding } from './result.ts';

/** What the comments on one statement ask for. */
export interface Ignored {
  readonly codes: Set<string>;
  readonly faults: PlacedFinding[];
}

interface Stretch extends Position {
  readonly text: string;
}

const KEYWORD = 'cql-explain-ignore';
const KNOWN_CODES: readonly string[] = [...ADVICE_CODES, ...CHECK_CODES];
const QUOTED_OR_COMMENT = /'[^']*'|"[^"]*"|\$\$.*?\$\$|(?:--|\/\/)([^\n]*)|\/\*(.*?)\*\//gs;
/** The codes, and then perhaps a reason after a colon or a dash. */
const DIRECTIVE = /^[\s*]*cql-explain[-: ]+ignore(?![\w-]):?[ \t]*([^\n:]*?)(?::|\s[-–—]+\s|\n|$)/i;

/**
 * Reads `-- cql-explain-ignore code, code: reason`. It belongs to the statement that it stands in, or
 * that ends on its line, or else to the next one. The result has one more element, for comments that
 * no statement follows.
 */
export function readIgnoreComments(script: string, statements: readonly Stretch[]): (Ignored | undefined)[] {
  const all = new Array<Ignored | undefined>(statements.length + 1).fill(undefined);
  if (!/cql-explain/i.test(script)) return all;

  function read(from: Position, end: number, ownerOf: (at: Position) => number): void {
    let at = from;
    for (const match of script.slice(from.offset, end).matchAll(QUOTED_OR_COMMENT)) {
      const written = DIRECTIVE.exec(match[1] ?? match[2] ?? '')?.[1];
      if (written === undefined) continue;
      at = positionAt(script, from.offset + match.index, at);
      const owner = ownerOf(at);
      const ignored = all[owner] ?? { codes: new Set(), faults: [] };
      all[owner] = ignored;
      const codes = written.split(/[\s,]+/).filter((code) => code !== '');
      for (const code of codes) ignored.codes.add(code);
      for (const message of complaints(codes, owner < statements.length))
        ignored.faults.push({ code: 'bad-ignore', severity: 'warning', message, fixes: [], at });
    }
  }

  let gap = positionAt(script, 0);
  for (let next = 0; next <= statements.length; next++) {
    const statement = statements[next];
    const { line } = gap;
    const trails = (at: Position): boolean => next > 0 && at.line === line && at.line !== statement?.line;
    read(gap, statement?.offset ?? script.length, (at) => (trails(at) ? next - 1 : next));
    if (!statement) break;
    gap = positionAt(script, statement.offset + statement.text.length, statement);
    read(statement, gap.offset, () => next);
  }
  return all;
}

function complaints(codes: readonly string[], hasStatement: boolean): string[] {
  if (!hasStatement) return ['No statement follows this comment, so it silences nothing.'];
  if (codes.length === 0) return [`Name the code to silence, as in: -- ${KEYWORD} full-scan`];
  const unknown = codes.find((code) => !KNOWN_CODES.includes(code));
  if (unknown === undefined) return [];
  const hint =
    didYouMean(unknown, KNOWN_CODES) ?? `A reason goes after a colon: -- ${KEYWORD} full-scan: few rows`;
  return [`There is no code "${unknown}" to silence. ${hint}`];
}
