import type { NumberLine } from './number-line.ts';
import { spreadOver } from './weights.ts';

/** The share of the line that each character takes at one point in a string. */
interface Alphabet {
  readonly codes: readonly number[];
  /** Where each code's share starts. The stretch before the first belongs to strings that end here. */
  readonly starts: readonly number[];
}

type Codes = readonly number[];
type AlphabetAt = (place: number, previous: number | undefined) => Alphabet;

/** More characters than this are lost in a double's precision. */
const DEPTH = 10;
const MAX_EXAMPLES = 400;
const DIGITS = [0x30, 0x39] as const;
const CLASSES = [DIGITS, [0x41, 0x5a], [0x61, 0x7a]] as const;
const ANY_BYTE = alphabetOf(new Map(Array.from({ length: 256 }, (_, code) => [code, 1])), 0);

/**
 * Places strings as an arithmetic coder would. Counting every byte alike would leave nearly all of
 * the line empty, since keys use few of the 256, and few of their pairs.
 */
export function textLine(examples: readonly Buffer[], encoding: 'utf8' | 'latin1'): NumberLine {
  const distinct = [...new Set(examples.map((value) => value.toString(encoding)))];
  const sorted = distinct.toSorted();
  const prefix = commonPrefix([...sorted.slice(0, 1), ...sorted.slice(-1)].map(codesOf));
  const strings = spreadOver(distinct, MAX_EXAMPLES).map(codesOf);
  const alphabetAt =
    encoding === 'latin1'
      ? (): Alphabet => ANY_BYTE
      : learnAlphabets(strings.map((codes) => codes.slice(prefix.length)));

  return {
    position(value: Buffer): number {
      const codes = codesOf(value.toString(encoding)).slice(prefix.length, prefix.length + DEPTH);
      let position = 0;
      let scale = 1;
      for (const [place, code] of codes.entries()) {
        const { codes: known, starts } = alphabetAt(place, codes[place - 1]);
        const found = known.findIndex((candidate) => candidate >= code);
        const start = starts[found] ?? 1;
        position += scale * start;
        if (known[found] !== code) break;
        scale *= (starts[found + 1] ?? 1) - start;
      }
      return position;
    },
    valueAt(position: number): Buffer {
      const codes: number[] = [];
      for (let rest = position; codes.length < DEPTH; ) {
        const { codes: known, starts } = alphabetAt(codes.length, codes.at(-1));
        const found = starts.findLastIndex((start) => start <= rest);
        const [code, start] = [known[found], starts[found]];
        if (code === undefined || start === undefined) break;
        codes.push(code);
        rest = (rest - start) / ((starts[found + 1] ?? 1) - start);
      }
      return Buffer.from([...prefix, ...codes].map((code) => String.fromCodePoint(code)).join(''), encoding);
    },
  };
}

function codesOf(text: string): number[] {
  return Array.from(text, (character) => character.codePointAt(0) ?? 0);
}

function commonPrefix([first = [], ...others]: readonly Codes[]): Codes {
  const differs = first.findIndex((code, place) => others.some((other) => other[place] !== code));
  return differs === -1 ? first : first.slice(0, differs);
}

/**
 * The examples come from both ends of a range, so their first characters say only which kinds of
 * character occur at a place. How likely each is follows from the rest of the text.
 */
function learnAlphabets(strings: readonly Codes[]): AlphabetAt {
  const later = strings.flatMap((codes) =>
    codes.slice(2, 64).map((code, index) => ({ code, previous: lowerCase(codes[index + 1] ?? 0) })),
  );
  const anywhere = tally(later.map(({ code }) => lowerCase(code)));
  const everywhere = tally(later.map(({ code }) => code));
  const hexadecimal = later.length > 20 && [...anywhere.keys()].every((code) => code <= 0x66);
  const learnt = new Map<number, Alphabet>();
  const byPlace = Array.from({ length: DEPTH }, (_, place) => strings.flatMap((codes) => codes[place] ?? []));
  const byPrevious = new Map<number | undefined, number[]>();
  for (const { code, previous } of later) {
    const codes = byPrevious.get(previous) ?? [];
    byPrevious.set(previous, codes);
    codes.push(code);
  }

  function learn(place: number, previous: number | undefined): Alphabet {
    const here = byPlace[place] ?? [];
    const exactly = byPrevious.get(previous) ?? [];
    const following = tally(exactly.map(lowerCase));
    const weights = new Map([...tally(here)].map(([code, count]) => [code, place === 0 ? 0.03 : count / 2]));
    for (const range of CLASSES) {
      const codes = Array.from(
        { length: hexadecimal && range !== DIGITS ? 6 : range[1] - range[0] + 1 },
        (_, index) => range[0] + index,
      );
      const seen = here.filter((code) => code >= range[0] && code <= range[1]).length;
      const weight = place === 0 ? codes.length * Math.min(1, (4 * seen) / here.length + 0.001) : seen + 0.1;
      // Digits count up evenly, whatever those at the ends of a range happen to be.
      const even = codes.map(() => 1 / codes.length);
      const common =
        range === DIGITS ? even : blend(codes, anywhere, even, place === 0 ? later.length / 2 + 1 : 20);
      const shares = range === DIGITS ? even : blend(codes, following, common, 8);
      for (const [index, code] of codes.entries()) weights.set(code, weight * (shares[index] ?? 0));
    }
    if (place > 0) {
      // A character with no room on the line would hide every string that has it, as "La " does in France.
      const mass = here.length + 1;
      for (const [code, count] of tally(exactly))
        addTo(weights, code, (0.3 * mass * count) / (exactly.length + 8));
      for (const [code, count] of everywhere) addTo(weights, code, (0.1 * mass * count) / later.length);
    }
    for (let code = 0x20; code < 0x7f; code++)
      addTo(weights, code, place === 0 ? 0.002 : (here.length + 1) / 5000);
    return alphabetOf(weights, place === 0 ? 0 : strings.filter(({ length }) => length === place).length / 5);
  }

  return (place, previous) => {
    const context = previous === undefined ? undefined : lowerCase(previous);
    const key = (context ?? -1) * DEPTH + place;
    const alphabet = learnt.get(key) ?? learn(place, context);
    learnt.set(key, alphabet);
    return alphabet;
  };
}

/** Each code's share of the counts, drawn towards `prior` as if that had been seen `strength` times. */
function blend(
  codes: Codes,
  counts: ReadonlyMap<number, number>,
  prior: readonly number[],
  strength: number,
): number[] {
  const seen = codes.map((code) => counts.get(lowerCase(code)) ?? 0);
  const total = seen.reduce((sum, count) => sum + count, strength);
  return seen.map((count, index) => (count + strength * (prior[index] ?? 0)) / total);
}

function lowerCase(code: number): number {
  return code >= 0x41 && code <= 0x5a ? code + 0x20 : code;
}

function tally(codes: Codes): Map<number, number> {
  const counts = new Map<number, number>();
  for (const code of codes) addTo(counts, code, 1);
  return counts;
}

function addTo(amounts: Map<number, number>, code: number, amount: number): void {
  amounts.set(code, (amounts.get(code) ?? 0) + amount);
}

function alphabetOf(weights: ReadonlyMap<number, number>, endWeight: number): Alphabet {
  const sorted = [...weights].sort(([a], [b]) => a - b);
  const total = sorted.reduce((sum, [, weight]) => sum + weight, endWeight);
  let used = endWeight;
  const starts = sorted.map(([, weight]) => {
    used += weight;
    return (used - weight) / total;
  });
  return { codes: sorted.map(([code]) => code), starts };
}
