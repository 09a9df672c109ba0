import { z } from 'zod';
import type { Figure } from './figure.ts';
import type { Advice, AdviceCode, Details, Report, ReportIndex } from './report.ts';

// Objects are loose and advice codes open, so that a reader keeps what a later release adds.
const count = z.number().nonnegative();
const texts = z.array(z.string());

const figure = z
  .looseObject({ value: count.nullable(), exact: z.boolean(), low: count.optional(), high: count.optional() })
  .meta({
    id: 'figure',
    description: 'value is null when unknown. low and high span 90%; low alone is a lower bound.',
  }) satisfies z.ZodType<Figure>;

const index: z.ZodType<ReportIndex> = z
  .looseObject({ name: z.string(), type: z.enum(['sai', 'sasi', 'legacy', 'custom']) })
  .meta({ id: 'index' });

const advice: z.ZodType<Advice> = z
  .looseObject({
    code: z.string().regex(/^[a-z]+(-[a-z]+)*$/) as z.ZodType<AdviceCode>,
    severity: z.enum(['info', 'warning', 'error']),
    message: z.string(),
    fixes: z.array(z.looseObject({ description: z.string(), cql: texts, tradeoff: z.string().optional() })),
  })
  .meta({ id: 'advice' });

const details: z.ZodType<Details> = z
  .looseObject({
    keyConditions: texts,
    indexConditions: texts,
    filters: texts,
    rowsRead: figure.optional(),
    resultBytes: figure.optional(),
    pages: figure.optional(),
    replicas: z.array(
      z.looseObject({ address: z.string(), rowsRead: figure, tombstones: figure, elapsedMs: figure }),
    ),
    sources: z.record(z.string(), z.string()),
  })
  .meta({ id: 'details' });

const base = z.looseObject({
  version: z.literal(1),
  mode: z.enum(['estimated', 'actual']),
  statement: z.string(),
  consistency: z.string(),
  elapsedMs: figure,
  replicas: figure,
  complete: z.boolean(),
  refused: z.string().optional(),
  advice: z.array(advice),
  notes: texts.optional(),
  omitted: z.array(z.enum(['costs', 'timing'])).optional(),
  details: details.optional(),
  summary: z.looseObject({ probes: count, rowsRead: count, elapsedMs: count.nullable() }).optional(),
  settings: z.record(z.string(), z.union([z.number(), z.string(), z.boolean()])).optional(),
});

const select = base.extend({
  kind: z.literal('select'),
  type: z.enum(['full scan', 'single partition slice', 'multi partition range', 'secondary index']),
  indexes: z.array(index).optional(),
  rows: figure,
  filtering: z.boolean(),
  filteredRows: figure,
  aggregate: z.boolean(),
  pageSize: count.nullable(),
  tombstones: figure,
});

const anyWrite = base.extend({
  indexes: z.array(index),
  materializedViews: texts,
  createsTombstones: z.boolean(),
  mutationBytes: figure,
  applied: z.boolean().optional(),
});
const write = anyWrite.extend({ kind: z.enum(['insert', 'update', 'delete']) }).meta({ id: 'write' });
const batch = anyWrite.extend({ kind: z.literal('batch'), statements: z.array(write) });

const report: z.ZodType<Report> = z
  .discriminatedUnion('kind', [select, write, batch])
  .meta({ title: 'cql-explain report, version 1' });

export class InvalidReportError extends Error {
  override readonly name: string = 'InvalidReportError';
}

/** The JSON Schema (draft 2020-12) that every report satisfies. */
export function reportJsonSchema(): Record<string, unknown> {
  return z.toJSONSchema(report);
}

/** Reads a report from its JSON text. Throws `InvalidReportError`, naming what is wrong. */
export function parseReport(json: string): Report {
  const data = parseJson(json);
  const version = z.object({ version: z.number() }).safeParse(data).data?.version;
  if (version !== undefined && version !== 1) {
    throw new InvalidReportError(`The report has format version ${version}; this release reads version 1`);
  }
  const issue = report.safeParse(data).error?.issues[0];
  if (issue !== undefined) {
    throw new InvalidReportError(`Not a report: ${issue.path.join('.') || 'top level'}: ${issue.message}`);
  }
  // The checked original, not zod's copy, which reorders the fields.
  return data as Report;
}

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json.replace(/^\uFEFF/, ''));
  } catch (cause) {
    throw new InvalidReportError(`The report is not JSON: ${(cause as Error).message}`, { cause });
  }
}
