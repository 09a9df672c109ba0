import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { addressList } from './arguments.ts';
import { decodeScript } from './script-file.ts';

const SCRIPT = "INSERT INTO t (a)\nVALUES ('crème – 2 €');\n";

test.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be', 'windows-1252'])(
  'a script in %s reads the same',
  (encoding) => {
    for (const addBOM of [false, true]) {
      expect(decodeScript(iconv.encode(SCRIPT.replaceAll('\n', '\r\n'), encoding, { addBOM }))).toBe(SCRIPT);
    }
  },
);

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
