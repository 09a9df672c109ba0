import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type PageEntry, renderPage } from '@cql-explain/report/internal';
import type { Browser, BrowserContextOptions, Locator, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { launchChromium } from './browser.ts';
import { SCAN, startShop } from './shop.ts';

const MARKUP = '</code></pre><img src=x onerror=document.title=1><script>document.title=1</script>';
const INDEX = "CREATE INDEX orders_status_sai ON shop.orders (status) USING 'sai';";
const BATCH = `BEGIN BATCH
  INSERT INTO carts (id, owner) VALUES (1, '${MARKUP}${'x'.repeat(300)}');
  DELETE FROM carts WHERE id = 2;
APPLY BATCH`;

const folder = mkdtempSync(join(tmpdir(), 'cql-explain-page-'));
const url = pathToFileURL(join(folder, 'report.html')).href;
let browser: Browser;
let entries: PageEntry[];

beforeAll(async () => {
  browser = await launchChromium();
  const shop = await startShop();
  try {
    await shop.run('CREATE TABLE carts (id int PRIMARY KEY, owner text)');
    await shop.run("CREATE INDEX carts_owner ON carts (owner) USING 'sai'");
    entries = [
      await shop.analyze(SCAN),
      { report: await shop.explain(SCAN) },
      await shop.analyze(BATCH),
      { report: await shop.explain('SELECT * FROM orders WHERE customer_id = 4 ORDER BY status') },
      { report: await shop.explain('SELECT * FROM orders WHERE customer_id = 4', 'COSTS OFF, ADVICE OFF') },
      {
        statement: 'SELEC 1',
        error: 'Expected a statement',
        position: { file: 'a.cql', line: 9, column: 1 },
      },
    ];
  } finally {
    await shop.close();
  }
  const fixes = [{ description: 'Index status.', cql: [INDEX], entries: [0, 1] }];
  writeFileSync(new URL(url), renderPage({ title: 'a.cql', entries, fixes }));
});
afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

async function open(options: BrowserContextOptions = {}, before?: (page: Page) => void): Promise<Page> {
  const page = await browser.newPage({ offline: true, ...options });
  before?.(page);
  await page.goto(url);
  return page;
}

async function words(locator: Locator): Promise<string> {
  return (await locator.innerText()).replace(/\s+/g, ' ').trim();
}

function widths(locator: Locator): Promise<number[]> {
  return locator.evaluateAll((bars) => bars.map((bar) => bar.getBBox().width));
}

test('a run shows its rows to scale, each replica, and the estimate, without scripts', async () => {
  const card = (await open({ javaScriptEnabled: false })).locator('#statement-1');
  expect(await words(card.locator('.rows table'))).toBe(
    'Rows read 6,002 Filtered out 5,768 Tombstones 400 Rows returned 234',
  );
  const [read = 0, ...others] = await widths(card.locator('.rows .fill'));
  expect(others.map((width) => width / read)).toEqual(
    [5768, 400, 234].map((n) => expect.closeTo(n / 6002, 2)),
  );
  expect(await card.locator('.rows .hatch').count()).toBe(0);
  const replicas = await card.locator('.replicas tr').all();
  expect(replicas.length).toBeGreaterThan(1);
  expect(await Promise.all(replicas.map(words))).toEqual(
    entries[0]?.report?.details?.replicas.map(({ address }) =>
      expect.stringMatching(`^${address} [\\d,]+ read, \\d+ dead [\\d.,]+ ms$`),
    ),
  );
  expect(await words(card.locator('.comparison tr', { hasText: 'Rows returned' }))).toMatch(
    /^Rows returned ~\d+ \(\d+ to \d+\) 234 \S/,
  );
  expect(await words(card.locator('.advice'))).toContain(INDEX);
  expect(await card.locator('button').count()).toBe(0);
});

test('an estimate is hatched and marked, and never called actual', async () => {
  const card = (await open()).locator('#statement-2');
  expect(await widths(card.locator('.hatch'))).toEqual(await widths(card.locator('.fill')));
  expect(await words(card.locator('.rows table'))).toMatch(/^([A-Za-z ]+ ~[\d,]+( \(.*?\))? ?){4}$/);
  expect(await words(card)).toContain('Estimated, not run');
  expect(await words(card)).not.toContain('Actual');
});

test('a batch, a refusal, a bare plan and an error each say what is known, and no more', async () => {
  const page = await open();
  const batch = await words(page.locator('#statement-3'));
  expect(batch).toContain('Indexes carts_owner (sai)');
  expect(batch).toMatch(/DELETE FROM carts WHERE id = 2 .*creates tombstones \d+ bytes ~[\d.,]+ ms/);
  expect(await words(page.locator('#statement-4'))).toContain('Cassandra refuses this. Order by');
  expect(await words(page.locator('#statement-5'))).toMatch(/Plan only.*single partition slice/);
  expect(await page.locator('#statement-4, #statement-5').locator('.figure:visible, .bar').count()).toBe(0);
  expect(await words(page.locator('#statement-6'))).toMatch(/a\.cql:9:1.*Failed\. Expected a statement/);
});

test('the page asks for nothing, breaks none of its policy, and shows markup as text', async () => {
  const events: string[] = [];
  const page = await open({}, (opening) => {
    opening.on('request', (request) => events.push(request.url()));
    opening.on('console', (message) => events.push(message.text()));
    opening.on('pageerror', (error) => events.push(error.message));
  });
  expect(await page.locator('#statement-3 .statement pre').textContent()).toBe(BATCH);
  expect(await page.title()).toBe('a.cql · cql-explain');
  expect(events).toEqual([url]);
});

test('its policy stops a script that is not its own', async () => {
  const page = await browser.newPage({ offline: true });
  await page.setContent(renderPage({ entries }).replace('</main>', '<script>document.title = 1</script>'));
  expect(await page.locator('button').count()).toBeGreaterThan(0);
  expect(await page.title()).toBe('Query report · cql-explain');
});

test('the button copies a fix as it is', async () => {
  const page = await open({ permissions: ['clipboard-read', 'clipboard-write'] });
  await page.locator('#statement-1 .fix button').first().click();
  await page.getByRole('button', { name: 'Copied' }).waitFor();
  expect(await page.evaluate('navigator.clipboard.readText()')).toBe(INDEX);
});

test('the index leads to each statement and hides clean ones, without scripts', async () => {
  const page = await open({ javaScriptEnabled: false });
  expect(await page.locator('nav a').count()).toBe(entries.length);
  await page.locator('nav a').nth(3).click();
  await page.locator('#statement-4:target').waitFor();
  await page.getByLabel('with findings').check();
  expect(await page.locator('#statement-5').isVisible()).toBe(false);
  expect(await page.locator('#statement-6').isVisible()).toBe(true);
});

/** WCAG's relative luminance of each text and of what lies behind it. */
function luminances(page: Page): Promise<{ text: string; ink: number; paper: number }[]> {
  return page.locator('body *:visible:not(svg, svg *)').evaluateAll((elements) => {
    function luminance(colour: string): number {
      const [r = 0, g = 0, b = 0] = (colour.match(/[\d.]+/g) ?? [])
        .map((part) => Number(part) / 255)
        .map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4));
      return 0.2126 * r + 0.7152 * g + 0.0722 * b;
    }
    return elements.map((element) => {
      let behind = element;
      while (behind && getComputedStyle(behind).backgroundColor === 'rgba(0, 0, 0, 0)')
        behind = behind.parentElement;
      return {
        text: element.textContent.slice(0, 30),
        ink: luminance(getComputedStyle(element).color),
        paper: behind ? luminance(getComputedStyle(behind).backgroundColor) : 1,
      };
    });
  });
}

