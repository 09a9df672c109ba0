import { type Command, InvalidArgumentError, Option } from 'commander';
import { type Assignment, SETTINGS, wordsOf } from './settings.ts';

/** Adds a flag for each setting. The list fills as the command line is parsed. */
export function addSettingFlags(command: Command): readonly Assignment[] {
  const assignments: Assignment[] = [];
  function add(option: Option, assign: (text: string) => Omit<Assignment, 'origin'>): void {
    command.addOption(option).on(`option:${option.name()}`, (text: string | null) => {
      assignments.push({ origin: `--${option.name()}`, ...assign(text ?? 'true') });
    });
  }

  for (const [name, [kind, help]] of Object.entries(SETTINGS)) {
    if (help === undefined) continue;
    const option = new Option(`--${wordsOf(name).join('-')} ${kind.argument}`, help);
    if (name === 'upstream') option.conflicts(['init', 'nodes']);
    add(option, (text) => ({ name, text }));
  }
  for (const [flag, group, help] of [
    ['--limit', 'limits', 'a limit on clients, such as maxConnections=1000'],
    ['--set', 'engine', 'a budget or threshold, named as EXPLAIN (SETTINGS) shows it'],
  ]) {
    const option = new Option(`${flag} <name=number>`, `${help}; may be repeated`).argParser(nameAndValue);
    add(option, (pair) => {
      const [name, text] = nameAndValue(pair);
      return { name: `${group}.${name}`, text, origin: `${flag} ${name}` };
    });
  }
  add(new Option('--disable-advice <code,...>', 'advice never to give'), (text) => ({
    name: 'engine.disabledAdvice',
    text,
  }));
  return assignments;
}

function nameAndValue(pair: string): [name: string, text: string] {
  const [, name, text] = /^([\w.]+)=(.*)$/.exec(pair) ?? [];
  if (name === undefined || text === undefined) throw new InvalidArgumentError('Expected name=number.');
  return [name, text];
}
