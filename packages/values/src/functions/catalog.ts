import { aggregateFunctions, extremeFunctions } from './aggregates.ts';
import { collectionFunctions } from './collections.ts';
import { blobFunctions, castFunctions } from './conversions.ts';
import type { GenericFunction, NativeFunction } from './definition.ts';
import { jsonFunctions } from './json.ts';
import { maskFunctions } from './masks.ts';
import { mathFunctions } from './math.ts';
import { operatorFunctions } from './operators.ts';
import { timeFunctions } from './time.ts';

const FIXED = [
  aggregateFunctions,
  blobFunctions,
  castFunctions,
  mathFunctions,
  operatorFunctions,
  timeFunctions,
];
const GENERIC = [collectionFunctions, extremeFunctions, jsonFunctions, maskFunctions];

// Built on first use: most importers of this package call no function.
let overloads: ReadonlyMap<string, readonly NativeFunction[]> | undefined;
let generics: ReadonlyMap<string, readonly GenericFunction[]> | undefined;

/** The functions of that name whose signatures are fixed. */
export function nativeOverloads(name: string): readonly NativeFunction[] {
  overloads ??= byName(FIXED.flatMap((family): NativeFunction[] => family()));
  return overloads.get(name) ?? [];
}

export function genericFunction(name: string): GenericFunction | undefined {
  generics ??= byName(GENERIC.flatMap((family) => family()));
  return generics.get(name)?.[0];
}

function byName<T extends { readonly name: string }>(definitions: readonly T[]): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const definition of definitions)
    groups.set(definition.name, [...(groups.get(definition.name) ?? []), definition]);
  return groups;
}
