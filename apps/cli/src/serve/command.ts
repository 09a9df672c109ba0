import type { LogEntry, RunningServer } from '@cql-explain/server';
import { formatAddress } from '@cql-explain/server/internal';
import { Command } from 'commander';
import { readInitScript } from '../input/index.ts';
import { CONFIG_VARIABLE, environmentAssignments } from './environment.ts';
import { addSettingFlags } from './flags.ts';
import { serverOptions } from './server-options.ts';
import { LOG_LEVELS, resolveSettings, type Settings } from './settings.ts';

const AFTER = `
A setting can also be a key of the file (tls.cert) or a variable (CQL_EXPLAIN_SERVE_TLS_CERT).
Flags win over variables, and variables over the file.

Examples:
  cql-explain serve                                        an embedded cluster, for cqlsh or any driver
  cql-explain serve --port 9043 --upstream 127.0.0.1:9042  in front of your own Cassandra`;

export function serveCommand(): Command {
  const command = new Command('serve')
    .description('answer EXPLAIN for any CQL client, and pass everything else on')
    .option('--config <file.yaml>', 'a file of settings')
    .addHelpText('after', AFTER);
  const flags = addSettingFlags(command);
  return command.action(async ({ config = process.env[CONFIG_VARIABLE] }: { config?: string }) => {
    const { fileAssignments } = await import('./config-file.ts');
    const file = config === undefined ? [] : await fileAssignments(config);
    await serve(resolveSettings([...file, ...environmentAssignments(process.env), ...flags]));
  });
}

async function serve(settings: Settings): Promise<void> {
  // Loaded only now, so that the other commands start without it.
  const { startServer } = await import('@cql-explain/server');
  const onLog = logWriter(settings.logLevel ?? 'info');
  const script = settings.init === undefined ? undefined : await readInitScript(settings.init);
  const server = await startServer({ ...serverOptions(settings), init: script?.text, onLog }).catch(
    (cause: Error) => {
      throw script && cause.name === 'ScriptError'
        ? new Error(script.locate(cause.message), { cause })
        : cause;
    },
  );
  for (const message of script?.warnings ?? []) {
    onLog({ time: new Date().toISOString(), level: 'warn', event: 'init-script', message });
  }
  const stopped = stopOnSignal(server);
  console.log(`listening on ${formatAddress(server)}`);
  await stopped;
}

function logWriter(least: LogEntry['level']): (entry: LogEntry) => void {
  // Clients are still served when whoever read the log has gone.
  process.stderr.on('error', () => undefined);
  return (entry) => {
    if (LOG_LEVELS.indexOf(entry.level) >= LOG_LEVELS.indexOf(least)) {
      process.stderr.write(`${JSON.stringify(entry)}\n`);
    }
  };
}

/** The first signal drains. A second ends the wait, and the model is still saved. */
function stopOnSignal(server: RunningServer): Promise<void> {
  return new Promise((resolve) => {
    let signals = 0;
    const stop = (): void => resolve(signals++ === 0 ? server.drain() : server.close());
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
}
