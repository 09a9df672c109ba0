import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from './cache.ts';

const CASSANDRA_VERSION = process.env.CASSANDRA_VERSION ?? '5.0.9';
const PYTHON_PACKAGES = ['cqlsh==6.2.2', 'lz4==4.4.5', 'python-snappy==0.7.3'];

/** Returns the folder of Cassandra's jars. */
export function installCassandra(): string {
  const folder = installOnce(`cassandra-${CASSANDRA_VERSION}`, CASSANDRA_VERSION, (target) => {
    const pom = join(target, 'pom.xml');
    writeFileSync(
      pom,
      `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>cql-explain</groupId>
  <artifactId>test-cluster</artifactId>
  <version>0</version>
  <dependencies>
    <dependency>
      <groupId>org.apache.cassandra</groupId>
      <artifactId>cassandra-all</artifactId>
      <version>${CASSANDRA_VERSION}</version>
    </dependency>
  </dependencies>
</project>
`,
    );
    run('mvn', [
      '--quiet',
      '--batch-mode',
      '--file',
      pom,
      'dependency:copy-dependencies',
      '-DoutputDirectory=jars',
    ]);
  });
  return join(folder, 'jars');
}

/** Returns the `bin` folder of a virtual environment with cqlsh and the Python driver. */
export function installPythonClients(): string {
  const folder = installOnce('python', PYTHON_PACKAGES.join(' '), (target) => {
    run('python3', ['-m', 'venv', target]);
    run(join(target, 'bin', 'pip'), [
      'install',
      '--quiet',
      '--disable-pip-version-check',
      ...PYTHON_PACKAGES,
    ]);
  });
  return join(folder, 'bin');
}

/** The marker is written last, so an interrupted install starts again. */
export function installOnce(name: string, contents: string, install: (folder: string) => void): string {
  const folder = cacheFolder(name);
  const marker = join(folder, `installed ${contents}`);
  if (!existsSync(marker)) {
    console.error(`Installing ${name} into ${folder}`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    install(folder);
    writeFileSync(marker, '');
  }
  return folder;
}

export function run(command: string, args: string[]): void {
  try {
    execFileSync(command, args, { stdio: ['ignore', 2, 2] });
  } catch (cause) {
    const missing = (cause as NodeJS.ErrnoException).code === 'ENOENT';
    throw new Error(missing ? `${command} is needed, and is not on the PATH` : `${command} failed`, {
      cause,
    });
  }
}
