import { getSystemErrorMap } from 'node:util';

/** Why a system call or a TLS handshake failed, in a few words. */
export function reasonOf(error: unknown): string {
  // A name with several addresses fails once for each.
  if (error instanceof AggregateError) return reasonOf(error.errors[0]);
  if (!(error instanceof Error)) return String(error);
  const { errno, code, reason }: NodeJS.ErrnoException & { reason?: string } = error;
  if (code === 'ENOTFOUND') return 'no such host';
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? reason ?? error.message.trim();
}
