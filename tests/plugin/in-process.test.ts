import { expectNoAdvice, explainQueries, withExplain } from '@cql-explain/driver-plugin';
import { createSimulator, type SimulatorOptions } from '@cql-explain/simulator';
import cassandra from 'cassandra-driver';
import { describe, expect, onTestFinished, test } from 'vitest';
import { connect } from '../support/cassandra.ts';
import { PATIENT_ENGINE } from '../support/explain.ts';
import { Recorder } from './recorder.ts';

const { consistencies, responseErrorCodes: codes } = cassandra.types;

async function cluster(options: SimulatorOptions, script = '') {
  const simulator = createSimulator(options);
  simulator.load(`
    CREATE KEYSPACE k WITH replication = {'class': 'SimpleStrategy', 'replication_factor': ${options.nodes}};
    CREATE TABLE k.t (id int PRIMARY KEY, seen list<int>);
    CREATE TABLE k.secret (id int PRIMARY KEY);
    ${script}`);
  const address = await simulator.listen();
  onTestFinished(() => simulator.close());
  async function open(clientOptions: Partial<cassandra.ClientOptions> = {}) {
    const client = await connect(address, clientOptions);
    onTestFinished(() => client.shutdown());
    return withExplain(client, { engine: PATIENT_ENGINE });
  }
  return { simulator, address, open };
}

describe('who the caller is', () => {
  const READER =
    "CREATE ROLE reader WITH LOGIN = true AND PASSWORD = 'secret'; GRANT SELECT ON k.t TO reader;";

  test.each(['cql_explain', 'cql_explain_analyze'])('no grant is needed until %s exists', async (marker) => {
    const { simulator, open } = await cluster({ nodes: 1, auth: true }, READER);
    const reader = await open({ authProvider: new cassandra.auth.PlainTextAuthProvider('reader', 'secret') });
    const both = ['EXPLAIN', 'EXPLAIN ANALYZE'];
    for (const prefix of both) {
      expect((await reader.execute(`${prefix} SELECT * FROM k.t`)).explain?.kind).toBe('select');
      await expect(reader.execute(`${prefix} SELECT * FROM k.secret`)).rejects.toThrow(
        'no SELECT permission',
      );
    }
    simulator.load(`CREATE ROLE ${marker}`);
    for (const prefix of both)
      await expect(reader.execute(`${prefix} SELECT * FROM k.t`)).rejects.toThrow('no EXECUTE permission');
  });

  test.each([undefined, { username: 'nobody', password: 'unused' }])(
    'a cluster without login is open, with credentials %o',
    async (credentials) => {
      const client = await (await cluster({ nodes: 1 })).open({ credentials });
      expect((await client.execute('EXPLAIN SELECT * FROM k.t')).explain?.kind).toBe('select');
    },
  );

  test('a login that names no role is denied', async () => {
    class Opaque extends cassandra.auth.AuthProvider {
      newAuthenticator = () =>
        new cassandra.auth.PlainTextAuthProvider('cassandra', 'cassandra').newAuthenticator();
    }
    const client = await (await cluster({ nodes: 1, auth: true })).open({ authProvider: new Opaque() });
    await expect(client.execute('EXPLAIN SELECT * FROM k.t')).rejects.toMatchObject({
      code: codes.unauthorized,
    });
  });
});

describe('on three nodes', () => {
  test('one EXPLAIN uses one coordinator, which the application may choose', async () => {
    const requestTracker = new Recorder();
    const client = await (await cluster({ nodes: 3 })).open({ requestTracker });
    async function coordinators(options = {}) {
      requestTracker.sent.length = 0;
      await client.execute('EXPLAIN ANALYZE SELECT * FROM k.t', [], options);
      return [...new Set(requestTracker.sent.map(({ host }) => host))];
    }
    await coordinators();
    expect(await coordinators()).toHaveLength(1);
    for (const host of client.hosts.values()) expect(await coordinators({ host })).toEqual([host.address]);
  });

  test('a write is sent once, though the policies would retry it and race it', async () => {
    class Insistent extends cassandra.policies.retry.RetryPolicy {
      onWriteTimeout = (info: { nbRetry: number }) =>
        info.nbRetry < 2 ? this.retryResult(consistencies.all, true) : this.rethrowResult();
    }
    const { simulator, open } = await cluster({ nodes: 3, timeoutMs: 50 });
    const speculativeExecution =
      new cassandra.policies.speculativeExecution.ConstantSpeculativeExecutionPolicy(0, 2);
    const client = await open({
      queryOptions: { isIdempotent: true },
      policies: { retry: new Insistent(), speculativeExecution },
    });
    const host = client.hosts.values().find(({ address }) => address.startsWith('127.0.0.1:'));
    simulator.setNode(3, { delayMs: 200 });
    await expect(
      client.execute('EXPLAIN (ANALYZE, ADVICE OFF) UPDATE k.t SET seen = seen + [1] WHERE id = 1', [], {
        consistency: consistencies.all,
        host,
      }),
    ).rejects.toMatchObject({
      code: codes.writeTimeout,
      writeType: 'SIMPLE',
      message: expect.stringContaining('The outcome is unknown'),
      explain: { mode: 'actual', kind: 'update' },
    });
    simulator.setNode(3, { delayMs: 0 });
    expect((await client.execute('SELECT seen FROM k.t', [], { host })).first().seen).toEqual([1]);
  });
});

