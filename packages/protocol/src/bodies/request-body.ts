import type { BoundValue } from '@cql-explain/values';
import { codeTable, packFlags } from '../bytes/code-table.ts';
import type { Reader } from '../bytes/reader.ts';
import type { Writer } from '../bytes/writer.ts';
import { Opcode } from '../frames/frame.ts';
import type { BatchEntry, BatchMessage, QueryParameters, RequestMessage } from '../messages/request.ts';
import { ProtocolError } from '../protocol-error.ts';
import { requireV5 } from '../versions.ts';
import { EVENT_TYPES } from './event-body.ts';

const BATCH_TYPE = codeTable<BatchMessage['type']>('batch type', { logged: 0, unlogged: 1, counter: 2 });
const ENTRY_KIND = codeTable('batch entry kind', { text: 0, prepared: 1 });

const Flag = {
  values: 0x01,
  skipMetadata: 0x02,
  pageSize: 0x04,
  pagingState: 0x08,
  serialConsistency: 0x10,
  timestamp: 0x20,
  names: 0x40,
  keyspace: 0x80,
  nowInSeconds: 0x100,
} as const;

/** Writes the body and returns its opcode. */
export function writeRequestBody(writer: Writer, message: RequestMessage): number {
  switch (message.kind) {
    case 'startup':
      writer.map(message.options, (value) => writer.string(value));
      return Opcode.startup;
    case 'options':
      return Opcode.options;
    case 'auth-response':
      writer.bytes(message.token);
      return Opcode.authResponse;
    case 'register':
      writer.stringList(message.events);
      return Opcode.register;
    case 'query':
      writer.longString(message.query);
      writeParameters(writer, message);
      return Opcode.query;
    case 'prepare':
      requireV5(writer.version, 'keyspace', message.keyspace);
      writer.longString(message.query);
      if (writer.version >= 5) writer.int(packFlags(message.keyspace !== undefined));
      if (message.keyspace !== undefined) writer.string(message.keyspace);
      return Opcode.prepare;
    case 'execute':
      writer.shortBytes(message.id);
      if (writer.version >= 5) writer.shortBytes(message.resultMetadataId ?? Buffer.alloc(0));
      writeParameters(writer, message);
      return Opcode.execute;
    case 'batch':
      writer.byte(BATCH_TYPE.code(message.type));
      writer.list(message.entries, (entry) => writeBatchEntry(writer, entry));
      writeParameters(writer, message);
      return Opcode.batch;
  }
}

export function readRequestBody(reader: Reader, opcode: number): RequestMessage {
  switch (opcode) {
    case Opcode.startup:
      return { kind: 'startup', options: reader.map(() => reader.string()) };
    case Opcode.options:
      return { kind: 'options' };
    case Opcode.authResponse:
      return { kind: 'auth-response', token: reader.bytes() };
    case Opcode.register:
      return { kind: 'register', events: reader.list(() => reader.word('event type', EVENT_TYPES)) };
    case Opcode.query:
      return { kind: 'query', query: reader.longString(), ...readParameters(reader) };
    case Opcode.prepare: {
      const query = reader.longString();
      const hasKeyspace = reader.version >= 5 && (reader.int() & 1) !== 0;
      return { kind: 'prepare', query, keyspace: hasKeyspace ? reader.string() : undefined };
    }
    case Opcode.execute:
      return {
        kind: 'execute',
        id: reader.shortBytes(),
        resultMetadataId: reader.version >= 5 ? reader.shortBytes() : undefined,
        ...readParameters(reader),
      };
    case Opcode.batch: {
      const type = BATCH_TYPE.name(reader.byte());
      const entries = reader.list(() => readBatchEntry(reader));
      const { consistency, serialConsistency, timestamp, keyspace, nowInSeconds } = readParameters(reader);
      return {
        kind: 'batch',
        type,
        entries,
        consistency,
        serialConsistency,
        timestamp,
        keyspace,
        nowInSeconds,
      };
    }
    default:
      throw new ProtocolError(`Opcode ${opcode} is not a request`);
  }
}

