import { ValueError } from '../errors.ts';

const IPV4_MAPPED_PREFIX = Buffer.from('00000000000000000000ffff', 'hex');

/** Takes addresses only. Cassandra would also look up a host name. */
export function encodeInet(address: string): Buffer {
  const bytes = address.includes(':') ? parseIpv6(address.replace(/^\[(.*)\]$/, '$1')) : parseIpv4(address);
  if (!bytes) throw new ValueError(`Unable to make inet address from '${address}'`);
  return unmapped(bytes);
}

/** IPv6 comes out in full, as Cassandra prints it. */
export function decodeInet(bytes: Buffer): string {
  const address = unmapped(bytes);
  if (address.length !== 16) return address.join('.');
  return Array.from({ length: 8 }, (_, i) => address.readUInt16BE(i * 2).toString(16)).join(':');
}

function unmapped(bytes: Buffer): Buffer {
  return bytes.subarray(0, 12).equals(IPV4_MAPPED_PREFIX) ? bytes.subarray(12) : bytes;
}

/** With fewer than four numbers, the last fills the remaining bytes: 127.1 is 127.0.0.1. */
function parseIpv4(text: string): Buffer | undefined {
  if (text.length > 15 || !/^\d+(\.\d+){0,3}$/.test(text)) return undefined;
  const leading = text.split('.').map(Number);
  const last = leading.pop() ?? 0;
  if (leading.some((part) => part > 255) || last >= 256 ** (4 - leading.length)) return undefined;
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(last);
  bytes.set(leading);
  return bytes;
}

function parseIpv6(text: string): Buffer | undefined {
  const hexOnly = text.replace(/%\d+$/, '').replace(/(?<=:)\d+(\.\d+){3}$/, (dotted) => {
    return parseIpv4(dotted)?.toString('hex').replace(/^.{4}/, '$&:') ?? dotted;
  });
  const [head = [], tail, extra] = hexOnly.split('::').map((half) => (half === '' ? [] : half.split(':')));
  const missing = 8 - head.length - (tail?.length ?? 0);
  if (extra || (tail ? missing < 1 : missing !== 0)) return undefined;
  const groups = [...head, ...Array<string>(missing).fill('0'), ...(tail ?? [])];
  if (!groups.every((group) => /^[0-9a-f]{1,4}$/i.test(group))) return undefined;
  return Buffer.from(groups.map((group) => group.padStart(4, '0')).join(''), 'hex');
}
