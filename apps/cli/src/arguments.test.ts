import { expect, test } from 'vitest';
import { addressList } from './arguments.ts';

test('addresses take every usual spelling', () => {
  expect(addressList('db1, db2:9142,::1,[fe80::2]:7')).toEqual([
    { host: 'db1', port: 9042 },
    { host: 'db2', port: 9142 },
    { host: '::1', port: 9042 },
    { host: 'fe80::2', port: 7 },
  ]);
});

test.each(['', 'a,', 'a:', 'a:0', 'a:70000', 'cql://a:1'])('"%s" is no address', (text) => {
  expect(() => addressList(text)).toThrow(/Expected/);
});
