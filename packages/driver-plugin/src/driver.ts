// What the driver exports and documents, but leaves out of its type declarations.
import type { BoundValue } from '@cql-explain/values';
import cassandra, {
  type ArrayOrObject,
  type Client,
  type ClientOptions,
  type QueryOptions,
  type types,
} from 'cassandra-driver';

/** The first version with custom payloads and unset values, and the last that the driver speaks with Cassandra. */
export const PROTOCOL_VERSION = 4;

export type Execute = (
  query: string,
  params: ArrayOrObject | undefined,
  options: QueryOptions,
) => Promise<types.ResultSet>;

/** A column's type as the driver describes it. The shape of `info` depends on `code`. */
export interface DriverType {
  readonly code: number;
  readonly info?: unknown;
}

interface Encoder {
  encode(value: unknown, type: unknown): Buffer | null | object;
}

const undeclared = cassandra as unknown as {
  Encoder: new (version: number, options: ClientOptions) => Encoder;
  types: {
    Row: new (columns: types.ResultSet['columns']) => types.Row;
    ResultSet: { prototype: types.ResultSet };
  };
};

export function optionsOf(client: Client): ClientOptions {
  return (client as Client & { options: ClientOptions }).options;
}

/** Without a type or a hint, the driver guesses one from the value. */
export type Encode = (value: unknown, type?: unknown) => BoundValue;

/** Encodes as this client does, with its own `encoding` options. */
export function encoderOf(client: Client): Encode {
  const encoder = new undeclared.Encoder(PROTOCOL_VERSION, optionsOf(client));
  return (value, type) => {
    const encoded = encoder.encode(value, type);
    return encoded === null || Buffer.isBuffer(encoded) ? encoded : 'unset';
  };
}

/** A result that no node sent. As in the driver's own, there are no `rows` where there are no columns. */
export function textResult(
  names: readonly string[],
  cells: readonly (readonly (string | null)[])[],
  info: Partial<types.ResultSet['info']>,
): types.ResultSet {
  const { Row, ResultSet } = undeclared.types;
  const columns = names.map((name) => ({
    name,
    type: { code: cassandra.types.dataTypes.varchar, info: null },
  }));
  const rows = cells.map((row) =>
    Object.assign(new Row(columns), Object.fromEntries(names.map((name, index) => [name, row[index]]))),
  );
  return Object.assign(Object.create(ResultSet.prototype), {
    info: { triedHosts: {}, speculativeExecutions: 0, isSchemaInAgreement: true, ...info },
    ...(names.length > 0 ? { columns, rows, rowLength: rows.length } : { columns: null }),
    pageState: null,
  });
}

/** Neither a retry nor a speculative execution: under ANALYZE, a second send is a second write. */
export const SEND_ONCE: QueryOptions = {
  isIdempotent: false,
  retry: new cassandra.policies.retry.FallthroughRetryPolicy(),
};

export function isResponseError(error: unknown, ...codes: number[]): error is cassandra.errors.ResponseError {
  return (
    error instanceof cassandra.errors.ResponseError && (codes.length === 0 || codes.includes(error.code))
  );
}
