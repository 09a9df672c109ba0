import type { ServerOptions } from '@cql-explain/server';
import type { Settings } from './settings.ts';

/** The server checks how the options fit together, and the engine the names of its own. */
export function serverOptions(settings: Settings): ServerOptions {
  const { logLevel: _, init: __, upstreamTls: useTls, ...top } = group(settings, '');
  const [tls, upstreamTls, monitor] = ['tls.', 'upstreamTls.', 'monitor.'].map((prefix) => {
    const members = group(settings, prefix);
    return Object.keys(members).length === 0 ? undefined : members;
  });
  if (monitor && settings['monitor.port'] === undefined) throw new Error('monitor.host needs monitor.port');
  // The names in the table of settings are those of the options, and its kinds give their types.
  return {
    ...top,
    tls,
    upstreamTls: useTls === false ? undefined : (upstreamTls ?? (useTls && {})),
    monitor,
    limits: group(settings, 'limits.'),
    engine: { ...group(settings, 'engine.'), thresholds: group(settings, 'engine.thresholds.') },
  } as ServerOptions;
}

/** The settings directly beneath a prefix, without it. */
function group(settings: Settings, prefix: string): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(settings)
      .filter(([name]) => name.startsWith(prefix) && !name.includes('.', prefix.length))
      .map(([name, value]) => [name.slice(prefix.length), value]),
  );
}
