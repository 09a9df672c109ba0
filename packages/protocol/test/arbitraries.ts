// Every message, restricted to what the given version carries without loss.
import type { CqlType, NativeTypeName } from '@cql-explain/values';
import fc from 'fast-check';
import type { ProtocolVersion, Request, Response } from '../src/index.ts';

const record = <Model>(model: { [Key in keyof Model]: fc.Arbitrary<Model[Key]> }) =>
  fc.record(model, { noNullPrototype: true });
const optional = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const few = <T>(arbitrary: fc.Arbitrary<T>, minLength = 0) =>
  fc.array(arbitrary, { minLength, maxLength: 3 });
const mapOf = <T>(value: fc.Arbitrary<T>) => few(fc.tuple(text, value)).map((entries) => new Map(entries));
const { constant, constantFrom } = fc;
const absent = constant(undefined);

const text = fc.string({ unit: 'binary', maxLength: 6 });
const name = constantFrom('a', 'b');
const int = fc.integer();
const short = fc.nat(0xffff);
const bytes = fc.oneof(
  fc.uint8Array({ maxLength: 12 }).map((array) => Buffer.from(array)),
  // Long and regular enough to be compressed.
  fc.nat(400).map((length) => Buffer.alloc(length, 'ab')),
);
const value = fc.option(bytes);
const address = constantFrom('127.0.0.1', '10.255.0.3', '2001:db8:1:2:3:4:5:6');
const consistency = constantFrom(
  ...(['ANY', 'ONE', 'TWO', 'THREE', 'QUORUM', 'ALL', 'LOCAL_QUORUM', 'EACH_QUORUM'] as const),
  ...(['SERIAL', 'LOCAL_SERIAL', 'LOCAL_ONE'] as const),
);
const native = constantFrom(
  ...('ascii bigint blob boolean counter date decimal double duration float inet int smallint text time timestamp timeuuid tinyint uuid varint'.split(
    ' ',
  ) as NativeTypeName[]),
).map((kind): CqlType => ({ kind }));

function cqlType(depth: number): fc.Arbitrary<CqlType> {
  if (depth === 2) return native;
  const inner = cqlType(depth + 1);
  const frozen = constant(depth > 0);
  return fc.oneof(
    native,
    record({ kind: constantFrom('list', 'set'), element: inner, frozen }),
    record({ kind: constant('map'), key: inner, value: inner, frozen }),
    record({ kind: constant('tuple'), elements: few(inner, 1) }),
    record({
      kind: constant('udt'),
      keyspace: name,
      name,
      fields: few(record({ name: text, type: inner })),
      frozen,
    }),
    record({
      kind: constant('vector'),
      element: inner.filter(isVectorElement),
      dimension: fc.integer({ min: 1, max: 999 }),
    }),
    constant({ kind: 'custom', className: 'com.example.Point' }),
  ) as fc.Arbitrary<CqlType>;
}

/** A class name has no way to spell an empty field name or a UDT without fields. */
function isVectorElement(type: CqlType) {
  return type.kind !== 'udt' || (type.fields.length > 0 && type.fields.every((field) => field.name !== ''));
}

const columns = few(record({ keyspace: name, table: name, name: text, type: cqlType(0) }));

function since<T>(first: number, version: ProtocolVersion, arbitrary: fc.Arbitrary<T>) {
  return version >= first ? arbitrary : absent;
}

export function requests(version: ProtocolVersion) {
  const bound = version >= 4 ? fc.oneof(value, constant('unset')) : value;
  const keyspace = since(5, version, optional(text));
  const options = {
    consistency,
    serialConsistency: optional(consistency),
    timestamp: optional(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)),
    keyspace,
    nowInSeconds: since(5, version, optional(int)),
  };
  const values = fc.oneof(
    constant({}),
    record({ values: few(bound) }),
    few(fc.tuple(text, bound)).map((pairs) => ({
      names: pairs.map(([n]) => n),
      values: pairs.map(([, v]) => v),
    })),
  );
  const paging = {
    skipMetadata: optional(constant(true)),
    pageSize: optional(int),
    pagingState: optional(bytes),
  };
  const withValues = (head: fc.Arbitrary<object>) => fc.tuple(head, values).map(([a, b]) => ({ ...a, ...b }));
  const message = fc.oneof(
    record({ kind: constant('startup'), options: mapOf(text) }),
    constant({ kind: 'options' }),
    record({ kind: constant('auth-response'), token: value }),
    record({
      kind: constant('register'),
      events: few(constantFrom('TOPOLOGY_CHANGE', 'STATUS_CHANGE', 'SCHEMA_CHANGE')),
    }),
    withValues(record({ kind: constant('query'), query: text, ...options, ...paging })),
    record({ kind: constant('prepare'), query: text, keyspace }),
    withValues(
      record({
        kind: constant('execute'),
        id: bytes,
        resultMetadataId: since(5, version, bytes),
        ...options,
        ...paging,
      }),
    ),
    record({
      kind: constant('batch'),
      type: constantFrom('logged', 'unlogged', 'counter'),
      entries: few(record({ statement: fc.oneof(text, bytes), values: few(bound) })),
      ...options,
    }),
  );
  return record({
    ...envelope(version),
    tracing: optional(constant(true)),
    message,
  }) as fc.Arbitrary<Request>;
}

