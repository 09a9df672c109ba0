import type { Frame } from '@cql-explain/protocol';
import { errorCodeOf, errorReply, type PackedReply, type Reply } from '../reply.ts';
import type { Job } from '../routing/router.ts';
import type { Shared } from '../shared.ts';
import { BorrowedStream } from './borrowed-stream.ts';
import type { Upstream } from './handshake.ts';
import type { Link } from './link.ts';
import { limitReply } from './refusals.ts';

/** Of EXPLAINs, and apart from them of other jobs, so that a driver can always read the node tables. */
const MAX_JOBS_PER_CONNECTION = 256;

interface JobListener {
  answer(request: Frame, reply: Reply | PackedReply): void;
  /** The stream is no longer borrowed. */
  freed(stream: number): void;
}

export function lostUpstream({ name }: Upstream): Reply {
  return errorReply('server-error', `cql-explain lost its connection to ${name}`);
}

/** The requests of one connection that the server itself is working on, each on its own borrowed stream. */
export class Jobs {
  /** Of the requests, which stay in memory until they are answered. */
  bytesHeld = 0;
  explains = 0;
  readonly #client: Link;
  readonly #upstream: Upstream;
  readonly #shared: Shared;
  readonly #listener: JobListener;
  readonly #borrowed = new Map<number, BorrowedStream>();

  constructor(client: Link, upstream: Upstream, shared: Shared, listener: JobListener) {
    this.#client = client;
    this.#upstream = upstream;
    this.#shared = shared;
    this.#listener = listener;
    upstream.link.whenClosed(() => {
      for (const stream of this.#borrowed.values()) stream.receive(undefined);
    });
  }

  borrowed(stream: number): BorrowedStream | undefined {
    return this.#borrowed.size === 0 ? undefined : this.#borrowed.get(stream);
  }

  /** Answers the request in the end, or at once if a limit forbids the job. */
  start(request: Frame, job: Job): void {
    const refusal = this.#refusal(job);
    if (refusal !== undefined) {
      this.#listener.answer(request, refusal);
      return;
    }
    this.#run(request, job).catch((error: unknown) => {
      this.#shared.observer.defect(error);
      this.#client.close();
    });
  }

  #refusal(job: Job): Reply | undefined {
    const { limits, observer, running } = this.#shared;
    // The change is made by now, and must not be answered with an error.
    if (job.work === 'schema-change') return undefined;
    const isExplain = usesEngine(job);
    if ((isExplain ? this.explains : this.#borrowed.size - this.explains) >= MAX_JOBS_PER_CONNECTION) {
      const what = isExplain ? 'EXPLAIN statements' : 'reads of the node tables';
      const text = `This connection has ${MAX_JOBS_PER_CONNECTION} ${what} running, which is the limit`;
      return limitReply(observer, 'maxJobsPerConnection', 'overloaded', text);
    }
    if (isExplain && running.explains >= limits.maxRunningExplains) {
      const text = `The server has ${running.explains} EXPLAIN statements running, which is the limit`;
      return limitReply(observer, 'maxRunningExplains', 'overloaded', text);
    }
    if (job.analyzes && running.analyzes >= limits.maxRunningAnalyzes) {
      const text = `The server has ${running.analyzes} EXPLAIN ANALYZE statements running, which is the limit; this one was not run`;
      return limitReply(observer, 'maxRunningAnalyzes', 'overloaded', text);
    }
    return undefined;
  }

  async #run(request: Frame, job: Job): Promise<void> {
    const { observer } = this.#shared;
    const started = performance.now();
    const borrowed = new BorrowedStream(this.#upstream.link, request);
    this.#borrowed.set(request.stream, borrowed);
    this.#count(job, 1);
    try {
      const reply = await this.#replyOf(job, borrowed);
      if (job.work !== 'schema-change' && !this.#client.gone) {
        observer.answered(job.work, performance.now() - started, errorCodeOf(reply));
      }
      this.#answer(request, reply);
      // An ANALYZE that timed out still counts, for as long as the cluster works on it.
      await borrowed.giveBack();
    } finally {
      this.#count(job, -1);
      this.#borrowed.delete(request.stream);
    }
    this.#listener.freed(request.stream);
  }

  async #replyOf(job: Job, borrowed: BorrowedStream): Promise<Reply | PackedReply> {
    if (this.#client.gone) return lostUpstream(this.#upstream);
    try {
      return await job.run(borrowed);
    } catch (error) {
      return this.#failure(error);
    }
  }

  /** A reply may be one that the client's version of the protocol cannot carry. */
  #answer(request: Frame, reply: Reply | PackedReply): void {
    try {
      this.#listener.answer(request, reply);
    } catch (error) {
      this.#listener.answer(request, this.#failure(error));
    }
  }

  #failure(error: unknown): Reply {
    if (this.#upstream.link.gone || this.#client.gone) return lostUpstream(this.#upstream);
    this.#shared.observer.defect(error);
    return errorReply('server-error', `cql-explain failed: ${error}`);
  }

  #count(job: Job, change: 1 | -1): void {
    const { running } = this.#shared;
    this.bytesHeld += change * job.bytes;
    if (job.analyzes) running.analyzes += change;
    if (!usesEngine(job)) return;
    this.explains += change;
    running.explains += change;
  }
}

function usesEngine({ work }: Job): boolean {
  return work === 'explain' || work === 'prepare';
}
