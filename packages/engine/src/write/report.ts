import { type BatchStatement, printRelation, type WriteStatement } from '@cql-explain/grammar';
import type { WriteEffects } from '@cql-explain/planner/internal';
import type { BatchReport, Details, Figure, WriteReport } from '@cql-explain/report';
import { estimatedFigure, exactFigure, unknownFigure } from '@cql-explain/report/internal';
import type { ExplainContext } from '../context.ts';

/** All that differs between the reports of a dry run, a real run and a refusal. */
export interface Findings {
  readonly effects: WriteEffects;
  readonly elapsedMs: Figure;
  readonly replicas: Figure;
  readonly notes: readonly string[];
  readonly sources: Details['sources'];
  readonly shares?: Details['replicas'];
  readonly complete?: boolean;
  readonly applied?: boolean | undefined;
  readonly refused?: string;
}

export function writeReport(
  statement: WriteStatement | BatchStatement,
  total: Findings,
  ofStatement: (position: number) => Findings,
  context: ExplainContext,
): WriteReport | BatchReport {
  if (statement.kind !== 'batch') return { kind: statement.kind, ...fields(statement, total, context) };
  const statements = statement.statements.map(
    (each, at): WriteReport => ({ kind: each.kind, ...fields(each, ofStatement(at), context) }),
  );
  return { kind: 'batch', ...fields(statement, total, context), statements };
}

function fields(
  statement: WriteStatement | BatchStatement,
  { effects, elapsedMs, replicas, notes, sources, shares = [], complete = true, applied, refused }: Findings,
  { options, request }: ExplainContext,
): Omit<WriteReport, 'kind'> {
  const where = 'where' in statement ? statement.where : [];
  const details: Details = {
    keyConditions: where.map((relation) => printRelation(relation, { redact: options.redact })),
    indexConditions: [],
    filters: [],
    replicas: shares,
    sources,
  };
  return {
    version: 1,
    mode: options.analyze ? 'actual' : 'estimated',
    statement: request.cql.slice(statement.span.start, statement.span.end),
    consistency: request.consistency,
    elapsedMs: options.costs ? elapsedMs : unknownFigure(),
    replicas,
    complete,
    indexes: effects.indexes.map(({ index }) => ({ name: index.name, type: index.kind })),
    materializedViews: effects.views.map(({ view }) => view.name),
    createsTombstones: effects.tombstones.length > 0,
    mutationBytes: options.costs ? sizeFigure(effects) : unknownFigure(),
    advice: [],
    ...(applied !== undefined && { applied }),
    ...(refused !== undefined && { refused }),
    ...(notes.length > 0 && { notes }),
    ...(!options.costs && { omitted: ['costs'] }),
    ...(options.verbose && { details }),
  };
}

function sizeFigure({ bytes, exactBytes }: WriteEffects): Figure {
  if (bytes === undefined) return unknownFigure();
  return exactBytes ? exactFigure(bytes) : estimatedFigure(bytes);
}
