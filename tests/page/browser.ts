import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

/** Starts the Chromium that `CQL_EXPLAIN_CHROMIUM` names, or the first on PATH. */
export function launchChromium(): Promise<Browser> {
  const executablePath =
    process.env.CQL_EXPLAIN_CHROMIUM ||
    (process.env.PATH ?? '')
      .split(delimiter)
      .flatMap((folder) => NAMES.map((name) => join(folder, name)))
      .find(existsSync);
  if (executablePath === undefined)
    throw new Error('Chromium is not on PATH. Install it, or set CQL_EXPLAIN_CHROMIUM to its program.');
  return chromium.launch({
    executablePath,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--disable-background-networking',
      '--disable-component-update',
    ],
  });
}