/** Whether `test` holds for the text or the id of any of a BATCH's statements. Their values are skipped. */
export function someBatchEntry(reader: Reader, test: (statement: Buffer, isId: boolean) => boolean): boolean {
  reader.byte();
  for (let entries = reader.short(); entries > 0; entries--) {
    const isId = ENTRY_KIND.name(reader.byte()) === 'prepared';
    if (test(isId ? reader.shortBytes() : reader.longBytes(), isId)) return true;
    for (let values = reader.short(); values > 0; values--) reader.skip(Math.max(0, reader.int()));
  }
  return false;
}

function writeBatchEntry(writer: Writer, { statement, values }: BatchEntry): void {
  writer.byte(ENTRY_KIND.code(typeof statement === 'string' ? 'text' : 'prepared'));
  if (typeof statement === 'string') writer.longString(statement);
  else writer.shortBytes(statement);
  writer.list(values, (value) => writer.boundValue(value));
}

function readBatchEntry(reader: Reader): BatchEntry {
  return {
    statement: ENTRY_KIND.name(reader.byte()) === 'text' ? reader.longString() : reader.shortBytes(),
    values: reader.list(() => reader.boundValue()),
  };
}

function writeParameters(writer: Writer, parameters: QueryParameters): void {
  const { values, names, pageSize, pagingState, serialConsistency, timestamp, keyspace, nowInSeconds } =
    parameters;
  requireV5(writer.version, 'keyspace', keyspace);
  requireV5(writer.version, 'nowInSeconds', nowInSeconds);
  if (names !== undefined && names.length !== values?.length) {
    throw new ProtocolError(`There are ${names.length} names for ${values?.length ?? 0} values`);
  }
  const flags = packFlags(
    values !== undefined,
    parameters.skipMetadata === true,
    ...[pageSize, pagingState, serialConsistency, timestamp, names, keyspace, nowInSeconds].map(
      (field) => field !== undefined,
    ),
  );
  writer.consistency(parameters.consistency);
  if (writer.version >= 5) writer.int(flags);
  else writer.byte(flags);
  if (values !== undefined) {
    writer.list(values, (value, index) => {
      const name = names?.[index];
      if (name !== undefined) writer.string(name);
      writer.boundValue(value);
    });
  }
  if (pageSize !== undefined) writer.int(pageSize);
  if (pagingState !== undefined) writer.bytes(pagingState);
  if (serialConsistency !== undefined) writer.consistency(serialConsistency);
  if (timestamp !== undefined) writer.long(timestamp);
  if (keyspace !== undefined) writer.string(keyspace);
  if (nowInSeconds !== undefined) writer.int(nowInSeconds);
}

function readParameters(reader: Reader): QueryParameters {
  const consistency = reader.consistency();
  const flags = reader.version >= 5 ? reader.int() : reader.byte() & ~Flag.keyspace;
  const names: string[] | undefined = flags & Flag.values && flags & Flag.names ? [] : undefined;
  const readValue = (): BoundValue => {
    names?.push(reader.string());
    return reader.boundValue();
  };
  return {
    consistency,
    values: flags & Flag.values ? reader.list(readValue) : undefined,
    names,
    skipMetadata: flags & Flag.skipMetadata ? true : undefined,
    pageSize: flags & Flag.pageSize ? reader.int() : undefined,
    pagingState: flags & Flag.pagingState ? (reader.bytes() ?? undefined) : undefined,
    serialConsistency: flags & Flag.serialConsistency ? reader.consistency() : undefined,
    timestamp: flags & Flag.timestamp ? reader.long() : undefined,
    keyspace: flags & Flag.keyspace ? reader.string() : undefined,
    nowInSeconds: flags & Flag.nowInSeconds ? reader.int() : undefined,
  };
}
