import { isTerminal } from './colours.ts';

const QUIET_MS = 500;
const REFRESH_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** While `work` takes long, keeps one line on a terminal up to date. `text` gets the seconds so far. */
export async function withStatusLine<Result>(
  stream: NodeJS.WriteStream,
  text: (seconds: number) => string,
  work: Promise<Result>,
): Promise<Result> {
  if (!isTerminal(stream)) return work;
  const started = performance.now();
  let shown = false;
  const timer = setInterval(() => {
    const elapsed = performance.now() - started;
    if (elapsed < QUIET_MS) return;
    // A line that wrapped could not be cleared.
    stream.write(CLEAR_LINE + text(elapsed / 1000).slice(0, (stream.columns || 80) - 1));
    shown = true;
  }, REFRESH_MS);
  try {
    return await work;
  } finally {
    clearInterval(timer);
    if (shown) stream.write(CLEAR_LINE);
  }
}
