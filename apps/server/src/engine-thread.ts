// The program of the engine's thread. It is built as a file of its own, beside the server's.
import { setMaxListeners } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { createEngine } from '@cql-explain/engine';
import type { Outcome, Task } from './explain/explainer.ts';
import { localExplainer } from './explain/local-explainer.ts';
import type { Packet } from './explain/packet.ts';
import { Traffic } from './explain/traffic.ts';
import {
  type FromEngine,
  Replies,
  settle,
  type ThreadData,
  type ToEngine,
  trimmed,
} from './thread/messages.ts';

const { settings, model, traffic }: ThreadData = workerData;
const explainer = localExplainer(createEngine(settings, model), new Traffic(traffic));
const answers = new Replies<Packet>();
const running = new Map<number, AbortController>();

function post(message: FromEngine): void {
  parentPort?.postMessage(message);
}

async function runTask(run: number, task: Task): Promise<Outcome> {
  const lineEnded = new AbortController();
  setMaxListeners(0, lineEnded.signal);
  running.set(run, lineEnded);
  const exchange = (request: Packet): Promise<Packet> =>
    answers.expect((id) => post({ kind: 'exchange', id, run, request: trimmed(request) }));
  try {
    const outcome = await explainer.run(task, { exchange, signal: lineEnded.signal });
    return 'packet' in outcome ? { ...outcome, packet: trimmed(outcome.packet) } : outcome;
  } finally {
    running.delete(run);
  }
}

async function receive(message: ToEngine): Promise<void> {
  const { id } = message;
  switch (message.kind) {
    case 'run':
      return post({ kind: 'ran', id, result: await settle(runTask(id, message.task)) });
    case 'abort':
      return running.get(id)?.abort();
    case 'save-model':
      return post({ kind: 'model', id, result: await settle(explainer.saveModel()) });
    case 'exchanged':
      return answers.receive(id, message.result);
  }
}

parentPort?.on('message', receive);
post({ kind: 'ready' });
