/** Drivers count their stream ids from 0, so most connections never need more. */
const FIRST_WORDS = 8;

/** Stream ids, a bit each. A `Set` that gains and loses one for every request keeps rebuilding its table. */
export class StreamSet {
  size = 0;
  #words = new Int32Array(FIRST_WORDS);

  has(stream: number): boolean {
    const word = wordOf(stream);
    return word < this.#words.length && ((this.#words[word] ?? 0) & (1 << stream)) !== 0;
  }

  add(stream: number): void {
    if (this.has(stream)) return;
    const word = wordOf(stream);
    if (word >= this.#words.length) this.#growPast(word);
    this.#flip(stream);
    this.size++;
  }

  delete(stream: number): void {
    if (!this.has(stream)) return;
    this.#flip(stream);
    this.size--;
  }

  *[Symbol.iterator](): Generator<number> {
    for (let bit = 0; bit < this.#words.length * 32; bit++) if (this.has(bit)) yield (bit << 16) >> 16;
  }

  #flip(stream: number): void {
    const word = wordOf(stream);
    this.#words[word] = (this.#words[word] ?? 0) ^ (1 << stream);
  }

  #growPast(word: number): void {
    const words = new Int32Array(2 ** (32 - Math.clz32(word)));
    words.set(this.#words);
    this.#words = words;
  }
}

/** An id is a signed 16-bit number. A shift takes only the low five bits of its count, which are the rest. */
function wordOf(stream: number): number {
  return (stream & 0xffff) >> 5;
}
