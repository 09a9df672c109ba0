import { basename, dirname, extname, join, sep } from 'node:path';

/** The start of `V1_2__x`, `v1.2`, `0003_x` and `20240131-x`. */
const VERSION = /^v?(\d+(?:[._-]\d+)*)/i;
const REPEATABLE = /^R__/;
const UNDO_FILE = /^U\d[\d._]*__|(?:^|\.)(?:down|undo|rollback)$/i;
const UNDO_FOLDER = /^(?:down|undo|rollbacks?)$/i;
/** The comments with which goose, sql-migrate, dbmate, Pillar and MyBatis start a file's undo half. */
const UNDO_SECTION =
  /^--[ \t]*(?:\+(?:goose|migrate)[ \t]+down\b.*|migrate:down\b.*|down:|\/\/[ \t]*@undo)[ \t]*$/im;

const byName = new Intl.Collator('en', { numeric: true });

const stem = (path: string): string => basename(path, extname(path));

export function isVersioned(path: string): boolean {
  return path.split(sep).some((part) => VERSION.test(part));
}

/** `mark_node_down.cql` undoes nothing, so `_down` counts only beside its `_up`. */
export function isUndo(path: string, all: ReadonlySet<string>): boolean {
  const up = stem(path).replace(/(?<=[_-])down$/, 'up');
  return (
    UNDO_FILE.test(stem(path)) || (up !== stem(path) && all.has(join(dirname(path), up + extname(path))))
  );
}

export function isUndoFolder(name: string): boolean {
  return UNDO_FOLDER.test(name);
}

export function withoutUndoSection(script: string): string {
  return script.slice(0, UNDO_SECTION.exec(script)?.index);
}

/** For names in one folder: those without a version, then by version, then Flyway's repeatable ones. */
export function compareMigrations(a: string, b: string): number {
  const [first, second] = [rank(a), rank(b)];
  for (let at = 0; at < Math.max(first.length, second.length); at++) {
    const order = byName.compare(first[at] ?? '', second[at] ?? '');
    if (order !== 0) return order;
  }
  return byName.compare(a.replace(/\.cql$/i, ''), b.replace(/\.cql$/i, ''));
}

function rank(name: string): string[] {
  const version = VERSION.exec(name)?.[1]?.split(/[._-]/);
  return version ? ['1', ...version] : [REPEATABLE.test(name) ? '2' : '0'];
}
