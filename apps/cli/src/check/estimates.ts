import { ClusterError, type EngineSettings, type Session } from '@cql-explain/engine';
import { type LiveSchema, liveSchema, resolveSettings } from '@cql-explain/engine/internal';
import { type ExplainableStatement, markersOf, print } from '@cql-explain/grammar';
import type { Report } from '@cql-explain/report';
import { type Connection, StatementError } from '../connection/index.ts';
import { counted } from './result.ts';
import type { Draft } from './review-files.ts';

export type Cluster = Pick<Connection, 'address' | 'role' | 'execute' | 'explain'>;

export interface Estimates {
  readonly reports: ReadonlyMap<Draft, Report>;
  readonly notes: readonly string[];
}

export interface EstimateOptions {
  readonly settings: EngineSettings;
  readonly maxEstimates: number;
  readonly onProgress?: ((done: number, total: number) => void) | undefined;
}

/** The same statement, wherever it is written. */
interface Question {
  readonly cql: string;
  readonly drafts: [Draft, ...Draft[]];
  /** How many different statements of its shape come before it. */
  readonly turn: number;
}

const UNAUTHORIZED = 0x2100;
/** The engine saves up ten seconds of its budget, and rations EXPLAINs as that runs low. */
const SECONDS_AHEAD = 5;

export function schemaOf(cluster: Cluster): Promise<LiveSchema> {
  const session: Session = {
    execute: ({ cql, ...options }) =>
      cluster.execute(cql, options).catch((error: unknown) => {
        throw error instanceof StatementError ? new ClusterError(error.code, error.message) : error;
      }),
  };
  const { role } = cluster;
  return liveSchema({
    session,
    identity: role === undefined ? { kind: 'no-login' } : { kind: 'role', name: role },
  });
}

/** Sends plain EXPLAINs, one at a time, and no faster than the engine's budget refills. */
export async function estimate(
  drafts: readonly Draft[],
  cluster: Cluster,
  { settings, maxEstimates, onProgress }: EstimateOptions,
): Promise<Estimates> {
  const { probesPerSecond, rowsPerSecond } = resolveSettings(settings);
  const questions = questionsFor(drafts);
  const asked = questions.slice(0, maxEstimates);
  const reports = new Map<Draft, Report>();
  const missed = new Map<string, number>();
  const miss = (reason: string, count: number): void =>
    void missed.set(reason, (missed.get(reason) ?? 0) + count);
  let paidUntil = 0;
  let denial: StatementError | undefined;

  for (const [done, question] of asked.entries()) {
    onProgress?.(done, asked.length);
    const wait = paidUntil - performance.now() - SECONDS_AHEAD * 1000;
    if (wait > 0) await new Promise((resolve) => setTimeout(resolve, wait));
    try {
      const { consistency, pageSize } = question.drafts[0].state;
      const { summary, ...report } = await cluster.explain(question.cql, { consistency, pageSize });
      const seconds = Math.max(
        (summary?.probes ?? 0) / probesPerSecond,
        (summary?.rowsRead ?? 0) / rowsPerSecond,
      );
      paidUntil = Math.max(paidUntil, performance.now()) + seconds * 1000;
      for (const draft of question.drafts) reports.set(draft, report);
    } catch (error) {
      if (!(error instanceof StatementError)) throw error;
      if (error.code === UNAUTHORIZED) denial ??= error;
      miss(error.message.replace(/\.$/, ''), question.drafts.length);
    }
  }
  // Whoever named a cluster must not take a run without a single estimate for one with them.
  if (denial && reports.size === 0) throw denial;
  for (const question of questions.slice(maxEstimates))
    miss(`--max-estimates is ${maxEstimates}`, question.drafts.length);
  for (const { review } of drafts) {
    if (review?.kind === 'advised' && !review.estimable)
      miss('the files define the table otherwise than the cluster has it', 1);
  }
  const notes = [...missed].map(
    ([reason, count]) => `${counted(count, 'statement')} checked without an estimate: ${reason}.`,
  );
  return { reports, notes };
}

/** One of each shape comes first, so that a thousand inserts do not crowd out the query after them. */
function questionsFor(drafts: readonly Draft[]): Question[] {
  const questions = new Map<string, Question>();
  const turns = new Map<string, number>();
  for (const draft of drafts) {
    const { review, state, shape } = draft;
    if (review?.kind !== 'advised' || !review.estimable) continue;
    const cql = explainOf(review.estimable);
    const key = `${state.consistency} ${state.pageSize} ${cql}`;
    const known = questions.get(key);
    known?.drafts.push(draft);
    if (known) continue;
    const turn = turns.get(shape) ?? 0;
    turns.set(shape, turn + 1);
    questions.set(key, { cql, drafts: [draft], turn });
  }
  return [...questions.values()].sort((a, b) => a.turn - b.turn);
}

/** Printed from the tree, so nothing that the file says can make it an ANALYZE. */
function explainOf(statement: ExplainableStatement): string {
  return `EXPLAIN (VERBOSE, SUMMARY${markersOf(statement).length > 0 ? ', GENERIC_PLAN' : ''}) ${print(statement)}`;
}
