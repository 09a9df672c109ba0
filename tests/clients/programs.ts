import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { installOnce, installPythonClients, run } from '../../scripts/cassandra/install.ts';
import type { Job, JobResult } from './job.ts';

const source = (...parts: string[]) => join(import.meta.dirname, ...parts);

/** Builds a copy of the program in the cache, again whenever one of its files has changed. */
function build(language: string, compile: (folder: string) => void): string {
  const hash = createHash('sha256');
  for (const file of readdirSync(source(language)).sort()) hash.update(readFileSync(source(language, file)));
  const version = hash.digest('hex').slice(0, 12);
  return installOnce(`${language}-client-${version}`, version, (folder) => {
    cpSync(source(language), folder, { recursive: true });
    compile(folder);
  });
}

async function runProgram(command: string, args: readonly string[], job: Job): Promise<JobResult> {
  const { stdout } = await promisify(execFile)(command, [...args, JSON.stringify(job)], {
    maxBuffer: 1 << 28,
    timeout: 280_000,
  });
  return JSON.parse(stdout);
}

export function runPythonJob(job: Job): Promise<JobResult> {
  return runProgram(join(installPythonClients(), 'python'), [source('python', 'client.py')], job);
}

export function runJavaJob(job: Job): Promise<JobResult> {
  const classPath = (folder: string) => [folder, join(folder, 'jars', '*')].join(delimiter);
  const built = build('java', (folder) => {
    run('mvn', [
      '--quiet',
      '--batch-mode',
      '--file',
      join(folder, 'pom.xml'),
      'dependency:copy-dependencies',
      '-DoutputDirectory=jars',
    ]);
    run('javac', ['-proc:none', '-cp', classPath(folder), join(folder, 'Client.java')]);
  });
  return runProgram('java', ['-XX:TieredStopAtLevel=1', '-Xmx512m', '-cp', classPath(built), 'Client'], job);
}

export function runGoJob(job: Job): Promise<JobResult> {
  const built = build('go', (folder) =>
    run('go', ['build', '-C', folder, '-buildvcs=false', '-o', 'client', '.']),
  );
  return runProgram(join(built, 'client'), [], job);
}
