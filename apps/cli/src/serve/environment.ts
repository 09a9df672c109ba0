import { type Assignment, SETTING_NAMES, wordsOf } from './settings.ts';

/** Longer than CQL_EXPLAIN_, under which Kubernetes puts variables of its own for a service of that name. */
const PREFIX = 'CQL_EXPLAIN_SERVE_';
export const CONFIG_VARIABLE: string = `${PREFIX}CONFIG`;

const NAMES = new Map(SETTING_NAMES.map((name) => [PREFIX + wordsOf(name).join('_').toUpperCase(), name]));

export function environmentAssignments(environment: NodeJS.ProcessEnv): Assignment[] {
  return Object.entries(environment)
    .filter(([variable]) => variable.startsWith(PREFIX) && variable !== CONFIG_VARIABLE)
    .map(([variable, text = '']) => ({ name: nameOf(variable), text, origin: variable }));
}

function nameOf(variable: string): string {
  const known = NAMES.get(variable);
  if (known !== undefined) return known;
  const [, group, words] = /^ENGINE_(THRESHOLDS_)?(\w+)$/.exec(variable.slice(PREFIX.length)) ?? [];
  if (words === undefined) {
    throw new Error(
      `${variable}: There is no such setting. A variable is named as its flag is: ${PREFIX}TLS_CERT for --tls-cert.`,
    );
  }
  const name = words.toLowerCase().replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  return `engine.${group ? 'thresholds.' : ''}${name}`;
}
