import { readFileSync } from 'node:fs';
import { ADVICE_CODES, DEFAULT_THRESHOLDS } from '@cql-explain/advice';
import { splitScript } from '@cql-explain/grammar';
import type { AdviceCode } from '@cql-explain/report';
import { describe, expect, it } from 'vitest';
import type { Shop } from './shop.ts';

const PAGE = readFileSync(new URL('../../docs/advice.md', import.meta.url), 'utf8');
const SECTIONS = [...PAGE.matchAll(/^### `([\w-]+)`\n(.*?)(?=^#|$(?!.))/gms)].map(([, code, text]) => ({
  code: code as AdviceCode,
  text: text ?? '',
}));
const CONSISTENCY = { ALL: 5, LOCAL_QUORUM: 6 };

function rulesSource(code: string) {
  return readFileSync(new URL(`../../packages/advice/src/rules/${code}.ts`, import.meta.url), 'utf8');
}

export function docsSuite(shop: () => Shop) {
  describe('docs/advice.md', () => {
    it('has a section for each code, and a row for each threshold with its default', () => {
      expect(SECTIONS.map(({ code }) => code).sort()).toEqual([...ADVICE_CODES].sort());
      const rows = [...PAGE.matchAll(/^\| `(\w+)` \| ([\d,]+) \|/gm)].map(([, name, value]) => [
        name,
        Number(value?.replaceAll(',', '')),
      ]);
      expect(Object.fromEntries(rows)).toEqual(DEFAULT_THRESHOLDS);
    });

    it("prints what the package's README says", () => {
      const readme = readFileSync(new URL('../../packages/advice/README.md', import.meta.url), 'utf8');
      const example = /```js\nimport .*?\n(.*?)```/s.exec(readme)?.[1] ?? '';
      const printed: string[] = [];
      new Function('ADVICE_CODES', 'DEFAULT_THRESHOLDS', 'console', example)(
        ADVICE_CODES,
        DEFAULT_THRESHOLDS,
        { log: (value: unknown) => printed.push(String(value)) },
      );
      expect(printed).toHaveLength(2);
      expect(printed).toEqual([...example.matchAll(/; \/\/ (.*)/g)].map(([, stated]) => stated));
    });

    it.each(SECTIONS)('names the thresholds that $code uses', ({ code, text }) => {
      const used = Object.keys(DEFAULT_THRESHOLDS).filter((name) =>
        new RegExp(`thresholds\\.${name}\\b`).test(rulesSource(code)),
      );
      expect(text).toContain('**Threshold:**');
      expect(used.filter((name) => !text.includes(`\`${name}\``))).toEqual([]);
    });

    it.each(SECTIONS.filter(({ code }) => !code.endsWith('-node')))(
      'has a true before and after for $code',
      async ({ code, text }) => {
        const [, before = '', after = ''] = /```sql\n-- Before(.*?)-- After(.*?)```/s.exec(text) ?? [];
        expect(await codesOf(shop(), before)).toContain(code);
        expect(await codesOf(shop(), after)).not.toContain(code);
      },
    );
  });
}

/** The first line is the rest of a comment, which can name a consistency level or turn paging off. Index DDL is assumed. */
async function codesOf({ report }: Shop, example: string) {
  const [remark = '', ...lines] = example.replace('<a text of 200 KiB>', 'x'.repeat(200 * 1024)).split('\n');
  const statements = splitScript(lines.join('\n')).map(({ text }) => text);
  const isDdl = (cql: string) => /^(CREATE|DROP) INDEX/.test(cql);
  const assumed = statements.filter(isDdl).map((ddl) => `, ASSUME '${ddl.replaceAll("'", "''")}'`);
  const options = {
    consistency: Object.entries(CONSISTENCY).find(([name]) => remark.includes(name))?.[1],
    ...(remark.includes('paging off') && { fetchSize: 0 }),
  };
  const reports = [];
  for (const cql of statements.filter((each) => !isDdl(each)))
    reports.push(await report(`EXPLAIN (ADVICE${assumed.join('')}) ${cql}`, options));
  expect(reports).not.toEqual([]);
  return reports.flatMap(({ advice }) => advice.map(({ code }) => code));
}
