import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';

export const ROOT = resolve(import.meta.dirname, '../..');

/** An empty npm project outside the checkout. */
export function emptyProject() {
  const folder = mkdtempSync(join(tmpdir(), 'cql-explain-install-'));
  writeFileSync(join(folder, 'package.json'), '{ "name": "application", "private": true }');
  // Nothing of the checkout may help: neither its tools nor what `npm run` says about it.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|NODE_PATH|NODE_ENV)/.test(name),
    ),
  );
  env.PATH = (env.PATH ?? '')
    .split(delimiter)
    .filter((path) => !path.startsWith(ROOT))
    .join(delimiter);

  /** What the command printed. A failure's message has it too. */
  function run(command: string, ...args: string[]) {
    return new Promise<string>((done, fail) => {
      const child = execFile(command, args, { cwd: folder, env }, (error, stdout) =>
        error ? fail(new Error(`${error.message}\n${stdout}`)) : done(stdout),
      );
      child.stdin?.end();
    });
  }
  return { folder, run, remove: () => rmSync(folder, { recursive: true, force: true }) };
}

export const QUIETLY = ['--no-audit', '--no-fund', '--prefer-offline'];
