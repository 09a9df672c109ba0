import cassandra, { type Client } from 'cassandra-driver';
import type { ExplainClient, PluginOptions } from './api.ts';
import { AutoExplain } from './auto/auto-explain.ts';
import { type Method, timed, timedEachRow } from './auto/timing.ts';
import { eachRow, promiseOrCallback, type Run, stream } from './call-styles.ts';
import { optionsOf, PROTOCOL_VERSION } from './driver.ts';
import { Explainer, explainers } from './explainer.ts';
import { checkPluginOptions } from './options.ts';
import { batchOf, isOwn, statementOf, type Work } from './statement.ts';

/**
 * Teaches the client EXPLAIN, and returns that same client. It sends nothing until the first EXPLAIN.
 * Throws a TypeError that names a wrong option.
 */
export function withExplain<Base extends Client>(
  client: Base,
  options: PluginOptions = {},
): ExplainClient<Base> {
  checkClient(client);
  checkPluginOptions(options);
  const explainer = new Explainer(client, options.engine);
  const auto = options.auto && new AutoExplain(explainer, options.auto);
  const run: Run = (statement) => explainer.run(statement);
  const original = (name: 'execute' | 'eachRow' | 'stream' | 'batch' | 'shutdown'): Method =>
    (client[name] as Method).bind(client);

  function ordinary(method: Method, workOf: (args: unknown[]) => Work, time: typeof timed): Method {
    const send = auto ? time(method, workOf, auto) : method;
    const { watchers } = explainer;
    return (...args) => {
      if (watchers.size > 0) for (const watch of watchers) watch(workOf(args));
      return send(...args);
    };
  }
  function route(own: (args: unknown[]) => unknown, other: Method): Method {
    return (...args) => (isOwn(args[0]) ? own(args) : other(...args));
  }

  const shutdown = original('shutdown');
  const methods: Record<string, Method> = {
    execute: route(
      (args) => promiseOrCallback(run(statementOf(args)), args),
      ordinary(original('execute'), statementOf, timed),
    ),
    eachRow: route(
      (args) => eachRow(run, args, explainer.defaults.autoPage),
      ordinary(original('eachRow'), statementOf, timedEachRow),
    ),
    // The driver's `stream` calls `eachRow`, where it is watched and timed.
    stream: route((args) => stream(run, args), original('stream')),
    batch: ordinary(original('batch'), batchOf, timed),
    shutdown(...args): unknown {
      auto?.dropAll();
      return shutdown(...args);
    },
  };
  for (const [name, value] of Object.entries(methods)) {
    Object.defineProperty(client, name, { value, writable: true, configurable: true });
  }
  explainers.set(client, explainer);
  return client as ExplainClient<Base>;
}

function checkClient(client: Client): void {
  if (!(client instanceof cassandra.Client)) {
    throw new TypeError(
      'withExplain takes a Client of cassandra-driver, from the same installed copy that the plugin finds',
    );
  }
  if (explainers.has(client)) throw new TypeError('This client was already given to withExplain');
  const maxVersion = optionsOf(client).protocolOptions?.maxVersion;
  if (maxVersion && maxVersion < PROTOCOL_VERSION) {
    throw new TypeError(
      `The client's option "protocolOptions.maxVersion" must be at least ${PROTOCOL_VERSION}, not ${maxVersion}`,
    );
  }
}
