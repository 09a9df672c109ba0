import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';

const root = resolve(import.meta.dirname, '..');

/** What each package may import. A package comes after all that it uses. */
const USES: Record<string, string[]> = {
  'packages/values': [],
  'packages/grammar': [],
  'packages/report': [],
  'packages/protocol': ['values', 'report'],
  'packages/planner': ['values', 'grammar'],
  'packages/permissions': ['grammar'],
  'packages/cost-model': ['values', 'planner'],
  'packages/advice': ['values', 'grammar', 'planner', 'report'],
  'packages/engine': ['values', 'grammar', 'report', 'planner', 'permissions', 'cost-model', 'advice'],
  'packages/driver-plugin': ['values', 'grammar', 'report', 'advice', 'engine'],
  'packages/simulator': ['values', 'grammar', 'planner', 'permissions', 'protocol'],
  'apps/server': ['values', 'grammar', 'report', 'protocol', 'engine', 'simulator'],
  'apps/cli': ['values', 'grammar', 'engine', 'report', 'protocol', 'server'],
};
const DO_IO = ['packages/simulator', 'apps/server', 'apps/cli'];
const IO_MODULES = /^(node:)?(fs|tls|http|https|dgram|dns|child_process|worker_threads)(\/|$)/;

function importsOf(folder: string) {
  return (readdirSync(join(root, folder, 'src'), { recursive: true }) as string[])
    .filter((file) => /\.(ts|ne)$/.test(file) && !file.endsWith('.test.ts'))
    .map((file) => join(root, folder, 'src', file))
    .flatMap((file) =>
      [...readFileSync(file, 'utf8').matchAll(/^(?:import |export |\} )(?:.*?from )?'([^']+)';$/gm)].map(
        ([line, name = '']) => ({ file, line, name }),
      ),
    );
}

test('the table lists every package', () => {
  const folders = ['packages', 'apps'].flatMap((parent) =>
    readdirSync(join(root, parent)).map((name) => `${parent}/${name}`),
  );
  expect(folders.filter((folder) => existsSync(join(root, folder, 'package.json'))).sort()).toEqual(
    Object.keys(USES).sort(),
  );
});

describe.each(Object.entries(USES))('%s', (folder, allowed) => {
  const imports = importsOf(folder);

  test('imports only packages below it', () => {
    const earlier = Object.keys(USES)
      .slice(0, Object.keys(USES).indexOf(folder))
      .map((path) => path.split('/')[1]);
    expect(earlier).toEqual(expect.arrayContaining(allowed));
    expect(imports.length).toBeGreaterThan(0);
    const forbidden = imports.filter(
      ({ name }) => name.startsWith('@cql-explain/') && !allowed.includes(name.split('/')[1] ?? ''),
    );
    expect(forbidden).toEqual([]);
  });

  test('reaches no other package by a path', () => {
    const escaping = imports.filter(
      ({ file, name }) =>
        name.startsWith('.') && relative(join(root, folder), resolve(dirname(file), name)).startsWith('..'),
    );
    expect(escaping).toEqual([]);
  });

  test.runIf(!DO_IO.includes(folder))('opens no file or socket', () => {
    const sockets = imports.filter(
      ({ name, line }) => name === 'node:net' && /connect|Server|Socket\b/i.test(line),
    );
    expect([...imports.filter(({ name }) => IO_MODULES.test(name)), ...sockets]).toEqual([]);
  });
});

test('packages ask for one range of each dependency, since a tarball bundles its siblings', () => {
  const asked = Object.keys(USES).flatMap((folder) =>
    Object.entries(JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8')).dependencies ?? {}),
  );
  const ranges = new Map(asked);
  expect(asked.filter(([name, range]) => ranges.get(name) !== range)).toEqual([]);
});
