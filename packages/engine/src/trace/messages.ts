import { decodeInet, encodeInet } from '@cql-explain/values/internal';
import type { TraceEvent } from './fetch.ts';

/** A request that the coordinator sent to a replica. */
export interface Exchange {
  /** `READ`, `RANGE`, `MUTATION`, `PAXOS_PREPARE` and so on. */
  readonly verb: string;
  readonly replica: string;
  /** By the coordinator's clock, where alone a paused node shows. Undefined while unanswered. */
  readonly elapsedMs: number | undefined;
}

const SENT = /^Sending (\w+?)(?:_REQ)? message to (\S+)/;
const ANSWERED = /^(\w+?)(?:_RSP|_RESPONSE) message received from (\S+)/;

/** Pairs each answer with the oldest open request to that replica. */
export function exchangesOf(events: readonly TraceEvent[], coordinator: string): Exchange[] {
  const exchanges: Exchange[] = [];
  const open = new Map<string, { position: number; verb: string; atMicros: number }[]>();
  for (const { source, activity, atMicros } of events) {
    if (source !== coordinator) continue;
    const [, verb, target] = SENT.exec(activity) ?? [];
    if (verb !== undefined && target !== undefined && !/_RSP$|_RESPONSE$/.test(verb)) {
      const replica = addressOf(target);
      const waiting = open.get(replica) ?? [];
      open.set(replica, waiting);
      waiting.push({ position: exchanges.length, verb, atMicros });
      exchanges.push({ verb, replica, elapsedMs: undefined });
    }
    const [, answerVerb, origin] = ANSWERED.exec(activity) ?? [];
    if (origin === undefined) continue;
    const replica = addressOf(origin);
    const waiting = open.get(replica) ?? [];
    const [request] = waiting.splice(
      Math.max(
        0,
        waiting.findIndex((sent) => sent.verb === answerVerb),
      ),
      1,
    );
    if (request === undefined) continue;
    exchanges[request.position] = {
      verb: request.verb,
      replica,
      elapsedMs: Math.max(0, atMicros - request.atMicros) / 1000,
    };
  }
  return exchanges;
}

/** The address in `host/10.0.0.1:7000`, `Full(/10.0.0.1:7000,(1,2])` or `/[0:0:0:0:0:0:0:1]:7000`. */
export function addressOf(endpoint: string): string {
  const [, v4, v6] = /\/(?:(\d+\.\d+\.\d+\.\d+)|\[?([\da-f]*:[\da-f:]+))/.exec(endpoint) ?? [];
  return v4 ?? (v6 === undefined ? endpoint : decodeInet(encodeInet(v6)));
}
