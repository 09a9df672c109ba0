const MAX_TIMER_MS = 2 ** 31 - 1;

/** The work's result, or undefined once `deadline` (by `performance.now`) has passed. */
export function until<Result>(deadline: number, work: Promise<Result>): Promise<Result | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(
      () => resolve(undefined),
      Math.min(MAX_TIMER_MS, Math.max(0, deadline - performance.now())),
    );
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
