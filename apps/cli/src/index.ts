import { Command, CommanderError } from 'commander';
import { demoCommand } from './demo/command.ts';
import { serveCommand } from './serve/command.ts';

const COULD_NOT_RUN = 2;

/** Runs the command line and returns its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  const program = new Command('cql-explain')
    .description('EXPLAIN and EXPLAIN ANALYZE for Apache Cassandra')
    .exitOverride();
  for (const command of [demoCommand(), serveCommand()]) program.addCommand(command.exitOverride());
  try {
    await program.parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : COULD_NOT_RUN;
    console.error(`cql-explain: ${error instanceof Error ? error.message : error}`);
    return COULD_NOT_RUN;
  }
}
