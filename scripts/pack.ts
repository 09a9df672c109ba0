// Writes a tarball of each built package to dist/packages, or to the folder given.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '..');
const folder = resolve(process.argv[2] ?? join(root, 'dist/packages'));
const tarballs = (): string[] =>
  readdirSync(folder)
    .filter((name) => /^cql-explain-.*\.tgz$/.test(name))
    .map((name) => join(folder, name));

mkdirSync(folder, { recursive: true });
// People install them with a wildcard, which must not find an earlier version.
for (const stale of tarballs()) rmSync(stale);

// pnpm turns `workspace:` into versions, and adds the root's LICENSE.
const pnpm = join(root, 'node_modules/pnpm/bin/pnpm.cjs');
execFileSync(process.execPath, [pnpm, '--filter', '@cql-explain/*', 'pack', '--pack-destination', folder], {
  cwd: root,
});
console.log(tarballs().join('\n'));
