import { randomBytes, randomUUID } from 'node:crypto';
import { type Duration, decodeDuration, formatDuration, isNegative } from '../codec/duration.ts';
import { decodeBigint, encodeBigint, encodeTimeuuid, encodeUuid } from '../codec/natives.ts';
import { ValueError } from '../errors.ts';
import { MILLIS_PER_DAY } from '../text/calendar.ts';
import { NATIVE } from '../type/shapes.ts';
import type { NativeTypeName } from '../types.ts';
import { type NativeFunction, type ScalarFunction, scalar, strict, withOldName } from './definition.ts';
import { floorToStep, fromMillis, type InstantKind, maxTimeuuid, minTimeuuid, toMillis } from './instants.ts';

const INSTANTS: readonly InstantKind[] = ['timestamp', 'timeuuid', 'date'];

export function timeFunctions(): NativeFunction[] {
  const twiceNamed = [
    current('current_timeuuid', 'timeuuid', uniqueTimeuuid),
    current('current_timestamp', 'timestamp', (micros) => fromMillis('timestamp', micros / 1000n)),
    current('current_date', 'date', (micros) => fromMillis('date', micros / 1000n)),
    current('current_time', 'time', (micros) =>
      encodeBigint(((micros / 1000n) % MILLIS_PER_DAY) * 1_000_000n),
    ),
    strict('min_timeuuid', [NATIVE.timestamp], NATIVE.timeuuid, (bytes) => minTimeuuid(decodeBigint(bytes))),
    strict('max_timeuuid', [NATIVE.timestamp], NATIVE.timeuuid, (bytes) => maxTimeuuid(decodeBigint(bytes))),
    ...INSTANTS.flatMap(conversionsFrom),
  ];
  return [
    ...twiceNamed.flatMap(withOldName),
    current('now', 'timeuuid', uniqueTimeuuid),
    current('uuid', 'uuid', () => encodeUuid(randomUUID())),
    ...INSTANTS.flatMap(floorsOf),
    monotonic(strict('floor', [NATIVE.time, NATIVE.duration], NATIVE.time, floorTime)),
  ];
}

function current(name: string, kind: NativeTypeName, make: (micros: bigint) => Buffer): ScalarFunction {
  return { ...scalar(name, [], NATIVE[kind], (_, clock) => make(clock.micros())), impure: true };
}

const NODE = randomBytes(2).readUInt16BE() & 0x3fff;
let sequence = 0;

/** A clock may stand still, so a counter keeps the values distinct and rising. */
function uniqueTimeuuid(micros: bigint): Buffer {
  const node = Buffer.alloc(8);
  node.writeUInt16BE(0x8000 | NODE);
  node.writeUIntBE(sequence++, 2, 6);
  // These bytes compare as signed.
  for (let i = 2; i < 8; i++) node.writeUInt8(node.readUInt8(i) ^ 0x80, i);
  return encodeTimeuuid(micros, node);
}

function monotonic(definition: ScalarFunction): ScalarFunction {
  return { ...definition, monotonic: true };
}

function conversionsFrom(kind: InstantKind): ScalarFunction[] {
  const to = (name: string, target: NativeTypeName): ScalarFunction =>
    monotonic(
      strict(name, [NATIVE[kind]], NATIVE[target], (bytes) =>
        fromMillis(target === 'date' ? 'date' : 'timestamp', toMillis(kind, bytes)),
      ),
    );
  return [to('to_date', 'date'), to('to_timestamp', 'timestamp'), to('to_unix_timestamp', 'bigint')].filter(
    ({ returnType }) => returnType.kind !== kind,
  );
}

function floorsOf(kind: InstantKind): ScalarFunction[] {
  const result = kind === 'date' ? 'date' : 'timestamp';
  const floor = (time: Buffer, stepBytes: Buffer, startBytes?: Buffer): Buffer => {
    const step = decodeDuration(stepBytes);
    if (kind === 'date' && step.nanoseconds !== 0n) {
      throw new ValueError(
        `The floor on date values cannot be computed for the ${formatDuration(step)} duration as precision is below 1 day`,
      );
    }
    if (step.nanoseconds % 1_000_000n !== 0n) {
      throw new ValueError(
        `The floor cannot be computed for the ${formatDuration(step)} duration as precision is below 1 millisecond`,
      );
    }
    const start = startBytes ? toMillis(result, startBytes) : 0n;
    if (start > toMillis(kind, time))
      throw new ValueError('The floor function starting time is greater than the provided time');
    checkPositive(step);
    return fromMillis(result, floorToStep(toMillis(kind, time), step, start));
  };
  const types = [NATIVE[kind], NATIVE.duration];
  return [types, [...types, NATIVE[result]]].map((signature) =>
    monotonic(strict('floor', signature, NATIVE[result], floor)),
  );
}

function floorTime(time: Buffer, stepBytes: Buffer): Buffer {
  const step = decodeDuration(stepBytes);
  checkPositive(step);
  if (step.months !== 0n || step.days !== 0n || step.nanoseconds > MILLIS_PER_DAY * 1_000_000n) {
    throw new ValueError('For time values, the floor can only be computed for durations smaller that a day');
  }
  const nanos = decodeBigint(time);
  return step.nanoseconds === 0n ? time : encodeBigint(nanos - (nanos % step.nanoseconds));
}

function checkPositive(step: Duration): void {
  if (isNegative(step)) throw new ValueError('Negative durations are not supported by the floor function');
}
