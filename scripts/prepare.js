// Makes `npm install git+…` work. npm then installs the root package alone, without the workspace,
// so the command has to be one bundle. Plain JavaScript, because it runs before anything is installed.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { basename } from 'node:path';

const root = new URL('..', import.meta.url);

// pnpm's install, and `npx cql-explain` in a clone that is set up, also run this script.
const runByPnpm = basename(process.env.npm_execpath ?? '').startsWith('pnpm');
const setUp = existsSync(new URL('node_modules/.installed-lockfile', root));

if (!runByPnpm && !setUp) {
  const options = { cwd: root, stdio: ['ignore', process.stderr, process.stderr] };
  execSync('npm run -s generate', options);
  execSync('tsdown --config tsdown.bundle.config.ts', options);
}
