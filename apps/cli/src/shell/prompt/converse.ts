import { terminalSafe } from '@cql-explain/report/internal';
import type { Connection } from '../../connection/index.ts';
import { isIncomplete } from '../../input/index.ts';
import { Interpreter } from '../interpreter.ts';
import { type TextOptions, TextOutput } from '../output/text-output.ts';
import type { Settings } from '../settings.ts';
import { complete } from './completion.ts';
import { History } from './history.ts';
import { type Completer, Keyboard } from './keyboard.ts';
import { schemaNames } from './schema-names.ts';

export interface PromptOptions extends Pick<TextOptions, 'style' | 'format'> {
  readonly historyFile?: string | undefined;
  readonly settings?: Settings | undefined;
}

/** Prompts and runs until EXIT or Ctrl-D. Standard input has to be a terminal. */
export async function converse(connection: Connection, options: PromptOptions): Promise<void> {
  const { stdin, stdout, stderr } = process;
  const screen = stdout.isTTY ? stdout : stderr;
  const history = new History(options.historyFile, (message) => console.error(terminalSafe(message)));
  const keyboard = new Keyboard(stdin, screen);
  const more = stdout.isTTY ? (): Promise<boolean> => keyboard.askForMore() : undefined;
  const output = new TextOutput(stdout, { ...options, more });
  const interpreter = new Interpreter(connection, output, options.style, options.settings);
  let typed = '';
  const completer: Completer = (before, after, signal) =>
    // A Tab that cannot reach the cluster offers nothing. The next statement says why.
    complete(typed + before, after, schemaNames(connection, signal)).catch(() => [[], '']);
  try {
    for (;;) {
      const answer = await keyboard.readLine(
        promptOf(connection, typed !== ''),
        history.newestFirst,
        completer,
      );
      if (answer === 'end') {
        screen.write(typed === '' ? '\n' : '\nThe last statement was not finished, and did not run.\n');
        return;
      }
      const text = answer === 'interrupt' ? '' : `${typed}${answer.line}\n`;
      typed = isIncomplete(text) ? text : '';
      if (typed !== '') continue;
      history.add(text);
      const ending = await keyboard.interruptible((signal) => interpreter.run({ text, files: [] }, signal));
      if (ending === 'exit') return;
    }
  } finally {
    keyboard.close();
  }
}

function promptOf({ role, keyspace }: Connection, continued: boolean): string {
  const prompt = terminalSafe(`${role ? `${role}@` : ''}cql${keyspace ? `:${keyspace}` : ''}> `);
  return continued ? '... '.padStart(prompt.length) : prompt;
}