test("with no node to ask, the error is the driver's own and not a denial", async () => {
  const client = await (await cluster({ nodes: 1, auth: true })).open();
  await client.execute('EXPLAIN SELECT * FROM k.t');
  await client.shutdown();
  await expect(client.execute('EXPLAIN SELECT * FROM k.t')).rejects.toBeInstanceOf(
    cassandra.errors.NoHostAvailableError,
  );
});

test('data that failed a probe is left alone, though the driver hides whether tombstones did it', async () => {
  const client = await connect((await cluster({ nodes: 1 })).address);
  const execute = client.execute.bind(client);
  let probes = 0;
  client.execute = (query: string, ...rest: []) => {
    if (!/^SELECT .* FROM "?k"?\."?t\b/.test(query)) return execute(query, ...rest);
    probes++;
    return Promise.reject(
      new cassandra.errors.ResponseError(codes.readFailure, 'Server failure during read query'),
    );
  };
  onTestFinished(() => client.shutdown());
  const explain = withExplain(client, { engine: PATIENT_ENGINE }).execute;
  const first = await explain('EXPLAIN SELECT * FROM k.t');
  expect([first.explain?.complete, probes]).toEqual([false, 1]);
  await explain('EXPLAIN SELECT * FROM k.t');
  expect(probes).toBe(1);
});

describe('bad input', () => {
  const unconnected = (options = {}) =>
    new cassandra.Client({ contactPoints: ['127.0.0.1:1'], localDataCenter: 'datacenter1', ...options });
  const onReport = () => {};

  test.each([
    [null, 'must be an object'],
    [{ automatic: {} }, 'Unknown option "automatic"'],
    [{ auto: true }, '"auto" must be an object'],
    [{ auto: { onReport } }, '"auto.thresholdMs" must be a number'],
    [{ auto: { thresholdMs: '5', onReport } }, '"auto.thresholdMs" must be a number'],
    [{ auto: { thresholdMs: 5 } }, '"auto.onReport" must be a function'],
    [{ auto: { thresholdMs: 5, onReport, intervalMs: -1 } }, '"auto.intervalMs"'],
    [{ auto: { thresholdMs: 5, onReport, redact: 'no' } }, '"auto.redact"'],
    [{ auto: { thresholdMs: 5, onReport, analyze: true } }, 'Unknown option "auto.analyze"'],
    [{ engine: { maxProbes: 0 } }, '"maxProbes"'],
  ])('%o is refused, and the client left alone', (options, message) => {
    const client = unconnected();
    expect(() => withExplain(client, options)).toThrow(message);
    expect(client.execute).toBe(cassandra.Client.prototype.execute);
  });

  test('a wrong client is refused', async () => {
    expect(() => withExplain({})).toThrow('takes a Client');
    expect(() => withExplain(withExplain(unconnected()))).toThrow('already');
    expect(() => withExplain(unconnected({ protocolOptions: { maxVersion: 3 } }))).toThrow('maxVersion');
    await expect(explainQueries(unconnected(), onReport)).rejects.toThrow('withExplain first');
  });

  test('the helpers name a wrong option, and a check of nothing fails', async () => {
    const client = withExplain(unconnected());
    await expect(explainQueries(client, onReport, { analyse: true })).rejects.toThrow('"analyse"');
    await expect(expectNoAdvice(client, onReport, { codes: ['ful-scan'] })).rejects.toThrow(
      /"codes".*ful-scan/s,
    );
    await expect(expectNoAdvice(client, onReport)).rejects.toThrow('nothing was checked');
  });
});
