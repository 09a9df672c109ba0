import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import type { Address, LogEntry } from '@cql-explain/server';

const COMMAND = fileURLToPath(new URL('../../apps/cli/bin/cql-explain.js', import.meta.url));

export interface ServerProcess extends Address {
  readonly monitor: Address;
  readonly log: readonly LogEntry[];
  /** Gives the exit status, or the signal that ended the process. */
  stop(signal: NodeJS.Signals): Promise<number | string>;
}

function addressIn(text: unknown): Address {
  const [, host = '', port] = /([\d.]+):(\d+)$/.exec(String(text)) ?? [];
  return { host, port: Number(port) };
}

/** The built command, as an operator runs it. */
export async function serverProcess(...args: string[]): Promise<ServerProcess> {
  const child = spawn(process.execPath, [COMMAND, 'serve', ...args], {
    env: { CQL_EXPLAIN_SERVE_MONITOR_PORT: '0' },
  });
  const ended = once(child, 'close').then(([status, signal]) => status ?? signal);
  const log: LogEntry[] = [];
  const errors = createInterface(child.stderr).on('line', (line) =>
    log.push(line.startsWith('{') ? JSON.parse(line) : { event: 'not-json', line }),
  );
  const started = Promise.all([once(createInterface(child.stdout), 'line'), once(errors, 'line')]);
  const lines = await Promise.race([started, ended.then(() => undefined)]);
  if (lines === undefined) throw new Error(`The server did not start: ${JSON.stringify(log)}`);
  return {
    ...addressIn(lines[0][0]),
    monitor: addressIn(log[0]?.monitor),
    log,
    stop(signal) {
      child.kill(signal);
      return ended;
    },
  };
}
