import type { Column, Table } from '../../schema/index.ts';
import type { Refusal } from '../refusal.ts';
import type { Condition } from './condition.ts';

/** All that a WHERE clause says about one column, or about adjacent clustering columns as a tuple. */
export interface Restriction {
  readonly kind: 'equal' | 'in' | 'range' | 'contains' | 'like';
  readonly columns: readonly [Column, ...Column[]];
  readonly tuple: boolean;
  /** One, but for the two ends of a range and several CONTAINS. */
  readonly conditions: readonly Condition[];
}

/** Key columns are in key order, the others by name. */
export interface Restrictions {
  readonly partitionKey: readonly Restriction[];
  readonly token: Restriction | undefined;
  readonly clustering: readonly Restriction[];
  readonly others: readonly Restriction[];
}

export function columnsOf(restrictions: readonly Restriction[]): Column[] {
  return restrictions.flatMap((restriction) => restriction.columns);
}

export function conditionsOf(restrictions: readonly Restriction[]): Condition[] {
  return restrictions.flatMap((restriction) => restriction.conditions);
}

/** Whether it names its values, and does not merely describe them. */
export function isExact(restriction: Restriction): boolean {
  return restriction.kind === 'equal' || restriction.kind === 'in';
}

export function missingPartitionKey(table: Table, { partitionKey }: Restrictions): Column[] {
  const restricted = columnsOf(partitionKey);
  return table.partitionKey.filter((column) => !restricted.includes(column));
}

/** The leading clustering restrictions that mark out slices: exact ones with no gap, then one range. */
export function slicingRestrictions({ clustering }: Restrictions): Restriction[] {
  const slicing: Restriction[] = [];
  let position = 0;
  for (const restriction of clustering) {
    if (restriction.columns[0].position !== position) break;
    if (isExact(restriction) || restriction.kind === 'range') slicing.push(restriction);
    if (!isExact(restriction)) break;
    position += restriction.columns.length;
  }
  return slicing;
}

/** The first restricted clustering column that follows an unrestricted one. */
export function clusteringGap(table: Table, { clustering }: Restrictions): Refusal | undefined {
  for (const [position, column] of columnsOf(clustering).entries()) {
    const skipped = table.clustering[position];
    if (skipped && skipped !== column) {
      return {
        message: `PRIMARY KEY column "${column.name}" cannot be restricted as preceding column "${skipped.name}" is not restricted`,
        reason: { kind: 'clustering-skipped', column, skipped },
      };
    }
  }
  return undefined;
}

/** Whether `=` fixes a key column, so that ORDER BY and GROUP BY may leave it out. */
export function isFixed({ partitionKey, clustering }: Restrictions, column: Column): boolean {
  return [...partitionKey, ...clustering].some(
    ({ kind, columns }) => kind === 'equal' && columns.includes(column),
  );
}
