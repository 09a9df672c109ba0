import { type ExplainOptions, type ExplainStatement, print } from '@cql-explain/grammar';
import type { Report } from '@cql-explain/report';
import { type Page, type PageEntry, renderPage } from '@cql-explain/report/internal';
import { StatementError } from '../../connection/index.ts';
import { writeLines } from '../../terminal/write.ts';
import { isExplain, parsed } from '../statement-text.ts';
import type { Failure, Job, Output } from './output.ts';
import { shareable } from './shareable.ts';

/** One HTML page of every EXPLAIN. Other statements run as usual, and print to `aside`. */
export class PageOutput implements Output {
  readonly #heading: Omit<Page, 'entries'>;
  readonly #aside: Output;
  readonly #entries: PageEntry[] = [];

  constructor(heading: Omit<Page, 'entries'>, aside: Output) {
    this.#heading = heading;
    this.#aside = aside;
  }

  async show(job: Job): Promise<void> {
    const { cql, position, send } = job;
    const tree = isExplain(cql) ? parsed(cql) : undefined;
    if (tree instanceof Error || tree?.kind !== 'explain') return this.#aside.show(job);
    // The page shows rows read and each replica's time, which only VERBOSE reports.
    const options = { ...tree.options, verbose: true };
    // The estimate comes first, because the run teaches the cost model and may write.
    const estimate = options.analyze ? await estimateOf(job, tree, options) : undefined;
    const { report } = await send(withOptions(cql, tree, options));
    this.#entries.push({ position, report, estimate });
  }

  async failed({ cql, position }: Job, { message, report }: Failure): Promise<void> {
    const { statement, error = message } = shareable(cql);
    this.#entries.push({ statement: report?.statement ?? statement, position, report, error });
  }

  say(lines: readonly string[]): Promise<void> {
    return this.#aside.say(lines);
  }

  async finish(): Promise<void> {
    if (this.#entries.length === 0)
      await this.say(['The page is empty, because no statement was an EXPLAIN.']);
    await writeLines(process.stdout, [renderPage({ ...this.#heading, entries: this.#entries }).trimEnd()]);
  }
}

async function estimateOf(
  { cql, send }: Job,
  tree: ExplainStatement,
  { analyze, timeoutMs, ...options }: ExplainOptions,
): Promise<Report | undefined> {
  try {
    return (await send(withOptions(cql, tree, options))).report;
  } catch (error) {
    // A role may be allowed ANALYZE alone.
    if (error instanceof StatementError) return undefined;
    throw error;
  }
}

/** The explained statement keeps its author's spelling. */
function withOptions(cql: string, tree: ExplainStatement, options: ExplainOptions): string {
  const { statement } = tree;
  const prefix = print({ ...tree, options }).slice(0, -print(statement).length);
  return prefix + cql.slice(statement.span.start, statement.span.end);
}
