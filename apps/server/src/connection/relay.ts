import {
  decodeResponse,
  type Frame,
  FrameFlag,
  type FrameHeader,
  Opcode,
  ProtocolError,
  peekResultKind,
  supportedOptions,
} from '@cql-explain/protocol';
import { type Gate, Skimmer } from '@cql-explain/protocol/internal';
import type { Address } from '../address.ts';
import { errorReply, type PackedReply, type Reply } from '../reply.ts';
import { OWN_ID_BYTES } from '../routing/prepared-statements.ts';
import { Router } from '../routing/router.ts';
import type { Shared } from '../shared.ts';
import { advertise } from '../topology/supported.ts';
import type { Login, Upstream } from './handshake.ts';
import { Jobs, lostUpstream } from './jobs.ts';
import type { Link } from './link.ts';
import type { Account } from './memory-budget.ts';
import { type LimitName, limitText } from './refusals.ts';
import { StreamSet } from './stream-set.ts';

/** A compressed result above this holds rows or metadata, and is not worth opening to find out. */
const MAX_SMALL_RESULT_BYTES = 4096;
/** As from a Cassandra node that is stopping. */
const DRAINING = errorReply('overloaded', 'Server is shutting down');

/** A connection after its login. Frames pass both ways untouched, but for the few that are ours. */
export class Relay {
  readonly #client: Link;
  readonly #upstream: Upstream;
  readonly #address: Address;
  readonly #shared: Shared;
  readonly #router: Router;
  readonly #jobs: Jobs;
  readonly #memory: Account;
  /** Streams on which the client awaits an answer. */
  readonly #open = new StreamSet();
  /** Requests whose stream still awaits the answer to something that an earlier job gave up on. */
  readonly #parked = new Map<number, Frame>();
  #parkedBytes = 0;
  #stallTimer: NodeJS.Timeout | undefined;
  #draining = false;

