import type { ProtocolVersion } from '@cql-explain/protocol';
import { errorReply, type Reply } from '../reply.ts';
import { firstToken, tokensOf } from './tokens.ts';

/** cqlsh's driver does not say that it is cqlsh, but this is the first thing that cqlsh asks. */
const CQLSH_GREETING = "select * from system.local where key = 'local'";

const WRITES = new Set(['INSERT', 'UPDATE', 'DELETE']);
const VERBS = new Set([...WRITES, 'SELECT']);

/** Of a longer piece only the ends are read, for reading blocks every connection. */
const MAX_READ_CHARACTERS = 64 * 1024;

export type PieceOutcome =
  | { readonly kind: 'not-a-piece' }
  | { readonly kind: 'held'; readonly reply: Reply }
  | { readonly kind: 'complete'; readonly cql: string };

interface OpenBatch {
  pieces: string[];
  bytes: number;
  /** Why the batch will not be run. Its pieces are still kept from the cluster. */
  cancelled?: string;
}

export function cutsBatches(driverName: string): boolean {
  return /python driver/i.test(driverName);
}

/**
 * cqlsh cuts `EXPLAIN BEGIN BATCH a; b; APPLY BATCH;` at each semicolon, and sends `b;` as if it were
 * an ordinary write. This holds the pieces of one connection until the last, whatever is wrong with them.
 */
export class BatchPieces {
  readonly #maxBytes: number;
  #isCqlsh = false;
  #batch: OpenBatch | undefined;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  get isOpen(): boolean {
    return this.#batch !== undefined;
  }

  get bytesHeld(): number {
    return this.#batch?.cancelled === undefined ? (this.#batch?.bytes ?? 0) : 0;
  }

  /** What cqlsh cuts keeps its semicolon. Its own queries, for traces and the like, have none. */
  mayWant(text: string): boolean {
    return text.trimEnd().endsWith(';') && (this.isOpen || beginsBatch(text));
  }

  offer(text: string, version: ProtocolVersion): PieceOutcome {
    this.#isCqlsh ||= text === CQLSH_GREETING;
    if (!this.mayWant(text)) return { kind: 'not-a-piece' };
    const first = firstToken(text.slice(0, MAX_READ_CHARACTERS));
    const closes = endsBatch(text);
    const opens = !closes && first !== 'BEGIN' && beginsBatch(text);
    if (opens) this.#batch = { pieces: [], bytes: 0 };
    const batch = this.#batch;
    if (batch === undefined) return { kind: 'not-a-piece' };

    if (!opens && !WRITES.has(first) && first !== 'APPLY') {
      cancel(batch, 'a batch holds only INSERT, UPDATE and DELETE');
      // A read is harmless, and is how someone who gave up on the batch looks at what happened.
      if (first === 'SELECT' && !closes) return { kind: 'not-a-piece' };
    }
    batch.bytes += Buffer.byteLength(text);
    if (batch.bytes > this.#maxBytes)
      cancel(batch, `it is over the limit of ${this.#maxBytes} bytes (maxExplainBytes)`);
    if (batch.cancelled === undefined) batch.pieces.push(text);
    if (closes) this.#batch = undefined;

    if (batch.cancelled !== undefined) {
      const next = closes ? '' : ' Send APPLY BATCH; to leave it.';
      const reason = `The batch under EXPLAIN is cancelled, and none of it is written: ${batch.cancelled}.${next}`;
      return { kind: 'held', reply: errorReply('invalid', reason) };
    }
    return closes
      ? { kind: 'complete', cql: batch.pieces.join('\n') }
      : { kind: 'held', reply: this.#held(version) };
  }

  /** A program would take success to mean written. Only cqlsh is sure to show a warning, and v3 has none. */
  #held(version: ProtocolVersion): Reply {
    const text = 'Held, not written: this is part of a batch under EXPLAIN, which waits for APPLY BATCH;';
    return this.#isCqlsh && version >= 4
      ? { message: { kind: 'void' }, warnings: [text] }
      : errorReply('invalid', text);
  }
}

function cancel(batch: OpenBatch, reason: string): void {
  batch.cancelled ??= reason;
  batch.pieces = [];
}

/** Misspellings count, for cqlsh will send the other pieces all the same. */
function beginsBatch(text: string): boolean {
  let words = '';
  for (const token of tokensOf(text.slice(0, MAX_READ_CHARACTERS))) {
    if (VERBS.has(token)) break;
    words += /^\w/.test(token) ? `${token} ` : '';
  }
  return /^EXPLAIN (?:.* )?(?:BEGIN|BATCH) |\bBEGIN (?:\w+ )?BATCH /.test(words);
}

function endsBatch(text: string): boolean {
  if (text.length > MAX_READ_CHARACTERS) return /\bAPPLY\s+BATCH\s*;$/i.test(text.trimEnd().slice(-1000));
  let last: string[] = [];
  for (const token of tokensOf(text)) last = [...last.slice(-2), token];
  return last.join(' ') === 'APPLY BATCH ;';
}
