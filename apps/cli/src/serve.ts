import { startServer } from '@cql-explain/server';
import { Command, Option } from 'commander';
import { type Address, addressList, addressText, CASSANDRA_PORT, wholeNumber } from './arguments.ts';
import { addSetting, engineSettings, type Setting } from './engine-settings.ts';
import { readScriptFile } from './script-file.ts';

interface ServeFlags {
  readonly host: string;
  readonly port: number;
  readonly upstream?: readonly Address[];
  readonly init?: string;
  readonly nodes?: number;
  readonly auth?: boolean;
  readonly model?: string;
  readonly set?: readonly Setting[];
  readonly disableAdvice?: readonly string[];
}

const EXAMPLES = `
Examples:
  cql-explain serve                                        an embedded cluster, for cqlsh or any driver
  cql-explain serve --port 9043 --upstream 127.0.0.1:9042  in front of your own Cassandra`;

export function serveCommand(): Command {
  return new Command('serve')
    .description('answer EXPLAIN for any CQL client, and pass everything else on')
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option(
      '--port <port>',
      'the port to listen on; 0 picks a free one',
      wholeNumber(0, 65_535),
      CASSANDRA_PORT,
    )
    .addOption(
      new Option(
        '--upstream <host:port,...>',
        'the Cassandra nodes to stand in front of; without it, an embedded cluster',
      )
        .argParser(addressList)
        .conflicts(['init', 'nodes', 'auth']),
    )
    .option('--init <file.cql>', 'a script to run on the embedded cluster first')
    .option('--nodes <n>', 'the size of the embedded cluster (default: 3)', wholeNumber(1, 16))
    .option('--auth', 'make the embedded cluster ask for a login; the superuser is cassandra/cassandra')
    .option('--model <file>', "a file that keeps what was learnt of the cluster's speed between runs")
    .option(
      '--set <name=number>',
      'a budget or threshold, named as EXPLAIN (SETTINGS) shows it; may be repeated',
      addSetting,
    )
    .option('--disable-advice <code,...>', 'advice never to give', (text) => text.split(','))
    .addHelpText('after', EXAMPLES)
    .action(serve);
}

async function serve({ init, set = [], disableAdvice, ...flags }: ServeFlags): Promise<void> {
  const server = await startServer({
    ...flags,
    engine: engineSettings(set, disableAdvice),
    init: init === undefined ? undefined : await readScriptFile(init),
    onError: (error) => console.error(`cql-explain: ${error.message}`),
  }).catch((cause: Error) => {
    throw cause.name === 'ScriptError' ? new Error(`${init}: ${cause.message}`, { cause }) : cause;
  });
  const stopped = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  console.log(`listening on ${addressText(server)}`);
  await stopped;
  await server.close();
}
