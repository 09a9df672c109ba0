import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { cqlsh } from '../support/cassandra.ts';
import { allCities, type City, insertAll } from '../support/cities.ts';
import { type Backend, type Explaining, startExplaining, untilReadable } from '../support/explain.ts';

const cities = allCities().sort((a, b) => a.country.localeCompare(b.country));

const QUERIES: { type: string; where: string; selects: (city: City) => boolean }[] = [
  {
    type: 'full scan',
    where: 'population > 100000 ALLOW FILTERING',
    selects: (city) => city.population > 100_000,
  },
  {
    type: 'single partition slice',
    where: "country = 'FR' AND name >= 'C' AND name < 'M'",
    selects: ({ country, name }) => country === 'FR' && name >= 'C' && name < 'M',
  },
  {
    type: 'multi partition range',
    where: "country IN ('NZ', 'NO', 'PT', 'KE')",
    selects: ({ country }) => ['NZ', 'NO', 'PT', 'KE'].includes(country),
  },
  { type: 'secondary index', where: "feature = 'PPLC'", selects: (city) => city.featureCode === 'PPLC' },
];

export function citiesSuite(backend: Backend, { withCqlsh }: { withCqlsh: boolean }) {
  let at: Explaining;
  beforeAll(async () => {
    at = await startExplaining(backend, backend === 'embedded' ? 2 : 1);
    await at.client.execute(
      'CREATE TABLE cities (country text, name text, id int, feature text, population int, PRIMARY KEY (country, name, id))',
    );
    await at.client.execute("CREATE INDEX cities_feature ON cities (feature) USING 'sai'");
    await insertAll(
      at.client,
      'INSERT INTO cities (country, name, id, feature, population) VALUES (?, ?, ?, ?, ?)',
      cities.map((city) => [city.country, city.name, city.cityId, city.featureCode, city.population]),
    );
    await untilReadable(at.client, "SELECT * FROM cities WHERE feature = 'none'");
  }, 600_000);
  afterAll(() => at.close());

  describe.each(QUERIES)(`${backend}: $type`, ({ type, where, selects }) => {
    const statement = `SELECT * FROM cities WHERE ${where}`;
    const count = cities.filter(selects).length;

    test('a driver gets an estimate, and none of the rows', async () => {
      const { result, report } = await at.explain(`EXPLAIN (SUMMARY) ${statement}`);
      expect(report).toMatchObject({
        version: 1,
        mode: 'estimated',
        kind: 'select',
        statement,
        type,
        rows: { exact: false },
      });
      expect(report.rows.value).toBeGreaterThan(count / 2);
      expect(report.rows.value).toBeLessThan(count * 2);
      expect(report.elapsedMs.value).toBeGreaterThan(0);
      expect(report.summary?.probes).toBeLessThanOrEqual(64);
      expect(report.summary?.rowsRead).toBeLessThanOrEqual(5000);

      expect(result.columns.map(({ name }) => name)).toEqual(['QUERY PLAN']);
      const shown = JSON.stringify([result.rows, report]);
      const leaked = cities.filter(selects).filter(({ name }) => name.length > 8 && shown.includes(name));
      expect(leaked).toEqual([]);
    });

    test('a driver gets a measurement of every page, with the first page of rows', async () => {
      const { result, report } = await at.explain(`EXPLAIN ANALYZE ${statement}`, [], { fetchSize: 1000 });
      expect(report).toMatchObject({
        mode: 'actual',
        type,
        complete: true,
        pageSize: 1000,
        rows: { value: count, exact: true },
      });
      expect(report.elapsedMs).toMatchObject({ exact: true, value: expect.any(Number) });
      expect(result.rows).toEqual((await at.client.execute(statement, [], { fetchSize: 1000 })).rows);
    });

    test.runIf(withCqlsh)('cqlsh shows both reports', async () => {
      const { stdout, stderr } = await cqlsh(
        at.server,
        `USE ${at.keyspace};\nEXPLAIN ${statement};\nEXPLAIN ANALYZE ${statement};`,
      );
      expect(stderr).not.toMatch(/error|exception/i);
      const [estimated, actual] = stdout.split(`${statement} (Actual)`);
      expect(estimated).toContain(`${statement} (Estimated)`);
      expect(estimated).toContain(`type: ${type}`);
      expect(estimated).toMatch(/ rows: ~\d+/);
      expect(actual).toContain(`type: ${type}`);
      expect(actual).toContain(` rows: ${count}\n`);
    });
  });

  test(`${backend}: EXPLAIN of a scan reads a small part of the table`, async () => {
    const { report } = await at.explain(
      'EXPLAIN (SUMMARY) SELECT count(*) FROM cities WHERE population = 7 ALLOW FILTERING',
    );
    expect(report).toMatchObject({ aggregate: true, filtering: true, rows: { value: 1, exact: true } });
    expect(report.filteredRows.value).toBeGreaterThan(cities.length / 2);
    expect(report.summary?.rowsRead).toBeLessThan(cities.length / 25);
  });
}
