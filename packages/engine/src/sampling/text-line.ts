import type { NumberLine } from './number-line.ts';

/** The share of the line that each character takes at one place in a string. */
interface Alphabet {
  readonly codes: readonly number[];
  /** Where each code's share starts. The stretch before the first belongs to strings that end here. */
  readonly starts: readonly number[];
}

/** More characters than this are lost in a double's precision. */
const DEPTH = 12;
const CLASSES: readonly (readonly [first: number, last: number])[] = [
  [0x30, 0x39],
  [0x41, 0x5a],
  [0x61, 0x7a],
];

/**
 * Places strings as an arithmetic coder would. Counting every byte alike would leave nearly all of
 * the line empty, since keys use few of the 256.
 */
export function textLine(examples: readonly Buffer[], encoding: 'utf8' | 'latin1'): NumberLine {
  const strings = examples.map((value) => codesOf(value, encoding));
  const prefix = commonPrefix(strings);
  const alphabets = Array.from({ length: DEPTH }, (_, place) =>
    encoding === 'latin1'
      ? alphabetOf(new Map(Array.from({ length: 256 }, (_unused, code) => [code, 1])), 0)
      : learnAlphabet(strings, prefix.length + place, place === 0),
  );

  return {
    position(value: Buffer): number {
      const codes = codesOf(value, encoding).slice(prefix.length);
      let position = 0;
      let scale = 1;
      for (const [place, { codes: known, starts }] of alphabets.entries()) {
        const code = codes[place];
        if (code === undefined) break;
        const found = known.findIndex((candidate) => candidate >= code);
        const start = starts[found] ?? 1;
        position += scale * start;
        if (known[found] !== code) break;
        scale *= (starts[found + 1] ?? 1) - start;
      }
      return position;
    },
    valueAt(position: number): Buffer {
      const codes = [...prefix];
      let rest = position;
      for (const { codes: known, starts } of alphabets) {
        const found = starts.findLastIndex((start) => start <= rest);
        const [code, start] = [known[found], starts[found]];
        if (code === undefined || start === undefined) break;
        codes.push(code);
        rest = (rest - start) / ((starts[found + 1] ?? 1) - start);
      }
      return Buffer.from(codes.map((code) => String.fromCodePoint(code)).join(''), encoding);
    },
  };
}

function codesOf(value: Buffer, encoding: 'utf8' | 'latin1'): number[] {
  return Array.from(value.toString(encoding), (character) => character.codePointAt(0) ?? 0);
}

function commonPrefix([first = [], ...others]: readonly (readonly number[])[]): readonly number[] {
  const differs = first.findIndex((code, place) => others.some((other) => other[place] !== code));
  return differs === -1 ? first : first.slice(0, differs);
}

/**
 * The examples come from both ends of a range, so their first characters say only which kinds of
 * character occur. Later characters follow the frequencies of the whole text.
 */
function learnAlphabet(strings: readonly (readonly number[])[], place: number, first: boolean): Alphabet {
  const here = strings.flatMap((codes) => codes[place] ?? []);
  const later = strings.flatMap((codes) => codes.slice(first ? place + 1 : place, place + DEPTH));
  const weights = new Map<number, number>();
  for (const [low, high] of CLASSES) {
    const seen = here.filter((code) => code >= low && code <= high).length;
    const usage = later.filter((code) => code >= low && code <= high);
    const hexadecimal = usage.length > 20 && low > 0x39 && usage.every((code) => code < low + 6);
    const size = hexadecimal ? 6 : high - low + 1;
    const classWeight = first ? size * Math.min(1, (seen / here.length) * 4 + 0.001) : seen + 0.1;
    for (let code = low; code < low + size; code++) {
      const frequency = first
        ? 1 / size
        : (usage.filter((used) => used === code).length + 2) / (usage.length + 2 * size);
      weights.set(code, classWeight * frequency);
    }
  }
  for (const code of here) {
    if (CLASSES.some(([low, high]) => code >= low && code <= high && weights.has(code))) continue;
    weights.set(code, first ? 0.05 : (weights.get(code) ?? 0) + 1);
  }
  return alphabetOf(weights, first ? 0 : strings.filter(({ length }) => length === place).length * 0.2);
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
