// Installs the workspace with the pinned pnpm unless it is up to date.
// Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const stamp = new URL('node_modules/.installed-lockfile', root);
const lockfileHash = createHash('sha256')
  .update(readFileSync(new URL('pnpm-lock.yaml', root)))
  .digest('hex');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== lockfileHash) {
  /** @type {{ packageManager: string }} */
  const { packageManager } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));
  const { status } = spawnSync(
    `npx --yes ${packageManager} install --frozen-lockfile --prod=false --ignore-scripts --config.confirmModulesPurge=false`,
    { cwd: root, shell: true, stdio: ['ignore', process.stderr, process.stderr] },
  );
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(stamp, lockfileHash);
}
