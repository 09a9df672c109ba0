import { z } from 'zod';
import { CostModel } from './time-model.ts';
import { WORK_KINDS } from './work.ts';

const FORMAT = 'cql-explain-model';

// Measurements are saved and not fitted costs, so a file stays valid when the fitting changes.
const observations = z.array(
  z.object({
    work: z
      .partialRecord(z.enum(WORK_KINDS), z.number().nonnegative().max(1e18))
      .refine(({ requests = 0 }) => requests >= 1, 'no request'),
    replicas: z.number().positive(),
    elapsedMs: z.number().positive(),
  }),
);
const header = z.object({ format: z.literal(FORMAT), version: z.number() });
const version1 = header.extend({ probe: observations, analyze: observations });

export class InvalidModelError extends Error {
  override readonly name: string = 'InvalidModelError';
}

export function saveModel(model: CostModel): string {
  return `${JSON.stringify({ format: FORMAT, version: 1, ...model.observations })}\n`;
}

/** Throws `InvalidModelError`, naming what is wrong. */
export function openModel(json: string): CostModel {
  const data = parseJson(json);
  const version = header.safeParse(data).data?.version;
  if (version === undefined) throw new InvalidModelError('it is not a cql-explain model');
  if (version !== 1)
    throw new InvalidModelError(`it has format version ${version}, and this release reads version 1`);
  const result = version1.safeParse(data);
  if (result.success) return new CostModel(result.data);
  const [issue] = result.error.issues;
  throw new InvalidModelError(`it is damaged at ${issue?.path.join('.')}: ${issue?.message}`);
}

function parseJson(json: string): unknown {
  try {
    // An editor may have added a byte-order mark.
    return JSON.parse(json.replace(/^\uFEFF/, ''));
  } catch (cause) {
    throw new InvalidModelError(`it is not JSON: ${(cause as Error).message}`, { cause });
  }
}
