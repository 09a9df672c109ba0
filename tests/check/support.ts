import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { vi } from 'vitest';
import { checkCommand } from '../../apps/cli/src/check/command.ts';

export type Files = Record<string, string | Buffer>;

export const SHOP = `
CREATE KEYSPACE shop WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 3};
CREATE TABLE shop.orders (customer int, id int, status text, total int, tags set<text>, PRIMARY KEY (customer, id));
CREATE TABLE shop.users (id int PRIMARY KEY, email text, name text);
`;

/** Runs `use` in a new folder that holds these files and is also HOME. */
export async function inFolder<Result>(files: Files, use: () => Promise<Result>) {
  const folder = mkdtempSync(join(tmpdir(), 'cql-explain-check-'));
  const before = process.cwd();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  process.chdir(folder);
  vi.stubEnv('HOME', folder);
  try {
    return await use();
  } finally {
    vi.unstubAllEnvs();
    process.chdir(before);
    rmSync(folder, { recursive: true });
  }
}

/** Rejects where the command could not run. */
export function runCheck(files: Files, ...args: string[]) {
  return inFolder(files, async () => {
    let output = '';
    const write = vi.spyOn(process.stdout, 'write').mockImplementation((text) => {
      output += text;
      return true;
    });
    try {
      await checkCommand().exitOverride().parseAsync(args, { from: 'user' });
      return { output, status: process.exitCode ?? 0 };
    } finally {
      write.mockRestore();
      process.exitCode = undefined;
    }
  });
}

export interface JsonFinding {
  file: string;
  line: number;
  column: number;
  code: string;
  severity: string;
  message: string;
  statement: string;
  fixes: { description: string; cql: string[] }[];
}

export async function checkJson(files: Files, ...args: string[]) {
  const json = JSON.parse((await runCheck(files, '--format', 'json', ...args)).output);
  const findings: JsonFinding[] = json.findings;
  return { ...json, findings, brief: findings.map(({ line, code }) => `${line} ${code}`) };
}

/** These lines as a file, against the shop's schema. */
export function checkLines(lines: string[], ...args: string[]) {
  return checkJson({ 's.cql': SHOP, 'q.cql': lines.join('\n') }, '--schema', 's.cql', ...args, 'q.cql');
}
