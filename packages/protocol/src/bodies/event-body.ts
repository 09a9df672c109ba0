import type { Reader } from '../bytes/reader.ts';
import type { Writer } from '../bytes/writer.ts';
import type { ClusterEvent, EventType, NodeAddress, SchemaChange } from '../messages/event.ts';

export const EVENT_TYPES: readonly EventType[] = ['TOPOLOGY_CHANGE', 'STATUS_CHANGE', 'SCHEMA_CHANGE'];

export function writeEvent(writer: Writer, event: ClusterEvent): void {
  writer.string(event.type);
  if (event.type === 'SCHEMA_CHANGE') {
    writeSchemaChange(writer, event);
    return;
  }
  writer.string(event.change);
  writer.address(event.address);
  writer.int(event.port);
}

export function readEvent(reader: Reader): ClusterEvent {
  const type = reader.word('event type', EVENT_TYPES);
  const node = (): NodeAddress => ({ address: reader.address(), port: reader.int() });
  switch (type) {
    case 'SCHEMA_CHANGE':
      return { type, ...readSchemaChange(reader) };
    case 'STATUS_CHANGE':
      return { type, change: reader.word('status change', ['UP', 'DOWN']), ...node() };
    case 'TOPOLOGY_CHANGE':
      return {
        type,
        change: reader.word('topology change', ['NEW_NODE', 'REMOVED_NODE', 'MOVED_NODE']),
        ...node(),
      };
  }
}

export function writeSchemaChange(writer: Writer, change: SchemaChange): void {
  const isRoutine = change.target === 'FUNCTION' || change.target === 'AGGREGATE';
  // v3 has no word for functions, so Cassandra says that their keyspace changed.
  if (isRoutine && writer.version < 4) {
    writeSchemaChange(writer, { change: 'UPDATED', target: 'KEYSPACE', keyspace: change.keyspace });
    return;
  }
  writer.string(change.change);
  writer.string(change.target);
  writer.string(change.keyspace);
  if (change.target !== 'KEYSPACE') writer.string(change.name);
  if (isRoutine) writer.stringList(change.argumentTypes);
}

export function readSchemaChange(reader: Reader): SchemaChange {
  const change = reader.word('schema change', ['CREATED', 'UPDATED', 'DROPPED']);
  const target = reader.word('schema target', ['KEYSPACE', 'TABLE', 'TYPE', 'FUNCTION', 'AGGREGATE']);
  const keyspace = reader.string();
  if (target === 'KEYSPACE') return { change, target, keyspace };
  const name = reader.string();
  if (target === 'TABLE' || target === 'TYPE') return { change, target, keyspace, name };
  return { change, target, keyspace, name, argumentTypes: reader.stringList() };
}
