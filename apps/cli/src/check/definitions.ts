import type { Review } from '@cql-explain/engine/internal';
import type { Statement } from '@cql-explain/grammar';
import type { ScriptFile } from './files.ts';

const EXISTS = /already exist|^Cannot add existing|duplicate of existing/;

/**
 * Projects keep a whole schema beside the migrations that build it, or one schema for each sample.
 * Such files are never run one after the other, so the same CREATE in two of them is no error.
 */
export class Definitions {
  readonly #origins = new Map<string, { readonly file: ScriptFile; readonly checked: boolean }>();
  #replaced = 0;

  get replaced(): number {
    return this.#replaced;
  }

  /** It stays an error within a file, between two migrations, and between --schema and a checked file. */
  replaces(
    statement: Statement | undefined,
    review: Review | undefined,
    file: ScriptFile,
    checked: boolean,
  ): boolean {
    const name = statement && createdBy(statement);
    if (name === undefined) return false;
    const earlier = this.#origins.get(name);
    this.#origins.set(name, { file, checked });
    if (!earlier || review?.kind !== 'invalid' || !EXISTS.test(review.message)) return false;
    const inSequence = earlier.file === file || (earlier.file.versioned && file.versioned);
    if (inSequence || earlier.checked !== checked) return false;
    this.#replaced++;
    return true;
  }
}

function createdBy(statement: Statement): string | undefined {
  switch (statement.kind) {
    case 'create-keyspace':
      return `keyspace ${statement.keyspace}`;
    case 'create-table':
      return `table ${statement.table.name}`;
    case 'create-view':
      return `view ${statement.view.name}`;
    case 'create-type':
      return `type ${statement.type.name}`;
    case 'create-index':
      return `index ${statement.table.name} ${statement.targets.map(({ column }) => column)}`;
    case 'create-function':
    case 'create-aggregate':
      return `function ${statement.function.name}`;
    default:
      return undefined;
  }
}
