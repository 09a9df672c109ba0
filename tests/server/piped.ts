// One connection through the server's data path, on sockets that the test works by hand. Nothing in it
// depends on the system's buffers, so a test knows exactly what has been read and written.
import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { setImmediate as nextPass } from 'node:timers/promises';
import { createEngine } from '@cql-explain/engine';
import {
  type Compression,
  decodeResponse,
  encodeRequest,
  encodeResponse,
  type Frame,
  FrameCodec,
  type ProtocolVersion,
  type Request,
  type Response,
} from '@cql-explain/protocol';
import { onTestFinished, vi } from 'vitest';
import { admission } from '../../apps/server/src/connection/admission.ts';
import { serveClient } from '../../apps/server/src/connection/serve-client.ts';
import type { Explainer } from '../../apps/server/src/explain/explainer.ts';
import { localExplainer } from '../../apps/server/src/explain/local-explainer.ts';
import { type LimitOptions, resolveLimits } from '../../apps/server/src/limits.ts';
import type { Shared } from '../../apps/server/src/shared.ts';
import { oneNode } from '../../apps/server/src/topology/one-node.ts';

export interface Dialect {
  version: ProtocolVersion;
  compression?: Compression;
}

export const DIALECTS: Dialect[] = [
  { version: 4 },
  { version: 4, compression: 'lz4' },
  { version: 4, compression: 'snappy' },
  { version: 5 },
  { version: 5, compression: 'lz4' },
];

/** Lets the server do all that it can. It counts passes of the event loop, not time. */
export async function settle(passes = 20) {
  for (let pass = 0; pass < passes; pass++) await nextPass();
}

/** The far end of one of the server's sockets. */
export class Peer {
  readonly codec = new FrameCodec();
  readonly frames: Frame[] = [];
  readonly chunks: Buffer[] = [];
  readonly socket = new Duplex({
    read() {},
    write: (chunk: Buffer, _, done) => {
      const take = () => {
        this.chunks.push(chunk);
        this.codec.push(chunk);
        for (let frame = this.codec.read(); frame; frame = this.codec.read()) this.frames.push(frame);
        done();
      };
      if (this.#stalled) this.#take = take;
      else take();
    },
  });
  #stalled = false;
  #take: (() => void) | undefined;

  /** Whether the server has closed its end. */
  get closed() {
    return this.socket.writableEnded || this.socket.destroyed;
  }

  get responses() {
    return this.frames.map((frame) => decodeResponse(this.codec, frame));
  }

  /** Sends the frames together, and gives the bytes. */
  send(...frames: Frame[]) {
    const bytes = Buffer.concat(this.codec.write(frames));
    this.socket.push(bytes);
    return bytes;
  }

  stopReading() {
    this.#stalled = true;
  }

  readAgain() {
    this.#stalled = false;
    this.#take?.();
  }
}

export function pipedServer(limits?: LimitOptions, explainer?: Explainer) {
  const nodes: Peer[] = [];
  const observer = {
    relayed: vi.fn(),
    answered: vi.fn(),
    login() {},
    limited: vi.fn(),
    malformed: vi.fn(),
    upstreamFailed: vi.fn(),
    defect: vi.fn(),
  };
  const cluster = { connect: async () => ({ socket: nodes.at(-1)?.socket, name: 'the node' }) };
  const admitted = admission(resolveLimits(limits));
  const shared: Shared = {
    ...admitted,
    explainer: explainer ?? localExplainer(createEngine(), admitted.traffic),
    topology: oneNode(0),
    cluster: cluster as unknown as Shared['cluster'],
    observer,
  };

  function arrive() {
    const [client, node] = [new Peer(), new Peer()];
    nodes.push(node);
    const { drain } = serveClient(client.socket as Socket, shared, {
      loginMsLeft: 600_000,
      overLimit: false,
    });
    onTestFinished(() => void client.socket.destroy());
    return { client, node, drain };
  }

  async function connect({ version, compression }: Dialect = { version: 4 }, driverName = '') {
    const { client, node, drain } = arrive();
    const request = (stream: number, rest: Omit<Request, 'version' | 'stream'>) =>
      encodeRequest(client.codec, { version, stream, ...rest });
    const response = (
      stream: number,
      rest: Omit<Response, 'version' | 'stream'> = { message: { kind: 'void' } },
    ) => encodeResponse(node.codec, { version, stream, ...rest });
    const query = (stream: number, cql: string, ...values: Buffer[]) =>
      request(stream, { message: { kind: 'query', query: cql, consistency: 'ONE', values } });

    const options = new Map([['DRIVER_NAME', driverName]]);
    if (compression) options.set('COMPRESSION', compression);
    client.send(request(0, { message: { kind: 'startup', options } }));
    await settle();
    node.send(response(0, { message: { kind: 'ready' } }));
    await settle();
    for (const { frames, chunks } of [client, node]) frames.length = chunks.length = 0;
    return { client, node, drain, request, response, query };
  }

  return { arrive, connect, observer };
}

export function rowOf(cell: Buffer): Pick<Response, 'message'> {
  return { message: { kind: 'rows', columns: 1, rows: [[cell]] } };
}

export function streamsOf({ frames }: Peer) {
  return frames.map(({ stream }) => stream);
}
