import { readFile } from 'node:fs/promises';
import { createEngine, type Engine, InvalidModelError } from '@cql-explain/engine';
import writeFileAtomic from 'write-file-atomic';
import type { ServerOptions } from './options.ts';

export interface OpenEngine {
  readonly engine: Engine;
  /** Saves a last time. */
  stopSaving(): Promise<void>;
}

const SAVE_EVERY_MS = 5000;

/** An engine that starts from the model file and keeps it current. A file that cannot be used is never written. */
export async function openEngine(
  { engine: settings, model: path }: ServerOptions,
  report: (error: Error) => void,
): Promise<OpenEngine> {
  const unsaved: OpenEngine = {
    engine: createEngine(settings),
    stopSaving: (): Promise<void> => Promise.resolve(),
  };
  if (path === undefined) return unsaved;
  try {
    return keepSaved(createEngine(settings, await readFile(path, 'utf8')), path, report);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') return keepSaved(unsaved.engine, path, report);
    if (code === undefined && !(error instanceof InvalidModelError)) throw error;
    report(
      new Error(
        `Cannot use the model file ${path}: ${message}. It is left as it is, and nothing learnt now is saved`,
      ),
    );
    return unsaved;
  }
}

function keepSaved(engine: Engine, path: string, report: (error: Error) => void): OpenEngine {
  let saved = engine.saveModel();
  let failing = false;
  let saving = Promise.resolve();

  async function save(): Promise<void> {
    const current = engine.saveModel();
    if (current === saved) return;
    try {
      await writeFileAtomic(path, current);
      [saved, failing] = [current, false];
    } catch (error) {
      if (!failing) report(new Error(`Cannot write the model file ${path}: ${(error as Error).message}`));
      failing = true;
    }
  }
  function saveInTurn(): Promise<void> {
    saving = saving.then(save);
    return saving;
  }

  const timer = setInterval(saveInTurn, SAVE_EVERY_MS).unref();
  return {
    engine,
    stopSaving(): Promise<void> {
      clearInterval(timer);
      return saveInTurn();
    },
  };
}
