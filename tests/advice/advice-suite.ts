import { afterAll, beforeAll } from 'vitest';
import type { Backend } from '../support/explain.ts';
import { docsSuite } from './docs-suite.ts';
import { fixesSuite } from './fixes-suite.ts';
import { optionsSuite } from './options-suite.ts';
import { rulesSuite } from './rules-suite.ts';
import { openShop, type Shop } from './shop.ts';
import { tombstonesSuite } from './tombstones-suite.ts';

export function adviceSuite(backend: Backend) {
  let shop: Shop;
  beforeAll(async () => {
    shop = await openShop(backend);
  });
  afterAll(() => shop.close());

  // The later suites write to the shop.
  optionsSuite(() => shop);
  docsSuite(() => shop);
  rulesSuite(() => shop);
  fixesSuite(() => shop);
  tombstonesSuite(() => shop);
}
