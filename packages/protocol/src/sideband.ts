import { parseReport, type Report } from '@cql-explain/report';
import type { Value } from '@cql-explain/values';
import type { CustomPayload } from './messages/envelope.ts';
import { ProtocolError } from './protocol-error.ts';

/** The custom-payload key of a report. In a request it says that the client reads the sideband. */
export const SIDEBAND_KEY = 'explain';

/** The key that a server lists in SUPPORTED when it sends reports. */
export const SIDEBAND_OPTION = 'EXPLAIN_SIDEBAND';

export function encodeSideband(report: Report): CustomPayload {
  return new Map([[SIDEBAND_KEY, Buffer.from(JSON.stringify(report))]]);
}

/** The report in a payload, if there is one. Drivers that give the payload as an object are understood too. */
export function decodeSideband(
  payload: CustomPayload | Readonly<Record<string, Value>> | null | undefined,
): Report | undefined {
  const entries = payload instanceof Map ? payload : new Map(Object.entries(payload ?? {}));
  const bytes: unknown = entries.get(SIDEBAND_KEY);
  if (!Buffer.isBuffer(bytes)) return undefined;
  try {
    return parseReport(bytes.toString());
  } catch (error) {
    throw new ProtocolError(
      `The sideband holds no valid report: ${error instanceof Error ? error.message : error}`,
    );
  }
}
