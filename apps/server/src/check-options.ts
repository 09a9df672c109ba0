import { formatAddress } from './address.ts';
import { OPTION_RANGES, type ServerOptions, type UpstreamTls } from './options.ts';
import { logsInByCertificate } from './tls/vet-login.ts';

/** Throws an error that names the first wrong option. */
export function checkOptions(options: ServerOptions): void {
  const { monitor, tls, upstreamTls } = options;
  // Node would take an empty host to mean every interface.
  if (options.host === '') throw new RangeError('host must not be empty');
  if (monitor?.host === '') throw new RangeError('monitor.host must not be empty');
  for (const name of ['port', 'connectTimeoutMs', 'schemaAgreementMs', 'drainTimeoutMs'] as const) {
    if (options[name] !== undefined) checkInteger(name, options[name], OPTION_RANGES[name]);
  }
  if (monitor) checkInteger('monitor.port', monitor.port, OPTION_RANGES.port);
  if (tls && !(tls.cert && tls.key))
    throw new RangeError('TLS towards clients needs both tls.cert and tls.key');
  if (upstreamTls) checkUpstreamTls(upstreamTls);
  checkCluster(options);
}

function checkCluster(options: ServerOptions): void {
  const { upstream } = options;
  if (upstream === undefined) {
    const needing = (['sidecar', 'upstreamTls'] as const).find((name) => options[name]);
    if (needing)
      throw new RangeError(`${needing} needs upstream, and cannot be used with the embedded cluster`);
    return;
  }
  if (upstream.length === 0) throw new RangeError('upstream needs at least one address');
  for (const { host, port } of upstream) {
    if (!host) throw new RangeError('An upstream host must not be empty');
    checkInteger(`The port of upstream ${host}`, port, [1, 65_535]);
  }
  if (options.sidecar && upstream.length > 1) {
    throw new RangeError(
      `A sidecar stands for one node, so it takes one upstream, not ${upstream.map(formatAddress).join(', ')}`,
    );
  }
  for (const name of ['nodes', 'auth', 'init'] as const) {
    if (options[name] !== undefined && options[name] !== false) {
      throw new RangeError(`${name} is for the embedded cluster, and cannot be used with upstream`);
    }
  }
}

function checkUpstreamTls({ ca, cert, key, verifyName, authenticators = [] }: UpstreamTls): void {
  if ((cert === undefined) !== (key === undefined)) {
    throw new RangeError('upstreamTls.cert and upstreamTls.key must be given together');
  }
  if (verifyName === false && ca === undefined) {
    throw new RangeError(
      "upstreamTls.verifyName can be false only with upstreamTls.ca, or anyone's public certificate would pass",
    );
  }
  const unsafe = authenticators.find(logsInByCertificate);
  if (unsafe !== undefined) {
    throw new RangeError(
      `upstreamTls.authenticators cannot hold ${unsafe}: it would log every client in as the server`,
    );
  }
}

function checkInteger(name: string, value: number, [min, max]: readonly [number, number]): void {
  if (Number.isInteger(value) && value >= min && value <= max) return;
  throw new RangeError(`${name} must be a whole number from ${min} to ${max}, not ${value}`);
}
