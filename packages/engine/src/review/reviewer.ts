import { DEFAULT_THRESHOLDS } from '@cql-explain/advice';
import type { ClusterFacts } from '@cql-explain/advice/internal';
import type { ExplainableStatement, QualifiedName, SchemaStatement, Statement } from '@cql-explain/grammar';
import { callsOf, isSchemaStatement } from '@cql-explain/grammar/internal';
import {
  findTable,
  isSystemKeyspace,
  type Keyspace,
  keyspaceOfDdl,
  newKeyspace,
  StatementError,
  type Table,
} from '@cql-explain/planner/internal';
import type { Advice } from '@cql-explain/report';
import type { Consistency } from '@cql-explain/values';
import { type EngineSettings, resolveSettings, type Settings } from '../settings.ts';
import { dryAdvice } from './dry-advice.ts';
import { type Fault, faultOf, type NameKind } from './faults.ts';
import type { LiveSchema } from './live-schema.ts';
import { SchemaStore } from './schema-store.ts';

/** What a script has set when it reaches a statement. */
export interface ScriptState {
  readonly keyspace: string | undefined;
  readonly consistency: Consistency;
  /** Undefined for no paging. */
  readonly pageSize: number | undefined;
}

export type Review =
  | {
      readonly kind: 'advised';
      readonly advice: readonly Advice[];
      /** The statement with its keyspaces written out, if the cluster has its tables as the script does. */
      readonly estimable: ExplainableStatement | undefined;
    }
  | { readonly kind: 'accepted' }
  | { readonly kind: 'skipped'; readonly reason: string }
  | Fault;

/** Holds the tables of a script that names no keyspace. It never shows in a review. */
const UNNAMED = 'unnamed__keyspace';
const NO_CLUSTER: ClusterFacts = { majorVersion: undefined, nodes: 1, sasiEnabled: undefined };
const ACCEPTED: Review = { kind: 'accepted' };
/** More names than this are not searched for a near miss. */
const MAX_KNOWN_NAMES = 500;

/** Follows a script's schema changes in memory, and judges each statement by the schema at that point. */
export class Reviewer {
  readonly #store = new SchemaStore();
  readonly #settings: Settings;
  readonly #live: LiveSchema | undefined;
  readonly #asked = new Set<string>();
  /** The names of tables and types whose CREATE has an error. */
  readonly #broken = new Set<string>();

  /** Throws TypeError for a setting that is unknown or out of range. */
  constructor(settings: EngineSettings, live?: LiveSchema) {
    this.#settings = resolveSettings(settings);
    this.#live = live;
  }

