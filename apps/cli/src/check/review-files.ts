import type { Review, Reviewer, ScriptState } from '@cql-explain/engine/internal';
import { type Position, positionAt, print } from '@cql-explain/grammar';
import { type CommandItem, readScript, sourcedPath } from '../input/index.ts';
import { type ParsedStatement, parseScript } from '../input/parse-script.ts';
import { changeSetting, type Settings, USUAL_SETTINGS } from '../shell/settings.ts';
import { Definitions } from './definitions.ts';
import { readOne, type ScriptFile } from './files.ts';
import { errorAt, faultFinding } from './findings.ts';
import { type Ignored, readIgnoreComments } from './ignore-comments.ts';
import type { PlacedFinding, Source } from './result.ts';

/** An entry before the cluster's estimate and its comments are applied. */
export interface Draft {
  readonly source: Source;
  readonly at: Position;
  readonly length: number;
  readonly shape: string;
  readonly state: ScriptState;
  readonly faults: readonly PlacedFinding[];
  readonly review: Review | undefined;
  readonly ignored: Ignored | undefined;
}

export interface ReviewRequest {
  readonly schema: readonly ScriptFile[];
  readonly files: readonly ScriptFile[];
  readonly keyspace: string | undefined;
  readonly reviewer: Reviewer;
  readonly offline: boolean;
}

export interface Reviewed {
  readonly drafts: readonly Draft[];
  readonly files: number;
  readonly statements: number;
  /** How many CREATEs took the place of another file's. */
  readonly redefined: number;
}

type State = Settings & ScriptState;

/** Of a schema file, only what defines the schema is looked at. */
type Role = 'schema' | 'checked' | 'both';

const DRIVER_PAGE_SIZE = 5000;
const SHAPES_SCHEMA = /^(?:CREATE|ALTER|DROP|SOURCE)\b/i;
const CREATED_NAME =
  /^CREATE\s+(?:TABLE|COLUMNFAMILY|TYPE|MATERIALIZED\s+VIEW)\s+(?:IF\s+NOT\s+EXISTS\s+)?(?:[\w"]+\.)?(?:(\w+)|"(\w+)")/i;
const PASSWORD = /\b((?:WITH|AND)\s+(?:HASHED\s+)?PASSWORD[\s=]*['"‘“$])([^\n]*)/gi;

export async function reviewFiles({
  schema,
  files,
  keyspace,
  reviewer,
  offline,
}: ReviewRequest): Promise<Reviewed> {
  const drafts: Draft[] = [];
  const read = new Set<string>();
  const checked = new Set(files.map(({ id }) => id));
  const definitions = new Definitions();
  const initial: State = { ...USUAL_SETTINGS, pageSize: DRIVER_PAGE_SIZE, keyspace };
  let statements = 0;

  async function walk(
    file: ScriptFile,
    asSchema: boolean,
    start: State,
    callers: readonly string[],
  ): Promise<State> {
    if (read.has(file.id)) return start;
    read.add(file.id);
    if (!asSchema) checked.add(file.id);
    const role: Role = asSchema ? (checked.has(file.id) ? 'both' : 'schema') : 'checked';
    const source = { path: file.path, text: withoutPasswords(file.text) };
    const items = [...parseScript(file.text)];
    const comments = readIgnoreComments(file.text, items);
    let state = start;

    async function obey(command: CommandItem): Promise<PlacedFinding[]> {
      const open = [...callers, file.path];
      let sourced: ScriptFile | undefined;
      try {
        const { name, argument } = command;
        if (name === 'CONSISTENCY' || name === 'PAGING')
          state = { ...state, ...changeSetting(state, name, argument).settings };
        if (command.name === 'SOURCE')
          sourced = await readOne(await sourcedPath(command.argument, open), false);
      } catch (error) {
        return [
          errorAt(command, 'invalid-statement', error instanceof Error ? error.message : String(error)),
        ];
      }
      const after = sourced && (await walk(sourced, asSchema, state, open));
      state = { ...state, keyspace: state.keyspace ?? after?.keyspace };
      return [];
    }

    for (const [index, item] of items.entries()) {
      const ignored = comments[index];
      const at = { offset: item.offset, line: item.line, column: item.column };
      const place = { source, at, length: item.text.length, state, ignored };
      if (item.kind === 'command') {
        const faults = await obey(item);
        if (faults.length > 0 || ignored) drafts.push({ ...place, shape: '', faults, review: undefined });
        continue;
      }
      const verdict = await reviewOf(item, role, state, reviewer);
      const replaces = offline && definitions.replaces(item.statement, verdict, file, role !== 'schema');
      const review = replaces ? undefined : verdict;
      if (item.statement?.kind === 'use') state = { ...state, keyspace: item.statement.keyspace };
      const faults = [
        ...(review && 'message' in review ? [faultFinding(review, item, file.text, offline)] : []),
        ...(item.fault ? [errorAt(item.fault.at, 'syntax-error', item.fault.reason)] : []),
      ];
      if (role !== 'schema') statements++;
      if (role !== 'schema' || faults.length > 0)
        drafts.push({ ...place, shape: shapeOf(item, review), faults, review });
    }
    const ignored = comments.at(-1);
    const at = ignored?.faults[0]?.at ?? positionAt(file.text, 0);
    if (ignored)
      drafts.push({ source, at, length: 0, shape: '', state, faults: [], review: undefined, ignored });
    return state;
  }

  const waiting = new Set(files.filter(waitsForSchema).map(({ id }) => id));
  for (const file of schema) if (!waiting.has(file.id)) await walk(file, true, initial, []);
  for (const file of files) if (!waiting.has(file.id)) await walk(file, false, initial, []);
  for (const file of files) await walk(file, false, initial, []);
  return { drafts, files: checked.size, statements, redefined: definitions.replaced };
}

async function reviewOf(
  { statement, text }: ParsedStatement,
  role: Role,
  state: ScriptState,
  reviewer: Reviewer,
): Promise<Review | undefined> {
  if (statement) {
    const defines = role === 'schema' || (role === 'both' && SHAPES_SCHEMA.test(text));
    return defines ? reviewer.define(statement, state) : reviewer.review(statement, state);
  }
  const [, bare, quoted] = CREATED_NAME.exec(text) ?? [];
  const name = bare?.toLowerCase() ?? quoted;
  if (name !== undefined) reviewer.noteBroken(name);
  return undefined;
}

/** `*.cql` puts `queries.cql` before `schema.cql`. A file with no version and no DDL is meant for the final schema. */
function waitsForSchema({ versioned, text }: ScriptFile): boolean {
  return !versioned && ![...readScript(text)].some((item) => SHAPES_SCHEMA.test(item.text));
}

function shapeOf({ statement }: ParsedStatement, review: Review | undefined): string {
  if (!statement || review?.kind !== 'advised' || (review.advice.length === 0 && !review.estimable))
    return '';
  return print(statement.kind === 'explain' ? statement.statement : statement, { redact: true });
}

/** Findings end up in CI logs. The length stays, so that positions hold. */
function withoutPasswords(script: string): string {
  return script.replace(
    PASSWORD,
    (_, opening: string, rest: string) =>
      opening + rest.replace(/^.*(?=['"’”$])|^.*/, (secret) => '*'.repeat(secret.length)),
  );
}
