import { type Command, InvalidArgumentError } from 'commander';
import { wholeNumber } from '../arguments.ts';

/** Only what was typed. `resolveSettings` adds the environment, cqlshrc and the defaults. */
export interface ConnectionFlags {
  readonly host?: string | undefined;
  readonly port?: number | undefined;
  readonly username?: string | undefined;
  readonly password?: string | undefined;
  readonly keyspace?: string | undefined;
  readonly ssl?: boolean | undefined;
  readonly cqlshrc?: string | undefined;
  readonly credentials?: string | undefined;
  /** In seconds, like the next. */
  readonly connectTimeout?: number | undefined;
  readonly requestTimeout?: number | undefined;
}

const MAX_SECONDS = 86_400;

export const portNumber: (text: string) => number = wholeNumber(1, 65_535);

export function seconds(text: string): number {
  const value = /^\d*\.?\d+$/.test(text) ? Number(text) : Number.NaN;
  if (!(value > 0 && value <= MAX_SECONDS))
    throw new InvalidArgumentError(`Expected a number of seconds above 0, up to ${MAX_SECONDS}.`);
  return value;
}

export function addConnectionOptions(command: Command): Command {
  return command
    .option('--host <host>', 'a Cassandra node, or a cql-explain server')
    .option('--port <port>', 'its port (default: 9042)', portNumber)
    .option('-u, --username <name>', 'the role to log in as')
    .option('-p, --password <password>', 'its password; without it, the credentials file or a prompt')
    .option('-k, --keyspace <name>', 'the keyspace for tables that name none')
    .option('--ssl', "use TLS, as set up in cqlshrc's [ssl] section or by SSL_CERTFILE")
    .option('--cqlshrc <file>', 'in place of ~/.cassandra/cqlshrc')
    .option('--credentials <file>', 'in place of the credentials file beside cqlshrc')
    .option('--connect-timeout <seconds>', 'how long to wait for a connection (default: 5)', seconds)
    .option('--request-timeout <seconds>', 'how long to wait for an answer (default: 10)', seconds);
}
