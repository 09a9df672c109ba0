import { buffer } from 'node:stream/consumers';
import { Command, Option } from 'commander';
import { portNumber } from '../connection/flags.ts';
import { addConnectionOptions, connect } from '../connection/index.ts';
import { readCqlshrc } from '../connection/settings.ts';
import { decodeScript, readScript, readScriptFile } from '../input/index.ts';
import { type Script, whereAmI } from './interpreter.ts';
import { hasEntry } from './output/document-output.ts';
import { cellStyleOf, historyFileOf } from './preferences.ts';
import { converse } from './prompt/converse.ts';
import { runScript, type ScriptFlags } from './run-script.ts';
import { isExplain } from './statement-text.ts';

interface ShellFlags extends ScriptFlags {
  readonly execute?: string;
  readonly file?: string;
  readonly disableHistory?: boolean;
}

const SHELL_EXAMPLES = `
Examples:
  cql-explain shell 127.0.0.1 9042 -k shop
  cql-explain shell 127.0.0.1 9042 -e 'EXPLAIN SELECT * FROM shop.orders'
  cql-explain shell 127.0.0.1 9042 -f explains.cql --format html > report.html`;

const RUN_EXAMPLES = `
Examples:
  cql-explain run --host 127.0.0.1 'EXPLAIN SELECT * FROM shop.orders'
  cql-explain run --host 127.0.0.1 --format json 'EXPLAIN ANALYZE SELECT * FROM shop.orders WHERE customer_id = 7'`;

export function shellCommand(): Command {
  const command = new Command('shell')
    .description('a shell like cqlsh that knows EXPLAIN, for any cluster, with or without the server')
    .argument('[host]', 'as --host (default: CQLSH_HOST, cqlshrc, or 127.0.0.1)')
    .argument('[port]', 'as --port', portNumber)
    .addOption(new Option('-e, --execute <statements>', 'run these, then exit').conflicts('file'))
    .option('-f, --file <file.cql>', 'run a file, then exit; - is standard input')
    .addOption(formatOption())
    .option('--disable-history', 'neither read nor write the history file');
  return addConnectionOptions(command).addHelpText('after', SHELL_EXAMPLES).action(shell);
}

export function runCommand(): Command {
  const command = new Command('run')
    .description('run one statement, such as an EXPLAIN, and exit')
    .argument('<statement>', 'USE, CONSISTENCY or PAGING may go before it, each with a semicolon')
    .allowExcessArguments()
    .addOption(formatOption());
  return addConnectionOptions(command).addHelpText('after', RUN_EXAMPLES).action(run);
}

function formatOption(): Option {
  return new Option('--format <format>', 'of standard output').choices([
    'text',
    'json',
    'yaml',
    'xml',
    'html',
  ]);
}

async function shell(host: string | undefined, port: number | undefined, given: ShellFlags): Promise<void> {
  if ((host !== undefined && given.host !== undefined) || (port !== undefined && given.port !== undefined))
    throw new Error('The host or port is given twice, as an argument and as a flag');
  const flags = { ...given, host: host ?? given.host, port: port ?? given.port };
  const script = await scriptOf(flags);
  if (script) return runScript(script, flags, 'list');

  const { format } = flags;
  if (format === 'html') throw new Error('--format html writes one page, so it needs -e, -f or piped input');
  const cqlshrc = await readCqlshrc(flags, process.env);
  const style = cellStyleOf(cqlshrc, process.env);
  const historyFile = flags.disableHistory ? undefined : historyFileOf(cqlshrc, process.env);
  const connection = await connect(flags, undefined, cqlshrc);
  try {
    console.error(`${await whereAmI(connection)}\nPut EXPLAIN before a statement. HELP lists the commands.`);
    await converse(connection, { style, format, historyFile });
  } finally {
    connection.close();
  }
}

async function scriptOf({ execute, file }: ShellFlags): Promise<Script | undefined> {
  if (execute !== undefined) return argumentScript(execute);
  if (file !== undefined && file !== '-')
    return { text: await readScriptFile(file), files: [file], name: file };
  if (file === undefined && process.stdin.isTTY) return undefined;
  return { text: decodeScript(await buffer(process.stdin)), files: [], name: '<stdin>' };
}

/** `"$(cat file)"` brings the file's mark and line ends along. */
function argumentScript(text: string): Script {
  return { text: decodeScript(Buffer.from(text)), files: [] };
}

async function run(text: string, flags: ScriptFlags, { args }: Command): Promise<void> {
  if (args.length > 1)
    throw new Error('run takes the statement as one argument, in quotes. The node goes in --host and --port');
  const script = argumentScript(text);
  const items = [...readScript(script.text)];
  const { format = 'text' } = flags;
  if (items.length === 0) throw new Error('The statement is empty');
  const statements = items.filter((item) =>
    item.kind === 'command' ? item.name === 'DESCRIBE' || item.name === 'SOURCE' : hasEntry(item.text),
  );
  const [first] = statements;
  if (format === 'html' && !statements.some((item) => item.kind === 'command' || isExplain(item.text)))
    throw new Error('--format html shows reports. Put EXPLAIN before the statement');
  const isOne = statements.length === 1 && !(first?.kind === 'command' && first.name === 'SOURCE');
  if (format !== 'text' && format !== 'html' && !isOne)
    throw new Error(`run --format ${format} takes one statement. For several, shell -e writes a list`);
  await runScript(script, flags, 'entry');
}
