import type { BoundValue, Consistency, Value } from '@cql-explain/values';
import { encodeInet, ValueError } from '@cql-explain/values/internal';
import type { ProtocolVersion } from '../messages/envelope.ts';
import { ProtocolError } from '../protocol-error.ts';
import { CONSISTENCY } from './consistency.ts';

/** The most that a name, an error's text or one warning can hold. */
export const MAX_STRING_BYTES = 65_535;

/** Writes the protocol's notations, refusing what does not fit them. */
export class Writer {
  readonly version: ProtocolVersion;
  #buffer = Buffer.allocUnsafe(256);
  #length = 0;

  constructor(version: ProtocolVersion) {
    this.version = version;
  }

  byte(value: number): void {
    const offset = this.#reserve(1);
    this.#buffer.writeUInt8(within(value, 0, 0xff), offset);
  }

  short(value: number): void {
    const offset = this.#reserve(2);
    this.#buffer.writeUInt16BE(within(value, 0, 0xffff), offset);
  }

  int(value: number): void {
    const offset = this.#reserve(4);
    this.#buffer.writeInt32BE(within(value, -(2 ** 31), 2 ** 31 - 1), offset);
  }

  long(value: bigint): void {
    if (BigInt.asIntN(64, value) !== value) throw new ProtocolError(`${value} does not fit 64 bits`);
    const offset = this.#reserve(8);
    this.#buffer.writeBigInt64BE(value, offset);
  }

  raw(bytes: Buffer): void {
    const offset = this.#reserve(bytes.length);
    this.#buffer.set(bytes, offset);
  }

  string(text: string): void {
    this.shortBytes(Buffer.from(text));
  }

  /** For errors and warnings, where the start of a long text is better than none of it. */
  clippedString(text: string): void {
    if (Buffer.byteLength(text) <= MAX_STRING_BYTES) {
      this.string(text);
      return;
    }
    const { read } = new TextEncoder().encodeInto(text, new Uint8Array(MAX_STRING_BYTES - 3));
    this.string(`${text.slice(0, read)}...`);
  }

  longString(text: string): void {
    this.bytes(Buffer.from(text));
  }

  shortBytes(bytes: Buffer): void {
    this.short(bytes.length);
    this.raw(bytes);
  }

  bytes(value: Value): void {
    this.int(value === null ? -1 : value.length);
    if (value !== null) this.raw(value);
  }

  boundValue(value: BoundValue): void {
    if (value !== 'unset') this.bytes(value);
    else if (this.version >= 4) this.int(-2);
    else throw new ProtocolError('An unset value needs protocol v4 or later');
  }

  consistency(level: Consistency): void {
    this.short(CONSISTENCY.code(level));
  }

  address(address: string): void {
    try {
      const bytes = encodeInet(address);
      this.byte(bytes.length);
      this.raw(bytes);
    } catch (error) {
      throw error instanceof ValueError ? new ProtocolError(error.message) : error;
    }
  }

  list<Item>(items: readonly Item[], writeItem: (item: Item, index: number) => void): void {
    this.short(items.length);
    items.forEach(writeItem);
  }

  stringList(items: readonly string[]): void {
    this.list(items, (item) => this.string(item));
  }

  map<Item>(entries: ReadonlyMap<string, Item>, writeItem: (item: Item) => void): void {
    this.list([...entries], ([key, item]) => {
      this.string(key);
      writeItem(item);
    });
  }

  finish(): Buffer {
    return this.#buffer.subarray(0, this.#length);
  }

  #reserve(length: number): number {
    const offset = this.#length;
    this.#length += length;
    if (this.#length > this.#buffer.length) {
      const grown = Buffer.allocUnsafe(Math.max(this.#length, this.#buffer.length * 2));
      this.#buffer.copy(grown, 0, 0, offset);
      this.#buffer = grown;
    }
    return offset;
  }
}

export function within(value: number, min: number, max: number): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new ProtocolError(`A length or number of ${value} does not fit its field (${min} to ${max})`);
}
