// Writes a tarball of each built package to dist/packages, or to the folder given.
// Nothing is on npm yet, so each tarball bundles the sibling packages that it needs.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly dependencies?: Readonly<Record<string, string>>;
}

interface Unpacked {
  readonly tarball: string;
  readonly folder: string;
  readonly manifest: Manifest;
}

const root = resolve(import.meta.dirname, '..');
const destination = resolve(process.argv[2] ?? join(root, 'dist/packages'));

function tarballsIn(folder: string): string[] {
  return readdirSync(folder).filter((name) => /^cql-explain-.*\.tgz$/.test(name));
}

/** Each package as it would be published: pnpm turns `workspace:` into versions, and adds the root's LICENSE. */
function unpackAll(scratch: string): Map<string, Unpacked> {
  const pnpm = join(root, 'node_modules/pnpm/bin/pnpm.cjs');
  execFileSync(
    process.execPath,
    [pnpm, '--filter', '@cql-explain/*', 'pack', '--pack-destination', scratch],
    { cwd: root },
  );
  return new Map(
    tarballsIn(scratch).map((tarball) => {
      const folder = mkdtempSync(join(scratch, 'unpacked-'));
      execFileSync('tar', ['-xzf', join(scratch, tarball), '-C', folder, '--strip-components=1']);
      const manifest: Manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
      return [manifest.name, { tarball, folder, manifest }];
    }),
  );
}

/** Its own dependencies, and those of every sibling that it reaches. */
function allDependencies(manifest: Manifest, packages: ReadonlyMap<string, Unpacked>): Map<string, string> {
  const all = new Map(Object.entries(manifest.dependencies ?? {}));
  for (const reached of all.keys()) {
    for (const [name, range] of Object.entries(packages.get(reached)?.manifest.dependencies ?? {})) {
      if ((all.get(name) ?? range) !== range) {
        throw new Error(
          `${manifest.name} needs ${name} as both ${all.get(name)} and ${range}. Make the ranges the same`,
        );
      }
      all.set(name, range);
    }
  }
  return all;
}

function copy({ folder, manifest }: Unpacked, to: string, changes: object): void {
  cpSync(folder, to, { recursive: true });
  writeFileSync(join(to, 'package.json'), `${JSON.stringify({ ...manifest, ...changes }, null, 2)}\n`);
}

function writeTarball(own: Unpacked, packages: ReadonlyMap<string, Unpacked>, scratch: string): string {
  const stage = mkdtempSync(join(scratch, 'stage-'));
  const dependencies = allDependencies(own.manifest, packages);
  const siblings = [...dependencies.keys()].flatMap((name) => packages.get(name) ?? []);
  copy(own, join(stage, 'package'), {
    dependencies: Object.fromEntries(dependencies),
    bundleDependencies: siblings.map(({ manifest }) => manifest.name),
  });
  for (const sibling of siblings) {
    // npm takes what a bundled package depends on to be bundled too, and would not install it.
    copy(sibling, join(stage, 'package/node_modules', sibling.manifest.name), { dependencies: undefined });
  }
  const path = join(destination, own.tarball);
  execFileSync('tar', ['-czf', path, '-C', stage, 'package']);
  return path;
}

mkdirSync(destination, { recursive: true });
// People install them with a wildcard, which must not find an earlier version.
for (const stale of tarballsIn(destination)) rmSync(join(destination, stale));

const scratch = mkdtempSync(join(tmpdir(), 'cql-explain-pack-'));
try {
  const packages = unpackAll(scratch);
  for (const own of packages.values()) console.log(writeTarball(own, packages, scratch));
} finally {
  rmSync(scratch, { recursive: true });
}
