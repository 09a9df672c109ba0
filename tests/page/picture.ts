// Writes docs/report.png from a real report of the embedded cluster: npm run picture
import { fileURLToPath } from 'node:url';
import { renderPage } from '@cql-explain/report/internal';
import { launchChromium } from './browser.ts';
import { SCAN, startShop } from './shop.ts';

const path = fileURLToPath(new URL('../../docs/report.png', import.meta.url));
const width = 960;

const shop = await startShop();
const entry = await shop.analyze(SCAN).finally(shop.close);

const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width, height: 600 }, deviceScaleFactor: 1.5 });
  await page.setContent(
    renderPage({ title: 'Refunded orders', subtitle: 'Embedded cluster', entries: [entry] }),
  );
  const advice = await page.locator('.finding').first().boundingBox();
  if (advice === null) throw new Error('The report has no advice');
  const height = advice.y + advice.height + 12;
  await page.screenshot({ path, fullPage: true, clip: { x: 0, y: 0, width, height } });
  console.log(`Wrote ${path}`);
} finally {
  await browser.close();
}
