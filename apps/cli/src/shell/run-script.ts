import type { ReportFormat } from '@cql-explain/report';
import { type Connection, type ConnectionFlags, connect } from '../connection/index.ts';
import { readCqlshrc } from '../connection/settings.ts';
import { COULD_NOT_RUN, INTERRUPTED } from '../exit-status.ts';
import { Interpreter, type Script } from './interpreter.ts';
import type { CellStyle } from './output/cell-text.ts';
import { DocumentOutput } from './output/document-output.ts';
import type { Output } from './output/output.ts';
import { PageOutput } from './output/page-output.ts';
import { TextOutput } from './output/text-output.ts';
import { cellStyleOf } from './preferences.ts';

export interface ScriptFlags extends ConnectionFlags {
  readonly format?: ReportFormat | 'html';
}

/** Connects, runs the script and sets the exit status. `shape` is that of a JSON, YAML or XML document. */
export async function runScript(script: Script, flags: ScriptFlags, shape: 'entry' | 'list'): Promise<void> {
  const cqlshrc = await readCqlshrc(flags, process.env);
  const style = cellStyleOf(cqlshrc, process.env);
  const connection = await connect(flags, undefined, cqlshrc);
  const interrupt = new AbortController();
  const stop = (): void => interrupt.abort();
  // Once, so that a second Ctrl-C ends the process whatever it is waiting for.
  process.once('SIGINT', stop);
  try {
    const output = outputFor(flags, shape, script, connection, style);
    const interpreter = new Interpreter(connection, output, style);
    const ending = await interpreter.run(script, interrupt.signal);
    await output.finish();
    if (ending === 'stopped') process.exitCode = INTERRUPTED;
    else if (interpreter.failures > 0) process.exitCode = COULD_NOT_RUN;
  } finally {
    process.off('SIGINT', stop);
    connection.close();
  }
}

function outputFor(
  { format = 'text' }: ScriptFlags,
  shape: 'entry' | 'list',
  { files: [title] }: Script,
  { address }: Connection,
  style: CellStyle,
): Output {
  if (format === 'text') return new TextOutput(process.stdout, { style });
  if (format !== 'html') return new DocumentOutput(format, shape);
  const subtitle = `${address}, ${new Date().toISOString().slice(0, 16).replace('T', ' ')} UTC`;
  return new PageOutput({ title, subtitle }, new TextOutput(process.stderr, { style }));
}
