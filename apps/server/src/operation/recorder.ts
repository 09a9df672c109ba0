import type { Observer, OwnWork } from '../observer.ts';
import type { ServerOptions } from '../options.ts';
import { createLog, describeDefect, type Log } from './log.ts';
import { createMetrics, type Metrics } from './metrics.ts';

/** Turns what happens into log entries and metrics. */
export class Recorder implements Observer {
  readonly log: Log;
  readonly #metrics: Metrics = createMetrics();
  readonly #onError: ServerOptions['onError'];
  readonly #isHeard: boolean;
  /** Since the last scrape. A counter's own `inc` is too slow for every request. */
  #relayed = 0;

  constructor({ onLog, onError }: ServerOptions) {
    this.log = createLog(onLog);
    this.#onError = onError;
    this.#isHeard = onLog !== undefined || onError !== undefined;
  }

  relayed(): void {
    this.#relayed++;
  }

  answered(work: OwnWork, milliseconds: number, error?: string): void {
    this.#metrics.answered.inc({ work, outcome: error ?? 'ok' });
    this.#metrics.answerSeconds.observe({ work }, milliseconds / 1000);
  }

  login(accepted: boolean): void {
    this.#metrics.logins.inc({ outcome: accepted ? 'accepted' : 'refused' });
    if (!accepted) this.log('login-refused');
  }

  limited(limit: string): void {
    this.#metrics.limited.inc({ limit });
    this.log('limit-reached', { limit });
  }

  malformed(): void {
    this.#metrics.malformed.inc();
    this.log('malformed-frame');
  }

  upstreamFailed(error: Error): void {
    this.#metrics.upstreamFailures.inc();
    this.log('upstream-failed', { message: error.message });
    this.#onError?.(error);
  }

  upstreamChanged(upstream: string, failure: string | undefined): void {
    this.log(failure === undefined ? 'upstream-up' : 'upstream-down', { upstream, message: failure });
  }

  upstreamChecked(upstream: string, up: boolean): void {
    this.#metrics.upstreamUp.set({ upstream }, Number(up));
  }

  defect(error: unknown): void {
    this.#metrics.defects.inc();
    this.log('defect', describeDefect(error));
    this.#onError?.(error instanceof Error ? error : new Error(String(error)));
  }

  modelFileFailed(error: Error): void {
    this.log('model-file', { message: error.message });
    if (this.#isHeard) this.#onError?.(error);
    else process.emitWarning(error);
  }

  clientConnected(client: string): void {
    this.#metrics.accepted.inc();
    this.#metrics.connections.inc();
    this.log('client-connected', { client });
  }

  clientClosed(client: string): void {
    this.#metrics.connections.dec();
    this.log('client-closed', { client });
  }

  tlsFailed(message: string): void {
    this.#metrics.tlsFailures.inc();
    this.log('tls-failed', { message });
  }

  draining(connections: number, deadlineMs: number): void {
    this.#metrics.draining.set(1);
    this.log('draining', { connections, deadlineMs });
  }

  async scrape(): Promise<{ readonly type: string; readonly body: string }> {
    const { registry, relayed } = this.#metrics;
    relayed.inc(this.#relayed);
    this.#relayed = 0;
    return { type: registry.contentType, body: await registry.metrics() };
  }
}
