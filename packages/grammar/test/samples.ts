import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { CqlSyntaxError, splitScript } from '../src/index.ts';

export const STATEMENTS: readonly string[] = splitScript(
  readFileSync(new URL('statements.cql', import.meta.url), 'utf8'),
).map(({ text }) => text);

/** A tree as plain data, for comparing two spellings of one statement. */
export function withoutSpans(tree: unknown): unknown {
  return JSON.parse(JSON.stringify(tree, (key, value) => (key === 'span' ? undefined : value)));
}

/** The syntax error that `parse` throws, if any. Any other error is a fault, and passes through. */
export function syntaxErrorOf(parse: () => unknown): CqlSyntaxError | undefined {
  try {
    parse();
    return undefined;
  } catch (error) {
    if (error instanceof CqlSyntaxError) return error;
    throw error;
  }
}

const piecesOf = (text: string): string[] => text.match(/'[^']*'|"[^"]*"|[\w-]+|[<>!+]=|\.\.|\S/g) ?? [];
const VOCABULARY = [...new Set(STATEMENTS.flatMap(piecesOf))];

const pick = fc.noBias(fc.nat());
const edit = fc.record({
  kind: fc.noBias(fc.constantFrom('delete', 'insert', 'replace', 'replace', 'repeat', 'swap', 'join')),
  where: pick,
  word: pick,
});

/** Valid statements after one or two small edits, which leave some valid and most nearly so. */
export function mutants(count: number, seed: number, statements: readonly string[] = STATEMENTS): string[] {
  const plans = fc.sample(fc.tuple(pick, fc.array(edit, { minLength: 1, maxLength: 2 })), {
    seed,
    numRuns: count,
  });
  return plans.map(([which, edits]) => {
    const pieces = piecesOf(statements[which % statements.length] ?? '');
    for (const { kind, where, word } of edits) {
      const at = where % Math.max(1, pieces.length);
      const [here = '', next = ''] = pieces.slice(at);
      const other = VOCABULARY[word % VOCABULARY.length] ?? '';
      const replacement = {
        delete: [next],
        insert: [here, other, next],
        replace: [other, next],
        repeat: [here, here, next],
        swap: [next, here],
        join: [here + next],
      }[kind];
      pieces.splice(at, 2, ...replacement);
    }
    return pieces.join(' ');
  });
}
