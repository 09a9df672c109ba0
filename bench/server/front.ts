import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import type { ServerOptions } from '@cql-explain/server';

export interface Usage {
  readonly cpuMicroseconds: number;
  readonly residentBytes: number;
  readonly peakResidentBytes: number;
  /** Bytes of heap and buffers on each of a server's threads, after the collection that `collect` asks for. */
  readonly live: { readonly relay: number; readonly engine: number } | undefined;
  /** Whether it could take `tryBytes` at once. */
  readonly allocated: boolean;
  readonly faults: readonly string[];
}

/** A server or a bare relay, in a process of its own. */
export interface Front {
  readonly port: number;
  usage(question?: { readonly collect?: boolean; readonly tryBytes?: number }): Promise<Usage>;
  stop(): void;
}

interface FrontOptions extends Pick<ServerOptions, 'limits'> {
  /** The system's cap on all its writable memory, buffers included. */
  readonly capBytes?: number;
}

const SCRIPT = fileURLToPath(new URL('front-process.mjs', import.meta.url));

export async function startFront(
  kind: 'bare' | 'server',
  cassandraPort: number,
  { limits, capBytes }: FrontOptions = {},
): Promise<Front> {
  const settings = JSON.stringify({ kind, limits, upstream: { host: '127.0.0.1', port: cassandraPort } });
  const cap = capBytes === undefined ? '' : `ulimit -d ${capBytes / 1024} && `;
  const child = spawn(
    'sh',
    ['-c', `${cap}exec "$@"`, 'sh', process.execPath, '--expose-gc', SCRIPT, settings],
    {
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    },
  );
  const ended = new AbortController();
  child.once('exit', (code, signal) =>
    ended.abort(new Error(`The ${kind} process ended: ${signal ?? code}`)),
  );
  async function message<Message>(): Promise<Message> {
    const [received] = await once(child, 'message', { signal: ended.signal });
    return received as Message;
  }
  const { port } = await message<{ port: number }>();
  return {
    port,
    usage(question = {}): Promise<Usage> {
      ended.signal.throwIfAborted();
      child.send(question);
      return message();
    },
    stop: (): void => void child.kill(),
  };
}