test.each([
  ['light', 'screen', 'light'],
  ['dark', 'screen', 'dark'],
  ['dark', 'print', 'light'],
] as const)(
  'with a %s theme, %s is %s and all its text has a contrast of 4.5',
  async (colorScheme, media, look) => {
    const page = await open();
    await page.emulateMedia({ colorScheme, media });
    const texts = await luminances(page);
    expect((texts[0]?.paper ?? Number.NaN) > 0.5 ? 'light' : 'dark').toBe(look);
    expect(
      texts.filter(({ ink, paper }) => (Math.max(ink, paper) + 0.05) / (Math.min(ink, paper) + 0.05) < 4.5),
    ).toEqual([]);
  },
);

test('print opens what the screen folds away', async () => {
  const page = await open({ javaScriptEnabled: false });
  const height = async () => (await page.locator('#statement-1 .particulars').boundingBox())?.height ?? 0;
  const folded = await height();
  await page.emulateMedia({ media: 'print' });
  expect(await height()).toBeGreaterThan(3 * folded);
});

test.each([320, 860, 1280])('at %i pixels nothing sticks out, and each bar has room', async (width) => {
  const page = await open({ viewport: { width, height: 700 } });
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(width);
  expect(Math.min(...(await widths(page.locator('.plot .track'))))).toBeGreaterThan(80);
});
