import { once } from 'node:events';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { startServer } from '@cql-explain/server';
import { publint } from 'publint';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { connect, STOCK } from '../support/cassandra.ts';
import { emptyProject, QUIETLY, ROOT } from './outside.ts';

// These test what `npm run build` last built.
const PACKAGES = ['packages', 'apps'].flatMap((parent) => readdirSync(join(ROOT, parent)));
const project = emptyProject();
const inProject = (...path: string[]) => join(project.folder, ...path);
const tool = (name: string) => join(ROOT, 'node_modules/.bin', name);
const askedOfRegistry: unknown[] = [];
let tarballs: string[];

beforeAll(async () => {
  tarballs = (await project.run(tool('tsx'), join(ROOT, 'scripts/pack.ts'), 'tarballs')).trim().split('\n');
  const registry = createServer((request, response) => {
    askedOfRegistry.push(request.url);
    response.writeHead(404).end();
  });
  await once(registry.listen(0, '127.0.0.1'), 'listening');
  const scoped = `--@cql-explain:registry=http://127.0.0.1:${(registry.address() as AddressInfo).port}`;
  await project
    .run('npm', 'install', ...QUIETLY, scoped, ...tarballs, 'cassandra-driver@4', '@types/node@20')
    .finally(() => registry.close());
});
afterAll(project.remove);

test('npm asks the registry for none of the packages', () => {
  expect(askedOfRegistry).toEqual([]);
  expect(readdirSync(inProject('node_modules/@cql-explain')).sort()).toEqual(PACKAGES.toSorted());
});

test.each(PACKAGES)('%s passes publint, and has its licence, README and source maps', async (name) => {
  const pkgDir = inProject('node_modules/@cql-explain', name);
  const { messages } = await publint({ pkgDir, pack: false, level: 'warning' });
  expect(messages).toEqual([]);
  expect(readFileSync(join(pkgDir, 'LICENSE'), 'utf8')).toContain('Apache License');
  expect(readFileSync(join(pkgDir, 'README.md'), 'utf8')).toContain(`# @cql-explain/${name}`);
  const maps = readdirSync(join(pkgDir, 'dist')).filter((file) => /js\.map$/.test(file));
  expect(maps.length).toBeGreaterThan(0);
});

test('every library gives the same names to import and to require', async () => {
  const libraries = PACKAGES.filter((name) => name !== 'cli').map((name) => `@cql-explain/${name}`);
  const script = `Promise.all(${JSON.stringify(libraries)}.map(async (name) => [await import(name), require(name)].map((module) => Object.keys(module).sort())))
    .then((names) => console.log(JSON.stringify(names)))`;
  const names: string[][][] = JSON.parse(await project.run('node', '-e', script));
  expect(names.map(([imported]) => imported)).toEqual(names.map(([, required]) => required));
  expect(names[libraries.indexOf('@cql-explain/driver-plugin')]?.[0]).toEqual([
    'expectNoAdvice',
    'explainQueries',
    'withExplain',
  ]);
});

test('the plugin and the simulator load where require takes no ES module, as in Jest', async () => {
  const script =
    "console.log(typeof require('@cql-explain/driver-plugin').withExplain, typeof require('@cql-explain/simulator').createSimulator)";
  expect(await project.run('node', '--no-experimental-require-module', '-e', script)).toBe(
    'function function\n',
  );
});

test('the command runs', async () => {
  expect(await project.run('npx', '--no', 'cql-explain', 'help')).toContain('demo');
});

describe('a TypeScript application', () => {
  let server: Awaited<ReturnType<typeof startServer>>;
  beforeAll(async () => {
    const files = ['application.cts', 'application.mts'];
    for (const file of files) copyFileSync(join(import.meta.dirname, 'application.ts.txt'), inProject(file));
    const compilerOptions = { module: 'node16', target: 'es2022', strict: true, types: ['node'] };
    writeFileSync(inProject('tsconfig.json'), JSON.stringify({ compilerOptions, files }));
    await project.run(tool('tsc'));
    await (await connect(STOCK)).shutdown();
    server = await startServer({ port: 0, upstream: [STOCK] });
  });
  afterAll(() => server?.close());

  test.each([
    ['cjs', 'stock Cassandra'],
    ['cjs', 'the server'],
    ['mjs', 'stock Cassandra'],
    ['mjs', 'the server'],
  ])('as .%s gets reports from %s', async (extension, target) => {
    const { host, port } = target === 'the server' ? server : STOCK;
    expect(
      JSON.parse(await project.run('node', `application.${extension}`, `${host}:${port}`)),
    ).toMatchObject({
      rows: 1,
      reports: [
        { mode: 'estimated', type: 'single partition slice' },
        { mode: 'actual', rows: { value: 1, exact: true } },
        { refused: expect.stringContaining('ALLOW FILTERING') },
      ],
    });
  });
});
