const SMALL_CHUNK = 512;

/** Bytes that have arrived and are not yet used. It copies only what spans two chunks. */
export class ByteQueue {
  length = 0;
  #chunks: Buffer[] = [];
  #offset = 0;

  push(chunk: Buffer): void {
    if (chunk.length === 0) return;
    this.length += chunk.length;
    const last = this.#chunks.at(-1);
    // A sender that drips single bytes must not cost an object for each.
    if (last !== undefined && last.length + chunk.length <= SMALL_CHUNK) {
      this.#chunks[this.#chunks.length - 1] = Buffer.concat([last, chunk]);
    } else {
      this.#chunks.push(chunk);
    }
  }

  /** `index` must be less than `length`. */
  at(index: number): number {
    return this.#chunks[0]?.[this.#offset + index] ?? this.peek(index + 1).readUInt8(index);
  }

  clear(): void {
    this.#chunks = [];
    this.#offset = 0;
    this.length = 0;
  }

  /** `count` must not exceed `length`. */
  peek(count: number): Buffer {
    const first = this.#chunks[0] ?? Buffer.alloc(0);
    const end = this.#offset + count;
    if (this.#offset === 0 && end === first.length) return first;
    if (end <= first.length) return first.subarray(this.#offset, end);
    const joined = Buffer.allocUnsafe(count);
    let filled = 0;
    for (const [index, chunk] of this.#chunks.entries()) {
      filled += chunk.copy(joined, filled, index === 0 ? this.#offset : 0);
      if (filled === count) break;
    }
    return joined;
  }

  take(count: number): Buffer {
    const bytes = this.peek(count);
    this.length -= count;
    this.#offset += count;
    if (this.length === 0) {
      this.clear();
      return bytes;
    }
    let used = 0;
    for (const chunk of this.#chunks) {
      if (chunk.length > this.#offset) break;
      this.#offset -= chunk.length;
      used++;
    }
    if (used > 0) this.#chunks.splice(0, used);
    return bytes;
  }
}
