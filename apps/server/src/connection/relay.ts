import {
  decodeResponse,
  type Frame,
  FrameFlag,
  Opcode,
  ProtocolError,
  peekResultKind,
  supportedOptions,
} from '@cql-explain/protocol';
import { advertise } from '../one-node/supported.ts';
import type { Address } from '../options.ts';
import { errorReply, type Reply } from '../reply.ts';
import { type Job, Router } from '../routing/router.ts';
import type { Shared } from '../shared.ts';
import { BorrowedStream } from './borrowed-stream.ts';
import type { Login } from './handshake.ts';
import type { Link } from './link.ts';

/** How many of one connection's requests the server itself works on at once. */
const MAX_JOBS = 256;
/** A compressed result above this holds rows or metadata, and is not worth opening to find out. */
const MAX_SMALL_RESULT_BYTES = 4096;

/** A connection after its login. Frames pass both ways untouched, but for the few that are ours. */
export class Relay {
  readonly #client: Link;
  readonly #upstream: Link;
  readonly #upstreamName: string;
  readonly #shared: Shared;
  readonly #router: Router;
  /** Streams on which the client awaits an answer. */
  readonly #open = new Set<number>();
  readonly #borrowed = new Map<number, BorrowedStream>();
  /** Requests whose stream still awaits the answer to something that an earlier job gave up on. */
  readonly #parked = new Map<number, Frame>();

  constructor(client: Link, login: Login, address: Address, shared: Shared) {
    this.#client = client;
    this.#upstream = login.upstream.link;
    this.#upstreamName = login.upstream.name;
    this.#shared = shared;
    this.#router = new Router(client.codec, login, address, shared);
  }

  start(): void {
    const balance = (): void => {
      this.#client.setPaused(this.#client.congested || this.#upstream.congested);
      this.#upstream.setPaused(this.#client.congested);
    };
    this.#upstream.listen((frame) => this.#fromCluster(frame), balance);
    this.#client.listen((frame) => this.#fromClient(frame), balance);
    this.#upstream.whenClosed(() => {
      for (const stream of this.#borrowed.values()) stream.receive(undefined);
      this.#client.setPaused(this.#client.congested);
      this.#closeIfStranded();
      this.#failRelayed();
    });
  }

  #fromClient(frame: Frame): void {
    const { stream, version } = frame;
    // Two requests on one stream would let a client pass its own result off as a permission check's.
    if (this.#open.has(stream)) {
      throw new ProtocolError(`Stream ${stream} is already in use`, { stream, version, fatal: true });
    }
    this.#open.add(stream);
    if (this.#borrowed.has(stream)) this.#parked.set(stream, frame);
    else this.#dispatch(frame);
  }

  #dispatch(frame: Frame): void {
    const route = this.#router.route(frame);
    if (route === 'relay') {
      if (!this.#upstream.closed.aborted) this.#upstream.send(frame);
      else if (frame.opcode === Opcode.options) this.#reply(frame, advertise(supportedOptions()));
      else this.#reply(frame, this.#lostUpstream());
    } else if (typeof route !== 'function') {
      this.#reply(frame, route);
    } else if (this.#borrowed.size >= MAX_JOBS) {
      const text = `This connection has ${MAX_JOBS} EXPLAIN statements running, which is the limit`;
      this.#reply(frame, errorReply('overloaded', text));
    } else {
      this.#startJob(frame, route);
    }
  }

  #fromCluster(frame: Frame): void {
    const { codec } = this.#upstream;
    if (frame.opcode === Opcode.event) {
      // Other events name nodes, and a driver that heard of one would connect past the server.
      const { message } = decodeResponse(codec, frame);
      if (message.kind === 'event' && message.type === 'SCHEMA_CHANGE') this.#client.send(frame);
      return;
    }
    const borrowed = this.#borrowed.get(frame.stream);
    if (borrowed !== undefined) {
      borrowed.receive(frame);
      return;
    }
    if (frame.opcode === Opcode.supported || this.#changesState(frame)) {
      const response = decodeResponse(codec, frame);
      const { message } = response;
      if (message.kind === 'supported') {
        this.#reply(frame, advertise(message.options));
        return;
      }
      if (message.kind === 'schema-change') {
        this.#startJob(frame, (asker) => this.#shared.schemaAgreement.afterAgreement(response, asker));
        return;
      }
      if (message.kind === 'set-keyspace') this.#router.keyspace = message.keyspace;
    }
    this.#open.delete(frame.stream);
    this.#client.send(frame);
  }

  /** Prepared statements can be a USE or DDL too, so it is the result that tells. */
  #changesState(frame: Frame): boolean {
    if (frame.flags === FrameFlag.compressed && frame.bytes.length > MAX_SMALL_RESULT_BYTES) return false;
    const kind = peekResultKind(this.#upstream.codec, frame);
    return kind === 'set-keyspace' || kind === 'schema-change';
  }

  #startJob(frame: Frame, job: Job): void {
    this.#runJob(frame, job).catch((error: unknown) => {
      this.#shared.reportError(error);
      this.#client.close();
    });
  }

  async #runJob(frame: Frame, job: Job): Promise<void> {
    const borrowed = new BorrowedStream(this.#upstream, frame);
    this.#borrowed.set(frame.stream, borrowed);
    try {
      this.#reply(frame, await job(borrowed));
    } catch (error) {
      this.#reply(frame, this.#failure(error));
    }
    await borrowed.giveBack();
    this.#borrowed.delete(frame.stream);
    const parked = this.#parked.get(frame.stream);
    this.#parked.delete(frame.stream);
    if (parked !== undefined) this.#dispatch(parked);
  }

  #failure(error: unknown): Reply {
    if (this.#upstream.gone || this.#client.gone) return this.#lostUpstream();
    this.#shared.reportError(error);
    return errorReply('server-error', `cql-explain failed: ${error}`);
  }

  #lostUpstream(): Reply {
    return errorReply('server-error', `cql-explain lost its connection to ${this.#upstreamName}`);
  }

  /** For a client that outlives its upstream, and would otherwise wait for these in vain. */
  #failRelayed(): void {
    const { version } = this.#client.codec;
    if (version === undefined || this.#client.closed.aborted) return;
    for (const stream of this.#open) {
      if (!this.#borrowed.has(stream)) this.#reply({ version, stream }, this.#lostUpstream());
    }
  }

  #reply(to: Pick<Frame, 'version' | 'stream'>, reply: Reply): void {
    this.#client.reply(to, reply);
    this.#open.delete(to.stream);
    if (this.#upstream.closed.aborted) this.#closeIfStranded();
  }

  /**
   * Without its upstream a client is cut off, as that node's death would have done. In the middle of a
   * cut-up batch it is kept: cqlsh would reconnect, and its next piece would look like an ordinary write.
   */
  #closeIfStranded(): void {
    if (!this.#router.awaitsBatchPieces) this.#client.close();
  }
}