  constructor(client: Link, login: Login, address: Address, shared: Shared) {
    this.#client = client;
    this.#upstream = login.upstream;
    this.#address = address;
    this.#shared = shared;
    this.#router = new Router(client.codec, login, address, shared);
    this.#jobs = new Jobs(client, login.upstream, shared, {
      answer: (request: Frame, reply: Reply | PackedReply): void => this.#reply(request, reply),
      freed: (stream: number): void => this.#unpark(stream),
    });
    this.#memory = shared.memory.open(() => {
      const text = `Connections hold more than the limit of ${shared.limits.maxBufferedBytes} bytes in half-sent frames, waiting requests and unread answers, and this one has held the most for the longest`;
      this.#cutOff('maxBufferedBytes', text);
    });
  }

  start(): void {
    const { link } = this.#upstream;
    const balance = (): void => this.#balance();
    this.#openFastLanes();
    link.listen((frame) => this.#fromCluster(frame), balance);
    this.#client.listen((frame) => this.#fromClient(frame), balance);
    link.whenClosed(() => {
      this.#closeIfStranded();
      this.#failRelayed();
      this.#balance();
    });
  }

  drain(): void {
    this.#draining = true;
    this.#client.fastLane = undefined;
    this.#upstream.link.fastLane = undefined;
    this.#balance();
  }

  /** For frames that `#fromClient` and `#fromCluster` would pass on at a glance. The effects are the same. */
  #openFastLanes(): void {
    const { link } = this.#upstream;
    const { maxRequestBytes, maxDecompressedBytes } = this.#shared.limits;
    const requests: Gate = {
      admits: (stream: number, idBytes: number): boolean =>
        idBytes !== OWN_ID_BYTES && !this.#open.has(stream) && this.#jobs.borrowed(stream) === undefined,
      passed: (stream: number): void => {
        this.#claim(stream);
        this.#noteRelayed();
      },
    };
    const results: Gate = {
      admits: (stream: number): boolean => this.#jobs.borrowed(stream) === undefined,
      passed: (stream: number): void => this.#open.delete(stream),
    };
    const maxBytes = Math.min(maxRequestBytes, maxDecompressedBytes);
    this.#client.fastLane = { skimmer: new Skimmer(link.codec, 'requests', requests, maxBytes), to: link };
    link.fastLane = { skimmer: new Skimmer(link.codec, 'results', results, maxBytes), to: this.#client };
  }

  /** Back-pressure. A client that does not read is not read from either, since the server has answers of its own. */
  #balance(): void {
    const client = this.#client;
    const { link } = this.#upstream;
    client.setPaused(client.congested || link.congested);
    link.setPaused(client.congested);
    const waiting = this.#jobs.bytesHeld + this.#parkedBytes + this.#router.bytesHeld;
    this.#memory.hold(client.bytesHeld + link.bytesHeld + (client.gone ? 0 : waiting));
    this.#watchForStall();
    if (this.#refusesWork && this.#open.size === 0 && !client.congested) client.close();
  }

  /** A batch that cqlsh cut up is one piece of work, and the rest of it must not go to another server. */
  get #refusesWork(): boolean {
    return this.#draining && !this.#router.awaitsBatchPieces;
  }

  /** The EXPLAINs of a client that does not read cannot end, and would keep their places from everyone. */
  #watchForStall(): void {
    if (this.#jobs.explains > 0 && this.#client.congested) {
      const { stallTimeoutMs } = this.#shared.limits;
      const text = `The client left its answers unread for ${stallTimeoutMs} ms with an EXPLAIN running, which is the limit`;
      this.#stallTimer ??= setTimeout(() => this.#cutOff('stallTimeoutMs', text), stallTimeoutMs).unref();
    } else if (this.#stallTimer !== undefined) {
      clearTimeout(this.#stallTimer);
      this.#stallTimer = undefined;
    }
  }

  #cutOff(limit: LimitName, text: string): void {
    this.#client.refuse(new ProtocolError(limitText(this.#shared.observer, limit, text)));
    this.#client.abandon();
    this.#upstream.link.abandon();
  }

  /** Two requests on one stream would let a client pass its own result off as a permission check's. */
  #claim(stream: number): void {
    if (this.#open.has(stream)) {
      const { version } = this.#client.codec;
      throw new ProtocolError(`Stream ${stream} is already in use`, { stream, version, fatal: true });
    }
    this.#open.add(stream);
  }

  #noteRelayed(): void {
    this.#shared.observer.relayed();
    this.#shared.traffic.noteRequest();
  }

  #fromClient(frame: Frame): void {
    const { stream } = frame;
    this.#claim(stream);
    if (this.#refusesWork) {
      this.#reply(frame, DRAINING);
    } else if (this.#jobs.borrowed(stream) === undefined) {
      this.#dispatch(frame);
    } else {
      this.#parked.set(stream, frame);
      this.#parkedBytes += frame.bytes.length;
    }
  }

  #unpark(stream: number): void {
    const parked = this.#parked.get(stream);
    if (parked !== undefined) {
      this.#parked.delete(stream);
      this.#parkedBytes -= parked.bytes.length;
      if (!this.#client.gone) this.#dispatch(parked);
    }
    this.#balance();
  }

  #dispatch(frame: Frame): void {
    if (this.#router.isOrdinary(frame)) {
      this.#forward(frame);
      return;
    }
    // Decoding may have been costly, and a chunk can hold a thousand such requests.
    this.#client.yieldTurn();
    const route = this.#router.route(frame);
    if (route === 'relay') this.#forward(frame);
    else if ('run' in route) this.#jobs.start(frame, route);
    else this.#reply(frame, route);
  }

  #forward(frame: Frame): void {
    const { link } = this.#upstream;
    if (!link.gone) {
      this.#noteRelayed();
      link.send(frame, this.#client.codec.midSegment);
    } else if (link.closed.aborted) {
      const isHeartbeat = frame.opcode === Opcode.options;
      this.#reply(frame, isHeartbeat ? advertise(supportedOptions()) : lostUpstream(this.#upstream));
    }
  }

  #fromCluster(frame: Frame): void {
    const { codec } = this.#upstream.link;
    if (frame.opcode === Opcode.event) {
      this.#passEvent(frame);
      return;
    }
    const borrowed = this.#jobs.borrowed(frame.stream);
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
        const { topology } = this.#shared;
        this.#jobs.start(frame, {
          work: 'schema-change',
          bytes: frame.bytes.length,
          run: (asker) => topology.afterSchemaChange(response, asker),
        });
        return;
      }
      if (message.kind === 'set-keyspace') this.#router.keyspace = message.keyspace;
    }
    this.#open.delete(frame.stream);
    this.#client.send(frame, codec.midSegment);
  }

  #passEvent(frame: Frame): void {
    const { message } = decodeResponse(this.#upstream.link.codec, frame);
    if (message.kind !== 'event') return;
    const event = this.#shared.topology.event(message, this.#address);
    if (event === message) this.#client.send(frame);
    else if (event !== undefined) this.#client.reply(frame, { message: { ...event, kind: 'event' } });
  }

  /** Prepared statements can be a USE or DDL too, so it is the result that tells. */
  #changesState(frame: Frame): boolean {
    if (frame.flags === FrameFlag.compressed && frame.bytes.length > MAX_SMALL_RESULT_BYTES) return false;
    const kind = peekResultKind(this.#upstream.link.codec, frame);
    return kind === 'set-keyspace' || kind === 'schema-change';
  }

  /** For a client that outlives its upstream, and would otherwise wait for these in vain. */
  #failRelayed(): void {
    const { version } = this.#client.codec;
    if (version === undefined || this.#client.gone) return;
    for (const stream of this.#open) {
      if (!this.#jobs.borrowed(stream)) this.#reply({ version, stream }, lostUpstream(this.#upstream));
    }
  }

  #reply(to: Pick<FrameHeader, 'version' | 'stream'>, reply: Reply | PackedReply): void {
    this.#client.reply(to, reply);
    this.#open.delete(to.stream);
    if (this.#upstream.link.closed.aborted) this.#closeIfStranded();
  }

  /**
   * Without its upstream a client is cut off, as that node's death would have done. In the middle of a
   * cut-up batch it is kept: cqlsh would reconnect, and its next piece would look like an ordinary write.
   */
  #closeIfStranded(): void {
    if (!this.#router.awaitsBatchPieces) this.#client.close();
  }
}
