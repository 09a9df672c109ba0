import type { Explainer, Line, Outcome, Task } from '../explain/explainer.ts';
import type { ThreadData } from './messages.ts';
import { Thread } from './thread.ts';

/**
 * Explains on a thread of its own, so that no step holds up the relay. If the thread ends, as when it runs
 * out of memory, its tasks fail and are not run again. The next task starts another, from the last model.
 */
export async function threadExplainer(program: URL, data: ThreadData): Promise<Explainer> {
  let thread = new Thread(program, data);
  let { model } = data;
  let closed = false;
  await thread.ready;
  return {
    async run(task: Task, line: Line): Promise<Outcome> {
      if (thread.ended !== undefined && !closed) {
        thread = new Thread(program, { ...data, model });
        // The task is rejected with the same error.
        thread.ready.catch(() => undefined);
      }
      return thread.run(task, line);
    },
    async saveModel(): Promise<string> {
      model = await thread.saveModel().catch(() => model);
      return model;
    },
    close(): Promise<void> {
      closed = true;
      return thread.close();
    },
  };
}
