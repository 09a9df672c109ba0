import { access } from 'node:fs/promises';
import { createEngine } from '@cql-explain/engine';
import type { Explainer } from './explain/explainer.ts';
import { localExplainer } from './explain/local-explainer.ts';
import type { Traffic } from './explain/traffic.ts';
import { keepSaved, readModelFile } from './model-file.ts';
import type { Recorder } from './operation/recorder.ts';
import type { ServerOptions } from './options.ts';
import { threadExplainer } from './thread/thread-explainer.ts';

/** Closing it saves the model a last time. */
export async function openExplainer(
  { engine: settings, model: path, upstream }: ServerOptions,
  traffic: Traffic,
  recorder: Recorder,
): Promise<Explainer> {
  const report = (error: Error): void => recorder.modelFileFailed(error);
  // Made here in any case, so that a wrong setting or model is found before anything starts.
  const { engine, savesTo } = await readModelFile(path, (model) => createEngine(settings, model), report);
  const model = engine.saveModel();

  async function onThread(): Promise<Explainer> {
    const program = new URL('engine-thread.mjs', import.meta.url);
    await access(program);
    return threadExplainer(program, { settings, model, traffic: traffic.memory });
  }
  // An application that bundles the server into one file leaves the thread's program behind.
  function withoutThread(error: Error): Explainer {
    recorder.log('no-engine-thread', { message: error.message });
    return localExplainer(engine, traffic);
  }
  // The embedded cluster does its own work on this thread, so another would protect nobody.
  const explainer = upstream ? await onThread().catch(withoutThread) : localExplainer(engine, traffic);
  return savesTo === undefined ? explainer : keepSaved(explainer, model, savesTo, report);
}
