import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, vi } from 'vitest';
import { PATIENTLY, type sandbox } from './support.ts';

/** Runs a line of sh in a tmux of its own, and then shows its status. It stops with the test. */
export async function terminal({ folder, env }: ReturnType<typeof sandbox>, line: string) {
  const socket = join(folder, randomUUID().slice(0, 8));
  async function tmux(...args: string[]) {
    const all = ['-u', '-S', socket, '-f', '/dev/null', ...args];
    return (await promisify(execFile)('tmux', all, { cwd: folder, env: { ...env, SHELL: '/bin/sh' } }))
      .stdout;
  }
  await tmux('new-session', '-d', '-x', '120', '-y', '200', `${line}; echo "status $?"; stty -a; exec cat`);
  onTestFinished(async () => void (await tmux('kill-server')));

  const screen = async (...flags: string[]) => (await tmux('capture-pane', '-p', ...flags)).trimEnd();
  return {
    screen,
    /** With the escape sequences for its colours. */
    coloured: () => screen('-e'),
    /** All at once, as a paste arrives. In hexadecimal, since tmux gives a final semicolon a meaning. */
    type: (text: string) =>
      tmux('send-keys', '-H', ...[...Buffer.from(text)].map((byte) => byte.toString(16))),
    /** By tmux's names, such as Up and C-c. */
    press: (...keys: string[]) => tmux('send-keys', ...keys),
    shows: (pattern: RegExp) => vi.waitFor(async () => expect(await screen()).toMatch(pattern), PATIENTLY),
  };
}
