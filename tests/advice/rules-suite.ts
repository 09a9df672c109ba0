import { ADVICE_CODES } from '@cql-explain/advice';
import { describe, expect, it } from 'vitest';
import { FIRING, GOOD_STATEMENTS, QUIET } from './cases.ts';
import type { Shop } from './shop.ts';

export function titled<Case extends { code: string; cql: string }>(cases: readonly Case[]) {
  return cases.map((each) => [`${each.code}: ${each.cql.slice(0, 110)}`, each] as const);
}

export function rulesSuite(shop: () => Shop) {
  describe('rules', () => {
    it('has cases on both sides of every rule about a statement', () => {
      const codes = ADVICE_CODES.filter((code) => !code.endsWith('-node')).sort();
      expect([...new Set(FIRING.map(({ code }) => code))].sort()).toEqual(codes);
      expect([...new Set(QUIET.map(({ code }) => code))].sort()).toEqual(codes);
    });

    it.each(titled(FIRING))('fires %s', async (_, { code, cql, options, severity, says, offers }) => {
      const [advice] = await shop().advice(code, `EXPLAIN ${cql}`, options);
      expect(advice).toMatchObject({ severity, message: expect.stringMatching(says) });
      const fixes = advice?.fixes.flatMap((fix) => [fix.description, ...fix.cql]).join(' ');
      expect(fixes).toMatch(offers ?? /\w/);
      expect(JSON.stringify(advice).replaceAll('u1@zq', ''), 'a stored value').not.toMatch(
        /zq|undefined|NaN|Infinity/,
      );
    });

    it.each(titled(QUIET))('holds back %s', async (_, { code, cql, options }) => {
      expect(await shop().advice(code, `EXPLAIN ${cql}`, options)).toEqual([]);
    });

    it.each(GOOD_STATEMENTS.map((cql) => [cql.slice(0, 90), cql]))(
      'has nothing to say of %s',
      async (_, cql) => {
        expect((await shop().report(`EXPLAIN ${cql}`)).advice).toEqual([]);
        expect((await shop().report(`EXPLAIN ANALYZE ${cql}`)).advice).toEqual([]);
      },
    );
  });
}
