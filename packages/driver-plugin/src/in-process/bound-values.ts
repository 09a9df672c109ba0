import type { ColumnSpec, ExplainRequest } from '@cql-explain/engine';
import cassandra from 'cassandra-driver';
import type { Encode } from '../driver.ts';
import type { Statement } from '../statement.ts';
import { toDriverType } from './driver-types.ts';

/** The driver matches names in lower case. */
export function inMarkerOrder(named: object, markers: readonly string[]): unknown[] {
  const values = new Map(Object.entries(named).map(([name, value]) => [name.toLowerCase(), value]));
  return markers.map((name) => {
    if (!values.has(name)) throw new cassandra.errors.ArgumentError(`Parameter "${name}" not defined`);
    return values.get(name);
  });
}

/** The bytes that the driver would send for a prepared statement with these markers. */
export function preparedValues(
  { params = [] }: Statement,
  markers: readonly ColumnSpec[],
  encode: Encode,
): ExplainRequest['values'] {
  const values = Array.isArray(params)
    ? params
    : inMarkerOrder(
        params,
        markers.map(({ name }) => name),
      );
  return Array.from(values, (value, at) => encode(value, markers[at] && toDriverType(markers[at].type)));
}

/** The bytes that the driver would send for a simple statement: by its hints, or else by guessing. */
export function simpleValues({ params = [], options }: Statement, encode: Encode): ExplainRequest['values'] {
  const hints = options.hints ?? [];
  if (Array.isArray(params)) return Array.from(params, (value, at) => encode(value, hints[at]));
  return new Map(
    Object.entries(params).map(([name, value]) => [
      name.toLowerCase(),
      encode(value, Reflect.get(hints, name)),
    ]),
  );
}
