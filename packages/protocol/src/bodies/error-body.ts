import { codeTable } from '../bytes/code-table.ts';
import type { Reader } from '../bytes/reader.ts';
import type { Writer } from '../bytes/writer.ts';
import type { ProtocolVersion } from '../messages/envelope.ts';
import type { ErrorDetail, ErrorMessage, Failures, ReplicaCounts, WriteType } from '../messages/error.ts';
import { ProtocolError } from '../protocol-error.ts';

const ERROR_CODE = codeTable<ErrorDetail['code']>('error code', {
  'server-error': 0x0000,
  'protocol-error': 0x000a,
  'bad-credentials': 0x0100,
  unavailable: 0x1000,
  overloaded: 0x1001,
  'is-bootstrapping': 0x1002,
  'truncate-error': 0x1003,
  'write-timeout': 0x1100,
  'read-timeout': 0x1200,
  'read-failure': 0x1300,
  'function-failure': 0x1400,
  'write-failure': 0x1500,
  'cdc-write-failure': 0x1600,
  'cas-write-unknown': 0x1700,
  'syntax-error': 0x2000,
  unauthorized: 0x2100,
  invalid: 0x2200,
  'config-error': 0x2300,
  'already-exists': 0x2400,
  unprepared: 0x2500,
});

/** The number that stands for an error on the wire, such as 0x2200 for `invalid`. */
export function errorNumber(code: ErrorDetail['code']): number {
  return ERROR_CODE.code(code);
}

const WRITE_TYPES: readonly WriteType[] = [
  'SIMPLE',
  'BATCH',
  'UNLOGGED_BATCH',
  'COUNTER',
  'BATCH_LOG',
  'CAS',
  'VIEW',
  'CDC',
];

/** The error that Cassandra sends in its place to a client too old to know this one. */
function knownTo(version: ProtocolVersion, error: ErrorDetail): ErrorDetail {
  if (version < 5 && error.code === 'cas-write-unknown') {
    return { ...error, code: 'write-timeout', writeType: 'CAS' };
  }
  if (version >= 4) return error;
  if (error.code === 'read-failure') return { ...error, code: 'read-timeout' };
  if (error.code === 'write-failure') return { ...error, code: 'write-timeout' };
  return error.code === 'function-failure' || error.code === 'cdc-write-failure'
    ? { code: 'invalid' }
    : error;
}

export function writeError(writer: Writer, message: ErrorMessage): void {
  const error = knownTo(writer.version, message);
  writer.int(ERROR_CODE.code(error.code));
  writer.clippedString(message.text);
  switch (error.code) {
    case 'unavailable':
      writer.consistency(error.consistency);
      writer.int(error.required);
      writer.int(error.alive);
      break;
    case 'write-timeout':
      writeCounts(writer, error);
      writer.string(error.writeType);
      if (writer.version >= 5 && error.writeType === 'CAS') writer.short(error.contentions ?? 0);
      break;
    case 'read-timeout':
      writeCounts(writer, error);
      writer.byte(Number(error.dataPresent));
      break;
    case 'read-failure':
      writeCounts(writer, error);
      writeFailures(writer, error.failures);
      writer.byte(Number(error.dataPresent));
      break;
    case 'write-failure':
      writeCounts(writer, error);
      writeFailures(writer, error.failures);
      writer.string(error.writeType);
      break;
    case 'cas-write-unknown':
      writeCounts(writer, error);
      break;
    case 'function-failure':
      writer.string(error.keyspace);
      writer.string(error.name);
      writer.stringList(error.argumentTypes);
      break;
    case 'already-exists':
      writer.string(error.keyspace);
      writer.string(error.table);
      break;
    case 'unprepared':
      writer.shortBytes(error.id);
      break;
  }
}

export function readError(reader: Reader): ErrorMessage {
  const code = ERROR_CODE.name(reader.int());
  return { kind: 'error', text: reader.string(), ...readDetail(reader, code) };
}

function readDetail(reader: Reader, code: ErrorDetail['code']): ErrorDetail {
  const readWriteType = (): WriteType => reader.word('write type', WRITE_TYPES);
  switch (code) {
    case 'unavailable':
      return { code, consistency: reader.consistency(), required: reader.int(), alive: reader.int() };
    case 'write-timeout': {
      const counts = readCounts(reader);
      const writeType = readWriteType();
      // Cassandra leaves the count out of some CAS timeouts, whatever the specification says.
      const counted = reader.version >= 5 && writeType === 'CAS' && reader.remaining > 0;
      return { code, ...counts, writeType, contentions: counted ? reader.short() : undefined };
    }
    case 'read-timeout':
      return { code, ...readCounts(reader), dataPresent: reader.byte() !== 0 };
    case 'read-failure':
      return {
        code,
        ...readCounts(reader),
        failures: readFailures(reader),
        dataPresent: reader.byte() !== 0,
      };
    case 'write-failure':
      return { code, ...readCounts(reader), failures: readFailures(reader), writeType: readWriteType() };
    case 'cas-write-unknown':
      return { code, ...readCounts(reader) };
    case 'function-failure':
      return { code, keyspace: reader.string(), name: reader.string(), argumentTypes: reader.stringList() };
    case 'already-exists':
      return { code, keyspace: reader.string(), table: reader.string() };
    case 'unprepared':
      return { code, id: reader.shortBytes() };
    default:
      return { code };
  }
}

function writeCounts(writer: Writer, counts: ReplicaCounts): void {
  writer.consistency(counts.consistency);
  writer.int(counts.received);
  writer.int(counts.blockFor);
}

function readCounts(reader: Reader): ReplicaCounts {
  return { consistency: reader.consistency(), received: reader.int(), blockFor: reader.int() };
}

function writeFailures(writer: Writer, failures: Failures): void {
  if (typeof failures === 'number') {
    if (writer.version >= 5)
      throw new ProtocolError('Protocol v5 needs the failed replicas, not their number');
    writer.int(failures);
    return;
  }
  writer.int(failures.length);
  if (writer.version < 5) return;
  for (const { address, reason } of failures) {
    writer.address(address);
    writer.short(reason);
  }
}

function readFailures(reader: Reader): Failures {
  const count = reader.int();
  if (reader.version < 5) return count;
  return reader.repeat(count, () => ({ address: reader.address(), reason: reader.short() }));
}
