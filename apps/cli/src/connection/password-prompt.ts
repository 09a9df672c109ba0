import { openSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { ReadStream } from 'node:tty';
import { ConnectionError } from './errors.ts';

/** Reads a password without showing it. With a script on standard input, it reads the terminal itself. */
export async function askPassword(username: string): Promise<string> {
  const input = process.stdin.isTTY ? process.stdin : ownTerminal();
  if (input === undefined) {
    throw new ConnectionError(
      `No password for ${username}, and no terminal to ask on. Give it with -p or in a credentials file`,
    );
  }
  // With no output, readline edits the line and echoes nothing.
  const reader = createInterface({ input, terminal: true, historySize: 0 });
  process.stderr.write('Password: ');
  try {
    return await new Promise((resolve, reject) => {
      reader.once('line', resolve).once('close', () => reject(new ConnectionError('No password was given')));
    });
  } finally {
    reader.close();
    if (input !== process.stdin) input.destroy();
    process.stderr.write('\n');
  }
}

function ownTerminal(): ReadStream | undefined {
  try {
    return process.stderr.isTTY ? new ReadStream(openSync('/dev/tty', 'r')) : undefined;
  } catch {
    return undefined;
  }
}