  /** For a statement of a schema file, which takes the place of what a cluster has. */
  define(statement: Statement, state: ScriptState): Review {
    if (!isSchemaStatement(statement)) return ACCEPTED;
    return this.#judged(statement, state, (keyspace) =>
      isSystemKeyspace(keyspaceOfDdl(statement, keyspace))
        ? ACCEPTED
        : this.#change(statement, keyspace, true),
    );
  }

  async review(written: Statement, state: ScriptState): Promise<Review> {
    const statement = written.kind === 'explain' ? written.statement : written;
    await this.#load(statement, state.keyspace);
    return this.#judged(statement, state, (keyspace) => {
      if (isSchemaStatement(statement)) return this.#change(statement, keyspace, !this.#live);
      switch (statement.kind) {
        case 'select':
        case 'insert':
        case 'update':
        case 'delete':
        case 'batch':
          return this.#advised(statement, { ...state, keyspace });
        case 'truncate':
          findTable(this.#store.partFor(statement, keyspace), statement.table, keyspace);
          return ACCEPTED;
        default:
          return ACCEPTED;
      }
    });
  }

  /** Statements that miss this table or type are then skipped, so that one error is reported once. */
  noteBroken(name: string): void {
    this.#broken.add(name);
  }

  async #load(statement: Statement, current: string | undefined): Promise<void> {
    if (!this.#live) return;
    const names = [...namesIn(statement), ...callsOf(statement).map((call) => call.function)];
    const own = 'keyspace' in statement ? statement.keyspace : current;
    for (const name of [own, ...names.map(({ keyspace }) => keyspace)]) {
      if (name === undefined || this.#asked.has(name)) continue;
      this.#asked.add(name);
      const keyspace = await this.#live.load(name);
      if (keyspace && !this.#store.has(name)) this.#store.add(keyspace);
    }
  }

  #judged(statement: Statement, state: ScriptState, judge: (keyspace: string | undefined) => Review): Review {
    const keyspace = state.keyspace ?? this.#impliedKeyspace(statement);
    const review = this.#orFault(statement, keyspace, judge);
    if (review.kind !== 'advised')
      return 'message' in review ? { ...review, message: unqualified(review.message) } : review;
    return keyspace === UNNAMED
      ? { ...review, advice: JSON.parse(unqualified(JSON.stringify(review.advice))) }
      : review;
  }

  #orFault(
    statement: Statement,
    keyspace: string | undefined,
    judge: (keyspace: string | undefined) => Review,
  ): Review {
    try {
      return judge(keyspace);
    } catch (error) {
      if (!(error instanceof StatementError)) throw error;
      const names = namesIn(statement).map((name) => ({ ...name, keyspace: name.keyspace ?? keyspace }));
      const defines = /^create-(table|view|type)$/.test(statement.kind) && error.code !== 'already-exists';
      if (defines && names[0]) this.noteBroken(names[0].name);
      // With no schema at all, what is missing is the table.
      const missing = error.message.replace(`keyspace ${UNNAMED} `, () => `table ${names.at(-1)?.name} `);
      const fault = faultOf(missing, (what) => this.#knownNames(what, names));
      if (fault.kind !== 'unknown-name') return fault;
      if (!this.#live && names.some((name) => isSystemKeyspace(name.keyspace ?? '')))
        return { kind: 'skipped', reason: 'only a cluster has the schema of the system keyspaces' };
      return fault.what !== 'column' && this.#broken.has(fault.name ?? '')
        ? { kind: 'skipped', reason: `the definition of ${fault.name} has an error` }
        : fault;
    }
  }

  /** Applications name the keyspace when they connect, so their files often do not. */
  #impliedKeyspace(statement: Statement): string | undefined {
    const bare = namesIn(statement).findLast(({ keyspace }) => keyspace === undefined);
    if (!bare || this.#live) return undefined;
    const all = this.#store.keyspaceNames;
    if (all.length <= 1) return all[0] ?? UNNAMED;
    const holders = all.filter((keyspace) => this.#store.holds(keyspace, bare.name));
    if (holders.length === 1) return holders[0];
    return holders.length === 0 || holders.includes(UNNAMED) ? UNNAMED : undefined;
  }

  #knownNames(what: NameKind, names: readonly QualifiedName[]): string[] {
    if (what === 'keyspace') return this.#store.keyspaceNames.filter((name) => name !== UNNAMED);
    if (what === 'other') return [];
    const distinct = new Map(names.map((name) => [`${name.keyspace} ${name.name}`, name]));
    return [...distinct.values()].flatMap(({ keyspace = '', name }) => {
      const tables = this.#store.tablesOf(keyspace);
      const known = what === 'table' ? tables : tables.get(name)?.columns;
      return known && known.size <= MAX_KNOWN_NAMES ? [...known.keys()] : [];
    });
  }

  /** With `keyspacesGiven`, a keyspace that the script does not create is taken to exist. */
  #change(statement: SchemaStatement, current: string | undefined, keyspacesGiven: boolean): Review {
    const name = keyspaceOfDdl(statement, current);
    if (keyspacesGiven && statement.kind !== 'create-keyspace' && !this.#store.has(name))
      this.#store.add(assumedKeyspace(name));
    try {
      this.#store.apply(statement, current);
      return ACCEPTED;
    } catch (error) {
      if (error instanceof StatementError) this.#salvage(statement, current, error);
      throw error;
    }
  }

  /** The statements after a refused CREATE were written for it, so as much of it is kept as can be. */
  #salvage(statement: SchemaStatement, current: string | undefined, { code }: StatementError): void {
    if (statement.kind === 'create-keyspace' && !this.#store.has(statement.keyspace))
      this.#store.add(assumedKeyspace(statement.keyspace));
    if (statement.kind !== 'create-table') return;
    const { table, span } = statement;
    try {
      if (code === 'already-exists' && !this.#live)
        this.#store.apply({ kind: 'drop-table', ifExists: true, table, span }, current);
      this.#store.apply(code === 'already-exists' ? statement : { ...statement, properties: [] }, current);
    } catch (error) {
      if (!(error instanceof StatementError)) throw error;
    }
  }

  #advised(statement: ExplainableStatement, state: ScriptState): Review {
    const { keyspace } = state;
    const schema = this.#store.partFor(statement, keyspace);
    const advice = dryAdvice(statement, {
      ...state,
      schema,
      cluster: this.#live?.facts ?? NO_CLUSTER,
      thresholds: { ...DEFAULT_THRESHOLDS, ...this.#live?.thresholds, ...this.#settings.thresholds },
      nameInUse: (space, name) => this.#store.holds(space, name),
    });
    const tables = [...schema.keyspaces.values()].flatMap((each): Table[] => [...each.tables.values()]);
    const asOnCluster = tables.every((table) => this.#live?.has(table));
    return { kind: 'advised', advice, estimable: asOnCluster ? qualified(statement, keyspace) : undefined };
  }
}

/** Its replication is unknown, so advice states no number of copies. */
function assumedKeyspace(name: string): Keyspace {
  return newKeyspace(name, new Map([['class', 'unknown']]));
}

/** What the statement is about. What it creates comes first. */
function namesIn(statement: Statement): QualifiedName[] {
  if (statement.kind === 'batch') return statement.statements.map(({ table }) => table);
  return [
    ...('view' in statement ? [statement.view] : []),
    ...('table' in statement ? [statement.table] : []),
    ...('index' in statement ? [statement.index] : []),
    ...('type' in statement ? [statement.type] : []),
    ...('function' in statement ? [statement.function] : []),
  ];
}

function qualified(statement: ExplainableStatement, keyspace: string | undefined): ExplainableStatement {
  const inKeyspace = <Part extends { readonly table: QualifiedName }>(part: Part): Part => ({
    ...part,
    table: { ...part.table, keyspace: part.table.keyspace ?? keyspace },
  });
  return statement.kind === 'batch'
    ? { ...statement, statements: statement.statements.map(inKeyspace) }
    : inKeyspace(statement);
}

function unqualified(text: string): string {
  return text.replaceAll(`${UNNAMED}.`, '').replaceAll(UNNAMED, '(unnamed)');
}
