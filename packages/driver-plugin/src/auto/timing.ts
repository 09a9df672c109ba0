import { isFunction } from '../call-styles.ts';
import type { Work } from '../statement.ts';
import type { AutoExplain } from './auto-explain.ts';

/** One of the driver's methods, bound to its client. */
export type Method = (...args: unknown[]) => unknown;

/** For a fast statement, the cost is two readings of the clock and one callback. */
function stopwatch(auto: AutoExplain, workOf: (args: unknown[]) => Work, args: unknown[]): () => void {
  const started = performance.now();
  return () => {
    const durationMs = performance.now() - started;
    if (durationMs >= auto.thresholdMs) auto.noticeSlow(workOf(args), durationMs);
  };
}

/** Times `execute` or `batch`, failed or not: a timeout is the slowest statement of all. */
export function timed(method: Method, workOf: (args: unknown[]) => Work, auto: AutoExplain): Method {
  return (...args) => {
    const stop = stopwatch(auto, workOf, args);
    const at = args.findLastIndex(isFunction);
    if (at >= 0) return method(...args.with(at, stopping(stop, args[at] as Method)));
    // A new promise, since a handler on the driver's own would hide an unhandled rejection.
    return (method(...args) as Promise<unknown>).then(
      (result) => {
        stop();
        return result;
      },
      (error: unknown) => {
        stop();
        throw error;
      },
    );
  };
}

/** Times `eachRow`, and so `stream`, until the first call of the final callback. Later pages wait for the application. */
export function timedEachRow(method: Method, workOf: (args: unknown[]) => Work, auto: AutoExplain): Method {
  return (...args) => {
    // In the full form the places decide, as `stream` passes on whatever it was given.
    const at = isFunction(args[4]) ? 3 : args.findIndex(isFunction);
    if (at < 0) return method(...args);
    const [query, params, options] = args.slice(0, at);
    const callback = args.slice(at + 1).find(isFunction);
    return method(query, params, options, args[at], stopping(stopwatch(auto, workOf, args), callback));
  };
}

function stopping(stop: () => void, callback: Method | undefined): Method {
  let stopped = false;
  return (...outcome) => {
    if (!stopped) stop();
    stopped = true;
    return callback?.(...outcome);
  };
}
