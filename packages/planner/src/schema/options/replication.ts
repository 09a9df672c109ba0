import { invalid } from '../../errors.ts';
import type { Replication } from '../model.ts';
import { mayBePlugin, misconfigured, type OptionMap, parseInteger, qualifiedClass } from './properties.ts';

const PACKAGE = 'org.apache.cassandra.locator';
const SIMPLE = `${PACKAGE}.SimpleStrategy`;
const NETWORK_TOPOLOGY = `${PACKAGE}.NetworkTopologyStrategy`;
const LOCAL = `${PACKAGE}.LocalStrategy`;
const FACTOR = 'replication_factor';

/** The number of nodes in each datacenter. */
export type Datacenters = ReadonlyMap<string, number>;

function settingsOf(options: OptionMap): [string, string][] {
  return [...options].filter(([name]) => name !== 'class');
}

/** Reads stored options. A factor such as `3/1` counts its transient replicas too. */
export function replicationOf(options: OptionMap): Replication {
  const className = qualifiedClass(options.get('class') ?? LOCAL, PACKAGE);
  const factors = new Map(settingsOf(options).map(([name, text]) => [name, Number.parseInt(text, 10)]));
  const factor = factors.get(FACTOR) ?? Number.NaN;
  if (className === LOCAL) return { strategy: 'local' };
  if (className === SIMPLE && factor >= 0) return { strategy: 'simple', factor };
  if (className === NETWORK_TOPOLOGY && [...factors.values()].every((count) => count >= 0)) {
    return { strategy: 'network-topology', factors };
  }
  return { strategy: 'unknown', className };
}

/** Checks what a statement asks for, and gives the options to store. */
export function prepareReplication(
  keyspace: string,
  requested: OptionMap,
  previous: OptionMap,
  datacenters: Datacenters | undefined,
): OptionMap {
  const named = requested.get('class');
  if (named === undefined) throw misconfigured('Missing replication strategy class');
  const className = qualifiedClass(named, PACKAGE);
  const settings = new Map(settingsOf(requested));
  const inheritedFactor = previous.get(FACTOR) ?? '1';
  if (className === SIMPLE) {
    settings.set(FACTOR, settings.get(FACTOR) ?? inheritedFactor);
    checkSettings(keyspace, 'SimpleStrategy', settings, [FACTOR], datacenters);
  } else if (className === NETWORK_TOPOLOGY) {
    if (settings.size === 0) settings.set(FACTOR, inheritedFactor);
    spreadFactor(settings, previous, datacenters);
    if (settings.size === 0) throw misconfigured('Configuration for at least one datacenter must be present');
    checkSettings(
      keyspace,
      'NetworkTopologyStrategy',
      settings,
      [...(datacenters ?? settings).keys()],
      datacenters,
    );
  } else if (className === LOCAL) {
    throw invalid('Unable to use given strategy class: LocalStrategy is reserved for internal use.');
  } else if (className === `${PACKAGE}.OldNetworkTopologyStrategy`) {
    throw misconfigured(
      'The support for the OldNetworkTopologyStrategy has been removed in C* version 4.0. ' +
        'The keyspace strategy should be switch to NetworkTopologyStrategy',
    );
  } else if (datacenters || !(mayBePlugin(className) || className.endsWith('.EverywhereStrategy'))) {
    throw misconfigured(`Unable to find replication strategy class '${className}'`);
  }
  return new Map([['class', className], ...settings]);
}

/** `replication_factor` stands for every datacenter that has no factor yet; 0 leaves one out. */
function spreadFactor(
  settings: Map<string, string>,
  previous: OptionMap,
  datacenters: Datacenters | undefined,
): void {
  const factor = settings.get(FACTOR);
  if (factor !== undefined) {
    const text = String(readFactor(factor, datacenters));
    const everywhere = [...(datacenters?.keys() ?? ['datacenter1'])].map((name) => [name, text] as const);
    for (const [name, value] of [...settingsOf(previous), ...everywhere]) {
      if (!settings.has(name)) settings.set(name, value);
    }
    settings.delete(FACTOR);
  }
  for (const [name, value] of settings) if (value === '0') settings.delete(name);
}

function checkSettings(
  keyspace: string,
  strategy: string,
  settings: OptionMap,
  known: readonly string[],
  datacenters: Datacenters | undefined,
): void {
  for (const [name, value] of settings) {
    if (known.includes(name) || strategy !== 'SimpleStrategy') readFactor(value, datacenters);
  }
  const unknown = [...settings.keys()].find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw misconfigured(
      `Unrecognized strategy option {${unknown}} passed to ${strategy} for keyspace ${keyspace}`,
    );
  }
}

function readFactor(text: string, datacenters: Datacenters | undefined): number {
  const [all = '', transient = '0'] = text.split('/');
  const factor = parseInteger(all);
  if (factor === undefined) throw misconfigured(`For input string: "${all}"`);
  if (transient !== '0' && datacenters)
    throw misconfigured('Transient replication is not enabled on this node');
  if (factor < 0) throw misconfigured(`Replication factor must be non-negative, found ${factor}`);
  return factor;
}

export function totalFactor(replication: Replication): number {
  if (replication.strategy === 'simple') return replication.factor;
  return replication.strategy === 'network-topology' ? sum(replication.factors.values()) : 1;
}

function sum(counts: Iterable<number>): number {
  return [...counts].reduce((total, count) => total + count, 0);
}

export function replicationWarnings(
  keyspace: string,
  replication: Replication,
  datacenters: Datacenters,
): string[] {
  const warn = (factor: number, nodes: number, suffix: string): string[] =>
    factor > nodes
      ? [
          `Your replication factor ${factor} for keyspace ${keyspace} is higher than the number of nodes ${nodes}${suffix}`,
        ]
      : [];
  if (replication.strategy === 'simple') return warn(replication.factor, sum(datacenters.values()), '');
  if (replication.strategy !== 'network-topology') return [];
  return [...replication.factors].flatMap(([name, factor]) =>
    warn(factor, datacenters.get(name) ?? factor, ` for datacenter ${name}`),
  );
}
