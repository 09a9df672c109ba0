import type { EngineSettings } from '@cql-explain/engine';
import { terminalSafe } from '@cql-explain/report/internal';
import type { ConfigFile } from './config-file.ts';
import { type Connection, openConnection } from './connection.ts';
import type { ConnectionFlags } from './flags.ts';
import { askPassword } from './password-prompt.ts';
import { readCqlshrc, resolveSettings } from './settings.ts';

/**
 * Connects as cqlsh would with these flags, and asks for the password if it must. Any error is one line.
 * `engine` counts only against stock Cassandra; a server has its own settings.
 */
export async function connect(
  flags: ConnectionFlags,
  engine?: EngineSettings,
  cqlshrc?: ConfigFile,
): Promise<Connection> {
  const { env } = process;
  const settings = await resolveSettings(flags, cqlshrc ?? (await readCqlshrc(flags, env)), {
    env,
    askPassword,
    warn: (message) => console.error(`cql-explain: ${terminalSafe(message)}`),
  });
  return openConnection(settings, engine);
}
