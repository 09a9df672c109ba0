import { expect, test } from 'vitest';
import { InvalidModelError, openModel, saveModel } from './saved-model.ts';
import { CostModel } from './time-model.ts';

/** A file as the first format wrote it. Every release must open it. */
const VERSION_1 =
  '{"format":"cql-explain-model","version":1,"probe":[{"work":{"requests":1,"rangeReads":1,"rowsRead":40},"replicas":1,"elapsedMs":31.5}],' +
  '"analyze":[{"work":{"requests":2,"partitionReads":2,"rowsRead":9000},"replicas":2,"elapsedMs":640}]}\n';

test('version 1 opens whole, and its measurements take effect', () => {
  const model = openModel(VERSION_1);
  expect(JSON.parse(saveModel(model))).toEqual(JSON.parse(VERSION_1));
  expect(model.predict({ requests: 1 }, 1).value).toBeGreaterThan(
    5 * new CostModel().predict({ requests: 1 }, 1).value,
  );
});

test('a byte-order mark is passed over', () => {
  expect(JSON.parse(saveModel(openModel(`\uFEFF${VERSION_1}`)))).toEqual(JSON.parse(VERSION_1));
});

test.each([
  [VERSION_1.slice(0, 90), /not JSON/],
  ['{"name":"other"}', /not a cql-explain model/],
  [VERSION_1.replace('"version":1', '"version":7'), /version 7/],
  [VERSION_1.replace('640', '-1'), /analyze\.0\.elapsedMs/],
  [VERSION_1.replace('"requests":2,', ''), /analyze\.0\.work/],
])('refuses a damaged file: %#', (json, message) => {
  expect(() => openModel(json)).toThrow(InvalidModelError);
  expect(() => openModel(json)).toThrow(message);
});
