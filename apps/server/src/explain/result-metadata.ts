import type { Description } from '@cql-explain/engine';
import type {
  ColumnSpec,
  ExecuteMessage,
  ProtocolVersion,
  Request,
  RowsMessage,
} from '@cql-explain/protocol';
import { freeze, typeToClassName } from '@cql-explain/values/internal';
import { digest } from '../routing/prepared-statements.ts';
import { answersWithPlan } from './answer-reply.ts';
import { PLAN_COLUMNS } from './report-text.ts';

/** Equal for columns that a client decodes alike. The wire does not say what is frozen, so nor does this. */
export function metadataId(columns: readonly ColumnSpec[]): Buffer {
  return digest(JSON.stringify(columns.map(({ name, type }) => [name, typeToClassName(freeze(type))])));
}

export function columnsOf(description: Description, version: ProtocolVersion): readonly ColumnSpec[] {
  return answersWithPlan(description.answer, version) ? PLAN_COLUMNS : description.columns;
}

export function isSameShape(a: Description, b: Description): boolean {
  return (
    metadataId(a.variables).equals(metadataId(b.variables)) &&
    metadataId(a.columns).equals(metadataId(b.columns))
  );
}

export function withoutColumns(rows: RowsMessage): RowsMessage {
  return typeof rows.columns === 'number' ? rows : { ...rows, columns: rows.columns.length };
}

/**
 * Leaves the columns out only where the client is sure to know them. v5 clients say what they know;
 * older ones are taken to know `promised`, which is undefined when that is in doubt.
 */
export function withNeededColumns(
  rows: RowsMessage,
  { version, message }: Request<ExecuteMessage>,
  promised: readonly ColumnSpec[] | undefined,
): RowsMessage {
  // A conditional write promises no columns: they differ from one run to the next.
  if (typeof rows.columns === 'number' || promised?.length === 0) return rows;
  const id = metadataId(rows.columns);
  const known = version >= 5 ? message.resultMetadataId : promised && metadataId(promised);
  if (!known?.equals(id)) return { ...rows, newMetadataId: id };
  return message.skipMetadata ? withoutColumns(rows) : rows;
}
