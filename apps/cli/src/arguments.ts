import type { Address } from '@cql-explain/server';
import { InvalidArgumentError } from 'commander';

export const CASSANDRA_PORT = 9042;

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : Number.NaN;
    if (!(value >= least && value <= most))
      throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
    return value;
  };
}

/** `host`, `host:port`, `::1` or `[::1]:port`, separated by commas. */
export function addressList(text: string): Address[] {
  return text.split(',').map((entry) => {
    const [, bracketed, plain, port, bare] =
      /^(?:(?:\[(.+)\]|([^\s:/[\]]+))(?::([^:]*))?|([\da-f]*:[\da-f:.]*:[\da-f.]*))$/i.exec(entry.trim()) ??
      [];
    const host = bracketed ?? plain ?? bare;
    if (host === undefined) throw new InvalidArgumentError(`Expected host or host:port, not "${entry}".`);
    return { host, port: port === undefined ? CASSANDRA_PORT : wholeNumber(1, 65_535)(port) };
  });
}
