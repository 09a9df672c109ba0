import { type CodeTable, codeTable, packFlags } from '../bytes/code-table.ts';
import type { Reader } from '../bytes/reader.ts';
import type { Writer } from '../bytes/writer.ts';
import type { ColumnSpec, PreparedMessage, ResultMessage, RowsMessage } from '../messages/response.ts';
import { ProtocolError } from '../protocol-error.ts';
import { readSchemaChange, writeSchemaChange } from './event-body.ts';
import { readType, writeType } from './type-option.ts';

export const RESULT_KIND: CodeTable<ResultMessage['kind']> = codeTable('result kind', {
  void: 1,
  rows: 2,
  'set-keyspace': 3,
  prepared: 4,
  'schema-change': 5,
});

const Flag = { oneTable: 0x01, morePages: 0x02, noMetadata: 0x04, metadataChanged: 0x08 } as const;

type RowsMetadata = Omit<RowsMessage, 'kind' | 'rows'>;

export function writeResult(writer: Writer, result: ResultMessage): void {
  writer.int(RESULT_KIND.code(result.kind));
  if (result.kind === 'rows') writeRows(writer, result);
  else if (result.kind === 'set-keyspace') writer.string(result.keyspace);
  else if (result.kind === 'prepared') writePrepared(writer, result);
  else if (result.kind === 'schema-change') writeSchemaChange(writer, result);
}

export function readResult(reader: Reader): ResultMessage {
  const kind = RESULT_KIND.name(reader.int());
  switch (kind) {
    case 'void':
      return { kind };
    case 'rows':
      return readRows(reader);
    case 'set-keyspace':
      return { kind, keyspace: reader.string() };
    case 'prepared':
      return readPrepared(reader);
    case 'schema-change':
      return { kind, ...readSchemaChange(reader) };
  }
}

function columnCount({ columns }: RowsMetadata): number {
  return typeof columns === 'number' ? columns : columns.length;
}

function writeRows(writer: Writer, result: RowsMessage): void {
  const width = columnCount(result);
  writeMetadata(writer, result);
  writer.int(result.rows.length);
  for (const row of result.rows) {
    if (row.length !== width) throw new ProtocolError(`A row has ${row.length} cells for ${width} columns`);
    for (const cell of row) writer.bytes(cell);
  }
}

function readRows(reader: Reader): RowsMessage {
  const metadata = readMetadata(reader);
  const width = columnCount(metadata);
  const count = reader.int();
  if (width === 0 && count > 0) throw new ProtocolError(`A result has ${count} rows but no columns`);
  return {
    kind: 'rows',
    ...metadata,
    rows: reader.repeat(count, () => reader.repeat(width, () => reader.bytes())),
  };
}

function writePrepared(writer: Writer, prepared: PreparedMessage): void {
  writer.shortBytes(prepared.id);
  if (writer.version >= 5) writer.shortBytes(prepared.resultMetadataId ?? Buffer.alloc(0));
  writer.int(packFlags(isOneTable(prepared.variables)));
  writer.int(prepared.variables.length);
  if (writer.version >= 4) {
    writer.int(prepared.partitionKeyIndexes.length);
    for (const index of prepared.partitionKeyIndexes) writer.short(index);
  }
  writeColumns(writer, prepared.variables);
  writeMetadata(writer, { columns: prepared.columns });
}

function readPrepared(reader: Reader): PreparedMessage {
  const id = reader.shortBytes();
  const resultMetadataId = reader.version >= 5 ? reader.shortBytes() : undefined;
  const flags = reader.int();
  const count = reader.int();
  const partitionKeyIndexes = reader.version >= 4 ? reader.repeat(reader.int(), () => reader.short()) : [];
  const variables = readColumns(reader, flags, count);
  const { columns } = readMetadata(reader);
  return { kind: 'prepared', id, resultMetadataId, variables, partitionKeyIndexes, columns };
}

function writeMetadata(writer: Writer, metadata: RowsMetadata): void {
  const { columns, pagingState } = metadata;
  const skipped = typeof columns === 'number';
  const newId = writer.version >= 5 ? metadata.newMetadataId : undefined;
  writer.int(
    packFlags(!skipped && isOneTable(columns), pagingState !== undefined, skipped, newId !== undefined),
  );
  writer.int(columnCount(metadata));
  if (pagingState !== undefined) writer.bytes(pagingState);
  if (newId !== undefined) writer.shortBytes(newId);
  if (!skipped) writeColumns(writer, columns);
}

function readMetadata(reader: Reader): RowsMetadata {
  const flags = reader.int();
  const count = reader.int();
  if (count < 0) throw new ProtocolError(`Invalid column count ${count}`);
  return {
    pagingState: flags & Flag.morePages ? (reader.bytes() ?? undefined) : undefined,
    newMetadataId: reader.version >= 5 && flags & Flag.metadataChanged ? reader.shortBytes() : undefined,
    columns: flags & Flag.noMetadata ? count : readColumns(reader, flags, count),
  };
}

function isOneTable(columns: readonly ColumnSpec[]): boolean {
  const [first] = columns;
  return (
    first !== undefined &&
    columns.every(({ keyspace, table }) => keyspace === first.keyspace && table === first.table)
  );
}

function writeColumns(writer: Writer, columns: readonly ColumnSpec[]): void {
  const oneTable = isOneTable(columns);
  for (const [index, column] of columns.entries()) {
    if (!oneTable || index === 0) {
      writer.string(column.keyspace);
      writer.string(column.table);
    }
    writer.string(column.name);
    writeType(writer, column.type);
  }
}

function readColumns(reader: Reader, flags: number, count: number): ColumnSpec[] {
  const readTable = (): Pick<ColumnSpec, 'keyspace' | 'table'> => ({
    keyspace: reader.string(),
    table: reader.string(),
  });
  const shared = flags & Flag.oneTable ? readTable() : undefined;
  return reader.repeat(count, () => ({
    ...(shared ?? readTable()),
    name: reader.string(),
    type: readType(reader),
  }));
}
