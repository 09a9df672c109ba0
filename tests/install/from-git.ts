// Checks that an install of the last commit from git gives a working demo. It installs and builds the
// whole workspace, which takes longer than CI has, so it is a script: npm run test:git-install
import assert from 'node:assert';
import { pathToFileURL } from 'node:url';
import { emptyProject, QUIETLY, ROOT } from './outside.ts';

const project = emptyProject();
try {
  await project.run('npm', 'install', ...QUIETLY, `git+${pathToFileURL(ROOT)}`);
  const shown = await project.run('npx', '--no', 'cql-explain', 'demo');
  assert.match(shown, /\(Estimated\).*CREATE INDEX.*\(Actual\)/s);
  // Without this file the server would still work, but on one thread.
  await project.run('test', '-f', 'node_modules/cql-explain/apps/cli/dist/engine-thread.mjs');
  console.log('The install from git works');
} finally {
  project.remove();
}
