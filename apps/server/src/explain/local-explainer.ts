import type { Engine } from '@cql-explain/engine';
import { answerTask } from './engine-side.ts';
import type { Explainer, Line, Outcome, Task } from './explainer.ts';
import type { Packet } from './packet.ts';
import type { Traffic } from './traffic.ts';
import { Turns } from './turns.ts';

/** Explains on the thread that calls it, one step at a time. */
export function localExplainer(engine: Engine, traffic: Traffic): Explainer {
  const turns = new Turns(traffic);
  return {
    async run(task: Task, line: Line): Promise<Outcome> {
      await turns.start(task.connection);
      line.signal.throwIfAborted();
      async function exchange(request: Packet): Promise<Packet> {
        const answer = await line.exchange(request);
        await turns.resume();
        return answer;
      }
      return answerTask(engine, task, { exchange, signal: line.signal });
    },
    saveModel: async (): Promise<string> => engine.saveModel(),
    close: (): Promise<void> => Promise.resolve(),
  };
}
