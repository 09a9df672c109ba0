import type { Paint, TextRole } from '@cql-explain/report/internal';

const CODES = {
  bold: '1',
  dim: '2',
  red: '31',
  green: '32',
  yellow: '33',
  magenta: '35',
  cyan: '36',
} as const;

type Colour = keyof typeof CODES;

export interface Palette {
  colour(colour: Colour, text: string): string;
  /** For the lines of a report. */
  readonly paint: Paint;
}

const ROLES: Readonly<Record<TextRole, Colour | undefined>> = {
  statement: 'bold',
  field: undefined,
  refused: 'red',
  note: 'dim',
  info: 'cyan',
  warning: 'yellow',
  error: 'red',
  fix: undefined,
  cql: 'green',
  tradeoff: 'dim',
};

interface Stream {
  readonly isTTY?: boolean;
}

/** Whether it understands escape sequences. */
export function isTerminal(stream: Stream, env: NodeJS.ProcessEnv = process.env): boolean {
  return stream.isTTY === true && env.TERM !== 'dumb';
}

/** Colours for a terminal without NO_COLOR. For anything else, text comes back as it is. */
export function paletteFor(stream: Stream, env: NodeJS.ProcessEnv = process.env): Palette {
  const on = isTerminal(stream, env) && !env.NO_COLOR;
  function colour(name: Colour | undefined, text: string): string {
    return on && name && text ? `\x1b[${CODES[name]}m${text}\x1b[0m` : text;
  }
  return { colour, paint: (role, text) => colour(ROLES[role], text) };
}
