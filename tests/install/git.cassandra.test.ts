import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { emptyProject, QUIETLY, ROOT } from './outside.ts';

// It needs no Cassandra, but the registry and more time than a quick test has. It installs the last commit.
test('an install from git gives a working demo', async () => {
  const project = emptyProject();
  onTestFinished(project.remove);
  await project.run('npm', 'install', ...QUIETLY, `git+${pathToFileURL(ROOT)}`);
  const shown = await project.run('npx', '--no', 'cql-explain', 'demo');
  expect(shown).toContain('EXPLAIN ANALYZE');
  expect(shown).toContain('CREATE INDEX');
}, 600_000);
