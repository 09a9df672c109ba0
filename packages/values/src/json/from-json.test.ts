import { expect, test } from 'vitest';
import { encodeInt } from '../codec/natives.ts';
import { NATIVE } from '../type/shapes.ts';
import { fromJsonRow } from './from-json.ts';

const COLUMNS = ['id', 'Size', 'other'].map((name) => ({ name, type: NATIVE.int }));

test('a row has the columns that the JSON names, by the case rule of CQL', () => {
  expect(fromJsonRow(COLUMNS, '{"ID": 1, "\\"Size\\"": null}')).toEqual(
    new Map([
      ['id', encodeInt(1)],
      ['Size', null],
    ]),
  );
});

test.each([
  ['null', 'Got null for INSERT JSON values'],
  ['[1]', 'Could not decode JSON string as a map'],
  ['{"id": 1', 'Could not decode JSON string as a map'],
  ['{"Size": 1}', 'JSON values map contains unrecognized column: size'],
  ['{"id": true}', 'Error decoding JSON value for id: Expected an int value, but got a Boolean: true'],
])('%s is refused', (json, message) => {
  expect(() => fromJsonRow(COLUMNS, json)).toThrow(message);
});