function envelope(version: ProtocolVersion) {
  return {
    version: constant(version),
    stream: fc.integer({ min: -0x8000, max: 0x7fff }),
    customPayload: since(4, version, optional(mapOf(value))),
  };
}

function errors(version: ProtocolVersion) {
  const error = (code: string, fields = {}) =>
    record({ kind: constant('error'), code: constant(code), text, ...fields });
  const counts = { consistency, received: int, blockFor: int };
  const writeType = constantFrom('SIMPLE', 'BATCH', 'UNLOGGED_BATCH', 'COUNTER', 'BATCH_LOG', 'VIEW', 'CDC');
  const failures = version >= 5 ? few(record({ address, reason: short })) : int;
  const plain =
    'server-error protocol-error bad-credentials overloaded is-bootstrapping truncate-error syntax-error unauthorized invalid config-error';
  const sinceV4 = [
    error('read-failure', { ...counts, failures, dataPresent: fc.boolean() }),
    error('write-failure', { ...counts, failures, writeType }),
    error('function-failure', { keyspace: text, name: text, argumentTypes: few(text) }),
    error('cdc-write-failure'),
  ];
  return fc.oneof(
    fc.oneof(...plain.split(' ').map((code) => error(code))),
    error('unavailable', { consistency, required: int, alive: int }),
    error('write-timeout', { ...counts, writeType }),
    error('write-timeout', { ...counts, writeType: constant('CAS'), contentions: since(5, version, short) }),
    error('read-timeout', { ...counts, dataPresent: fc.boolean() }),
    error('already-exists', { keyspace: text, table: text }),
    error('unprepared', { id: bytes }),
    ...(version >= 4 ? sinceV4 : []),
    ...(version >= 5 ? [error('cas-write-unknown', counts)] : []),
  );
}

function schemaChanges(version: ProtocolVersion, head: object) {
  const common = { ...head, change: constantFrom('CREATED', 'UPDATED', 'DROPPED'), keyspace: text };
  const routine = record({
    ...common,
    target: constantFrom('FUNCTION', 'AGGREGATE'),
    name: text,
    argumentTypes: few(text),
  });
  return fc.oneof(
    record({ ...common, target: constant('KEYSPACE') }),
    record({ ...common, target: constantFrom('TABLE', 'TYPE'), name: text }),
    ...(version >= 4 ? [routine] : []),
  );
}

export function responses(version: ProtocolVersion) {
  const rows = columns.chain((specs) =>
    record({
      kind: constant('rows'),
      columns: constantFrom<unknown>(specs, specs.length),
      rows: specs.length === 0 ? constant([]) : few(fc.tuple(...specs.map(() => value))),
      pagingState: optional(bytes),
      newMetadataId: since(5, version, optional(bytes)),
    }),
  );
  const node = { kind: constant('event'), address, port: int };
  const message = fc.oneof(
    { arbitrary: errors(version), weight: 5 },
    { arbitrary: rows, weight: 3 },
    constantFrom({ kind: 'ready' }, { kind: 'void' }),
    record({ kind: constant('authenticate'), authenticator: text }),
    record({ kind: constantFrom('auth-challenge', 'auth-success'), token: value }),
    record({ kind: constant('supported'), options: mapOf(few(text)) }),
    record({ ...node, type: constant('STATUS_CHANGE'), change: constantFrom('UP', 'DOWN') }),
    record({
      ...node,
      type: constant('TOPOLOGY_CHANGE'),
      change: constantFrom('NEW_NODE', 'REMOVED_NODE', 'MOVED_NODE'),
    }),
    schemaChanges(version, { kind: constant('event'), type: constant('SCHEMA_CHANGE') }),
    schemaChanges(version, { kind: constant('schema-change') }),
    record({ kind: constant('set-keyspace'), keyspace: text }),
    record({
      kind: constant('prepared'),
      id: bytes,
      resultMetadataId: since(5, version, bytes),
      variables: columns,
      partitionKeyIndexes: version >= 4 ? few(short) : constant([]),
      columns: fc.oneof(columns, constant(0)),
    }),
  );
  return record({
    ...envelope(version),
    traceId: optional(fc.uint8Array({ minLength: 16, maxLength: 16 }).map((array) => Buffer.from(array))),
    warnings: since(4, version, optional(few(text, 1))),
    message,
  }) as fc.Arbitrary<Response>;
}
