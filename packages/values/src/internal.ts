// For the other cql-explain packages only. It changes without notice.
import type { CqlType, NativeTypeName, Value } from './types.ts';

/** Bytes, a literal or JSON that do not fit their type. The message is Cassandra's. */
export declare class ValueError extends Error {}

// Types
export type CollectionType = Extract<CqlType, { kind: 'list' | 'set' | 'map' }>;
export declare const NATIVE: Readonly<Record<NativeTypeName, CqlType>>;
export declare function isNativeTypeName(name: string): name is NativeTypeName;
export declare function listOf(element: CqlType, frozen?: boolean): CqlType;
export declare function setOf(element: CqlType, frozen?: boolean): CqlType;
export declare function mapOf(key: CqlType, value: CqlType, frozen?: boolean): CqlType;
export declare function isCollection(type: CqlType): type is CollectionType;
/** A collection or UDT that is not frozen. */
export declare function isMultiCell(type: CqlType): boolean;
/** Freezes the type and all that it holds. */
export declare function freeze(type: CqlType): CqlType;
export declare function unfreeze(type: CqlType): CqlType;
/** Equal but for being frozen. */
export declare function sameType(a: CqlType, b: CqlType): boolean;
export declare function subtypes(type: CqlType): readonly CqlType[];
export declare function referencesDuration(type: CqlType): boolean;
/** The size that storage and vectors write with no length before it. */
export declare function fixedLength(type: CqlType): number | undefined;
/** Whether bytes written as `source` can be read as `target`. */
export declare function isValueCompatible(target: CqlType, source: CqlType): boolean;
/** As in system_schema and error messages: `frozen<list<int>>`. */
export declare function typeToCql(type: CqlType): string;
export declare function typeToClassName(type: CqlType): string;
export declare function typeFromClassName(className: string): CqlType;
export declare function quoteName(name: string): string;
export declare function quoteString(text: string): string;

// Values
export declare function validateValue(type: CqlType, bytes: Buffer): void;
/** Validates, and sorts and deduplicates sets and maps at any depth. */
export declare function normalizeValue(type: CqlType, bytes: Buffer): Buffer;
/** Ascending; null sorts first, then the empty value. */
export declare function compareValues(type: CqlType, a: Value, b: Value): number;
export declare function sortDistinct(type: CqlType, values: readonly Buffer[]): Buffer[];
/** Lists and sets. None of the pack functions sorts. */
export declare function packElements(elements: readonly Buffer[]): Buffer;
export declare function unpackElements(bytes: Buffer): Buffer[];
export type MapEntry = readonly [key: Buffer, value: Buffer];
export declare function packEntries(entries: readonly MapEntry[]): Buffer;
export declare function unpackEntries(bytes: Buffer): MapEntry[];
/** Tuples and UDTs. Trailing fields may be absent. */
export declare function packFields(fields: readonly Value[]): Buffer;
export declare function unpackFields(bytes: Buffer): Value[];
export declare function packVector(element: CqlType, elements: readonly Buffer[]): Buffer;
export declare function unpackVector(element: CqlType, bytes: Buffer): Buffer[];

export declare function encodeText(text: string): Buffer;
export declare function decodeText(bytes: Buffer): string;
export declare function encodeInt(value: number): Buffer;
export declare function decodeInt(bytes: Buffer): number;
export declare function encodeBigint(value: bigint | number): Buffer;
export declare function decodeBigint(bytes: Buffer): bigint;
export declare function encodeBoolean(value: boolean): Buffer;
export declare function decodeBoolean(bytes: Buffer): boolean;
export declare function encodeDouble(value: number): Buffer;
export declare function decodeDouble(bytes: Buffer): number;
export declare function encodeFloat(value: number): Buffer;
export declare function decodeFloat(bytes: Buffer): number;
export declare function encodeUuid(text: string): Buffer;
export declare function decodeUuid(bytes: Buffer): string;
export declare function encodeInet(address: string): Buffer;
export declare function decodeInet(bytes: Buffer): string;
export declare function encodeTimestamp(millis: number): Buffer;
export declare function decodeTimestamp(bytes: Buffer): number;
/** `node` is the last 8 bytes. */
export declare function encodeTimeuuid(micros: bigint, node: Buffer): Buffer;
export declare function timeuuidMicros(bytes: Buffer): bigint;

/** The text of a constant, without quotes, to bytes. */
export declare function parseValue(type: CqlType, text: string): Buffer;
export declare function toLiteral(type: CqlType, value: Value): string;
/** As Cassandra shows a value in traces and errors: no quotes. */
export declare function toDisplayText(type: CqlType, bytes: Buffer): string;
export declare function toJson(type: CqlType, value: Value): string;
export declare function fromJson(type: CqlType, json: string): Value;

// Keys
export declare function packPartitionKey(components: readonly Buffer[]): Buffer;
export declare function unpackPartitionKey(key: Buffer, columnCount: number): Buffer[];
export declare function murmur3Token(key: Buffer): bigint;
export declare const MIN_TOKEN: bigint;
export declare const MAX_TOKEN: bigint;

export type SimilarityMeasure = 'cosine' | 'euclidean' | 'dot_product';
/** Of two float vectors; higher is nearer. */
export declare function similarity(measure: SimilarityMeasure, a: Buffer, b: Buffer): number;
