import { terminalSafe } from '@cql-explain/report/internal';
import { Command, CommanderError } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { checkCommand } from './check/command.ts';
import { reasonOf } from './connection/reason.ts';
import { demoCommand } from './demo/command.ts';
import { COULD_NOT_RUN, OUTPUT_CLOSED } from './exit-status.ts';
import { serveCommand } from './serve/command.ts';
import { runCommand, shellCommand } from './shell/command.ts';

/** Runs the command line and returns its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  const program = new Command('cql-explain')
    .description('EXPLAIN and EXPLAIN ANALYZE for Apache Cassandra')
    .version(manifest.version)
    .configureOutput({ outputError: (text, write) => write(`${oneLine(text)}\n`) })
    .exitOverride()
    .hook('preAction', (_, command) => {
      // A server outlives the reader of its log.
      if (command.name() !== 'serve') endWithTheOutput();
    });
  for (const command of [demoCommand(), shellCommand(), runCommand(), checkCommand(), serveCommand()])
    program.addCommand(command.configureOutput(program.configureOutput()).exitOverride());
  try {
    await program.parseAsync(args, { from: 'user' });
    return Number(process.exitCode ?? 0);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : COULD_NOT_RUN;
    console.error(`cql-explain: ${oneLine(error instanceof Error ? error.message : String(error))}`);
    return COULD_NOT_RUN;
  }
}

function oneLine(message: string): string {
  return terminalSafe(message.trim().replaceAll('\n', ' '));
}

/** Once `head` has had enough, other tools end without a word. A full disk is worth one. */
function endWithTheOutput(): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code === 'EPIPE') process.exit(OUTPUT_CLOSED);
      if (stream === process.stdout)
        console.error(`cql-explain: Cannot write the output: ${reasonOf(error)}`);
      process.exit(COULD_NOT_RUN);
    });
  }
}
