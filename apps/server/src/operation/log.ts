export type LogLevel = 'debug' | 'info' | 'warn' | 'error';

const LEVELS = {
  started: 'info',
  draining: 'info',
  stopped: 'info',
  'drain-deadline': 'warn',
  'client-connected': 'debug',
  'client-closed': 'debug',
  'tls-failed': 'warn',
  'login-refused': 'warn',
  'limit-reached': 'warn',
  'malformed-frame': 'warn',
  'upstream-down': 'warn',
  'upstream-up': 'info',
  'upstream-failed': 'error',
  'model-file': 'warn',
  'no-engine-thread': 'warn',
  defect: 'error',
} as const;

type LogEvent = keyof typeof LEVELS;
type Fields = Readonly<Record<string, string | number | boolean | readonly string[] | undefined>>;

/** It never holds a statement, a value, a role's name or password, or the text of an error from the cluster. */
export interface LogEntry {
  /** ISO 8601, in UTC. */
  readonly time: string;
  readonly level: LogLevel;
  readonly event: string;
  readonly [field: string]: Fields[string];
}

export type Log = (event: LogEvent, fields?: Fields) => void;

const WINDOW_MS = 10_000;
const ENTRIES_PER_WINDOW = 20;

/** Clients can cause most events at will, so each is rationed; its next entry counts those left out. */
export function createLog(write: ((entry: LogEntry) => void) | undefined): Log {
  const windows = new Map<LogEvent, { readonly start: number; count: number }>();
  return (event, fields) => {
    if (write === undefined) return;
    const level = LEVELS[event];
    const entry = { time: new Date().toISOString(), level, event, ...fields };
    const window = windows.get(event);
    const now = performance.now();
    if (window !== undefined && now - window.start < WINDOW_MS) {
      if (++window.count <= ENTRIES_PER_WINDOW) write(entry);
      return;
    }
    if (level !== 'debug') windows.set(event, { start: now, count: 1 });
    const suppressed = (window?.count ?? 0) - ENTRIES_PER_WINDOW;
    write(suppressed > 0 ? { ...entry, suppressed } : entry);
  };
}

/** Where a defect happened. Its message stays out, since it may quote the statement that met it. */
export function describeDefect(error: unknown): Fields {
  if (!(error instanceof Error)) return { type: typeof error };
  const { stack = '', message } = error;
  // A message can have lines that look like frames. If it was changed since, there is no telling where they end.
  const header = message === '' ? '' : `: ${message}\n`;
  const start = stack.indexOf(header);
  const frames = start < 0 ? [] : (stack.slice(start + header.length).match(/(?<=^ {4}at ).*/gm) ?? []);
  // One that came from the engine's thread has its type as its name.
  return { type: error.constructor === Error ? error.name : error.constructor.name, stack: frames };
}
