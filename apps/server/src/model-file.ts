import { readFile } from 'node:fs/promises';
import { type Engine, InvalidModelError } from '@cql-explain/engine';
import writeFileAtomic from 'write-file-atomic';
import type { Explainer } from './explain/explainer.ts';

const SAVE_EVERY_MS = 5000;

/** An engine that starts from the model file. A file that cannot be used is never written. */
export async function readModelFile(
  path: string | undefined,
  open: (model?: string) => Engine,
  report: (error: Error) => void,
): Promise<{ readonly engine: Engine; readonly savesTo: string | undefined }> {
  const untrained = open();
  if (path === undefined) return { engine: untrained, savesTo: undefined };
  try {
    return { engine: open(await readFile(path, 'utf8')), savesTo: path };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') return { engine: untrained, savesTo: path };
    if (code === undefined && !(error instanceof InvalidModelError)) throw error;
    report(
      new Error(
        `Cannot use the model file ${path}: ${message}. It is left as it is, and nothing learnt now is saved`,
      ),
    );
    return { engine: untrained, savesTo: undefined };
  }
}

/** The same explainer, which keeps the file current until it is closed. `model` is what it started from. */
export function keepSaved(
  explainer: Explainer,
  model: string,
  path: string,
  report: (error: Error) => void,
): Explainer {
  let saved = model;
  let failing = false;
  let saving = Promise.resolve();

  async function save(): Promise<void> {
    const current = await explainer.saveModel();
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
    ...explainer,
    async close(): Promise<void> {
      clearInterval(timer);
      await saveInTurn();
      await explainer.close();
    },
  };
}
