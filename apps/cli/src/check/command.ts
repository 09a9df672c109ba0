import type { Severity } from '@cql-explain/report';
import { renderData } from '@cql-explain/report/internal';
import { Command, Option } from 'commander';
import { wholeNumber } from '../arguments.ts';
import { addConnectionOptions, type ConnectionFlags, connect } from '../connection/index.ts';
import { paletteFor } from '../terminal/colours.ts';
import { withStatusLine } from '../terminal/status-line.ts';
import { check } from './check.ts';
import { addCodes, addSetting, type EngineFlags, engineSettings } from './engine-flags.ts';
import { readFiles } from './files.ts';
import { htmlOutput } from './output/html.ts';
import { jsonOutput } from './output/json.ts';
import { sarifOutput } from './output/sarif.ts';
import { textOutput } from './output/text.ts';
import { type CheckResult, SEVERITIES, severityCounts } from './result.ts';

const FORMATS = ['text', 'json', 'sarif', 'html'] as const;

interface CheckFlags extends ConnectionFlags, EngineFlags {
  readonly schema?: readonly string[];
  readonly format: (typeof FORMATS)[number];
  readonly failOn: Severity | 'never';
  readonly maxEstimates: number;
  readonly verbose?: boolean;
}

const FINDINGS = 1;
const NEED_A_HOST = ['port', 'username', 'password', 'ssl', 'cqlshrc', 'credentials'] as const;

const EXAMPLES = `
It exits with 0 when clean, 1 for findings and 2 when it could not run.
To silence one code for one statement, put this above it: -- cql-explain-ignore full-scan

Examples:
  cql-explain check --schema schema.cql queries.cql                 needs no cluster
  cql-explain check --schema migrations --format sarif queries.cql  for code scanning
  cql-explain check --host 127.0.0.1 -k shop queries.cql            adds estimates, and never writes`;

export function checkCommand(): Command {
  const command = new Command('check')
    .description('review the statements in .cql files before they ship')
    .argument('<files...>', 'files, folders of .cql files, or - for standard input')
    .option(
      '--schema <path>',
      'a DESCRIBE dump, or a folder of migrations; may be repeated',
      (path, earlier: readonly string[] = []) => [...earlier, path],
    )
    .addOption(new Option('--format <format>', 'the form of the output').choices(FORMATS).default('text'))
    .addOption(
      new Option('--fail-on <severity>', 'the least severity that makes it exit with 1')
        .choices([...SEVERITIES, 'never'])
        .default('info'),
    )
    .option('--disable-advice <code,...>', 'advice never to give', addCodes)
    .option(
      '--set <name=number>',
      'a budget or threshold, as EXPLAIN (SETTINGS) names it; may be repeated',
      addSetting,
    )
    .option(
      '--max-estimates <n>',
      'with --host, the most statements to estimate',
      wholeNumber(0, 1_000_000),
      500,
    )
    .option('--verbose', 'with --host, also print the estimates of statements without findings');
  return addConnectionOptions(command).addHelpText('after', EXAMPLES).action(run);
}

async function run(names: readonly string[], flags: CheckFlags): Promise<void> {
  const stray = flags.host === undefined ? NEED_A_HOST.find((flag) => flags[flag] !== undefined) : undefined;
  if (stray) throw new Error(`--${stray} needs --host, since check connects only to a cluster that you name`);
  const settings = engineSettings(flags);
  const schema = await readFiles(flags.schema ?? []);
  const checked = await readFiles(names);
  // The keyspace may be one that the files have yet to create, so the connection does not USE it.
  const cluster =
    flags.host === undefined ? undefined : await connect({ ...flags, keyspace: undefined }, settings);
  let progress = 'reading the schema';
  try {
    const checking = check({
      schema,
      checked,
      cluster,
      settings,
      keyspace: flags.keyspace?.replace(/^"(.+)"$/, '$1') ?? cluster?.keyspace,
      maxEstimates: flags.maxEstimates,
      onProgress: (done, total): void => {
        progress = `estimating ${done + 1} of ${total}`;
      },
    });
    const result = await (cluster ? withStatusLine(process.stderr, () => progress, checking) : checking);
    process.stdout.write(output(result, flags));
    if (fails(result, flags.failOn)) process.exitCode = FINDINGS;
  } finally {
    cluster?.close();
  }
}

function output(result: CheckResult, { format, verbose = false }: CheckFlags): string {
  switch (format) {
    case 'text':
      return textOutput(result, paletteFor(process.stdout).paint, verbose);
    case 'json':
      return `${renderData(jsonOutput(result), 'json')}\n`;
    case 'sarif':
      return `${renderData(sarifOutput(result), 'json')}\n`;
    case 'html':
      return htmlOutput(result);
  }
}

function fails(result: CheckResult, least: CheckFlags['failOn']): boolean {
  const counts = severityCounts(result);
  return (
    least !== 'never' && SEVERITIES.slice(0, SEVERITIES.indexOf(least) + 1).some((each) => counts[each] > 0)
  );
}
