import cassandra from 'cassandra-driver';

/** Every request that a client has had answered, seen through the driver's own hook. */
export class Recorder extends cassandra.tracker.RequestTracker {
  readonly sent: { host: string; query: string }[] = [];
  shutdowns = 0;

  onSuccess(host: cassandra.Host, query: unknown) {
    this.sent.push({ host: host.address, query: typeof query === 'string' ? query : 'a batch' });
  }

  onError(host: cassandra.Host, query: unknown) {
    this.onSuccess(host, query);
  }

  shutdown() {
    this.shutdowns++;
  }
}
