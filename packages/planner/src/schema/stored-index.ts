import type { Index, IndexKind, IndexTarget } from './model.ts';
import type { OptionMap } from './options/properties.ts';

export const SASI_CLASS = 'org.apache.cassandra.index.sasi.SASIIndex';
const SAI_CLASS = 'org.apache.cassandra.index.sai.StorageAttachedIndex';
const TARGETS: readonly IndexTarget[] = ['values', 'keys', 'entries', 'full'];

function kindOf(className: string | undefined): IndexKind {
  if (className === undefined) return 'legacy';
  if (className === SAI_CLASS || /^(sai|storageattachedindex)$/i.test(className)) return 'sai';
  return className === SASI_CLASS ? 'sasi' : 'custom';
}

/** An index from the options that Cassandra keeps for it. */
export function indexFromOptions(name: string, options: OptionMap): Index {
  const text = options.get('target') ?? '';
  const [, part, written = text] = /^(values|keys|entries|full)\((.+)\)$/s.exec(text) ?? [];
  const quoted = /^"((?:[^"]|"")*)"$/s.exec(written)?.[1];
  return {
    name,
    kind: kindOf(options.get('class_name')),
    column: quoted?.replaceAll('""', '"') ?? (/^\w+$/.test(written) ? written : undefined),
    target: TARGETS.find((target) => target === part) ?? 'values',
    options,
  };
}
