import { isUtf8 } from 'node:buffer';
import type { BoundValue, Consistency, Value } from '@cql-explain/values';
import { decodeInet } from '@cql-explain/values/internal';
import type { ProtocolVersion } from '../messages/envelope.ts';
import { ProtocolError } from '../protocol-error.ts';
import { CONSISTENCY } from './consistency.ts';

/** Reads the protocol's notations from one body, checking each. Buffers are views of it, not copies. */
export class Reader {
  readonly version: ProtocolVersion;
  readonly #body: Buffer;
  #offset = 0;

  constructor(body: Buffer, version: ProtocolVersion) {
    this.#body = body;
    this.version = version;
  }

  get remaining(): number {
    return this.#body.length - this.#offset;
  }

  byte(): number {
    return this.#body.readUInt8(this.#advance(1));
  }

  short(): number {
    return this.#body.readUInt16BE(this.#advance(2));
  }

  int(): number {
    return this.#body.readInt32BE(this.#advance(4));
  }

  long(): bigint {
    return this.#body.readBigInt64BE(this.#advance(8));
  }

  raw(length: number): Buffer {
    return this.#body.subarray(this.#advance(length), this.#offset);
  }

  skip(length: number): void {
    this.#advance(length);
  }

  string(): string {
    return utf8(this.shortBytes());
  }

  longString(): string {
    return utf8(this.longBytes());
  }

  /** A string that must be one of a few. */
  word<Word extends string>(what: string, words: readonly Word[]): Word {
    const text = this.string();
    const word = words.find((candidate) => candidate === text);
    if (word === undefined) throw new ProtocolError(`Unknown ${what} ${JSON.stringify(text.slice(0, 40))}`);
    return word;
  }

  shortBytes(): Buffer {
    return this.raw(this.short());
  }

  longBytes(): Buffer {
    return this.raw(this.int());
  }

  bytes(): Value {
    const length = this.int();
    return length < 0 ? null : this.raw(length);
  }

  boundValue(): BoundValue {
    const length = this.int();
    if (length >= 0) return this.raw(length);
    if (length === -1 || this.version < 4) return null;
    if (length === -2) return 'unset';
    throw new ProtocolError(`Invalid value length ${length}`);
  }

  consistency(): Consistency {
    return CONSISTENCY.name(this.short());
  }

  address(): string {
    const length = this.byte();
    if (length !== 4 && length !== 16) throw new ProtocolError(`Invalid address length ${length}`);
    return decodeInet(this.raw(length));
  }

  /** Every item takes a byte or more, so a count that the body cannot hold is refused at once. */
  repeat<Item>(count: number, readItem: () => Item): Item[] {
    const { remaining } = this;
    if (count < 0 || count > remaining) {
      throw new ProtocolError(`A count of ${count} cannot be right with ${remaining} bytes left`);
    }
    const items: Item[] = [];
    while (items.length < count) items.push(readItem());
    return items;
  }

  list<Item>(readItem: () => Item): Item[] {
    return this.repeat(this.short(), readItem);
  }

  stringList(): string[] {
    return this.list(() => this.string());
  }

  map<Item>(readItem: () => Item): Map<string, Item> {
    return new Map(this.list(() => [this.string(), readItem()]));
  }

  #advance(length: number): number {
    const start = this.#offset;
    const { remaining } = this;
    if (length < 0) throw new ProtocolError(`Invalid length ${length}`);
    if (length > remaining) {
      throw new ProtocolError(`The body ends early: expected ${length} more bytes, found ${remaining}`);
    }
    this.#offset += length;
    return start;
  }
}

function utf8(bytes: Buffer): string {
  if (!isUtf8(bytes)) throw new ProtocolError('A string is not valid UTF-8');
  return bytes.toString();
}
