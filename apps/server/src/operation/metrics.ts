import { Counter, Gauge, Histogram, Registry } from 'prom-client';

/** Every label's values come from the code or the configuration, never from a client. */
export interface Metrics {
  readonly registry: Registry;
  readonly connections: Gauge;
  readonly accepted: Counter;
  readonly tlsFailures: Counter;
  readonly logins: Counter<'outcome'>;
  readonly relayed: Counter;
  readonly answered: Counter<'work' | 'outcome'>;
  readonly answerSeconds: Histogram<'work'>;
  readonly limited: Counter<'limit'>;
  readonly malformed: Counter;
  readonly upstreamUp: Gauge<'upstream'>;
  readonly upstreamFailures: Counter;
  readonly defects: Counter;
  readonly draining: Gauge;
}

type Naming<Label> = { name: string; help: string; labelNames: Label[]; registers: Registry[] };

const BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];

export function createMetrics(): Metrics {
  const registry = new Registry();
  const named = <Label extends string = never>(
    name: string,
    help: string,
    ...labelNames: Label[]
  ): Naming<Label> => ({
    name: `cql_explain_${name}`,
    help,
    labelNames,
    registers: [registry],
  });
  addProcessMetrics(registry);
  return {
    registry,
    connections: new Gauge(named('connections', 'Client connections that are open')),
    accepted: new Counter(named('connections_total', 'Client connections that were opened')),
    tlsFailures: new Counter(named('tls_failures_total', 'TLS handshakes with clients that failed')),
    logins: new Counter(named('logins_total', 'Logins, by the verdict of the cluster', 'outcome')),
    relayed: new Counter(named('relayed_requests_total', 'Requests passed to the cluster unchanged')),
    answered: new Counter(
      named('answered_requests_total', 'Requests that the server answered itself', 'work', 'outcome'),
    ),
    answerSeconds: new Histogram({
      ...named('answer_duration_seconds', 'How long the server took over its own answers', 'work'),
      buckets: BUCKETS,
    }),
    limited: new Counter(named('limit_refusals_total', 'Refusals at a limit', 'limit')),
    malformed: new Counter(named('malformed_frames_total', 'Connections ended for bytes that were no frame')),
    upstreamUp: new Gauge(named('upstream_up', 'Whether an upstream address answers', 'upstream')),
    upstreamFailures: new Counter(
      named('upstream_failures_total', 'Times that the cluster could not be reached or understood'),
    ),
    defects: new Counter(named('defects_total', 'Faults in the server itself')),
    draining: new Gauge(named('draining', 'Whether the server is draining')),
  };
}

/** prom-client's default set would hook the garbage collector and the event loop for good. */
function addProcessMetrics(registry: Registry): void {
  new Gauge({
    name: 'process_resident_memory_bytes',
    help: 'Memory that the process holds',
    registers: [registry],
    collect(): void {
      this.set(process.memoryUsage.rss());
    },
  });
  new Counter({
    name: 'process_cpu_seconds_total',
    help: 'User and system time that the process has used',
    registers: [registry],
    collect(): void {
      const { user, system } = process.cpuUsage();
      this.reset();
      this.inc((user + system) / 1e6);
    },
  });
}
