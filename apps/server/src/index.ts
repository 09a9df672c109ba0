export type { Address } from './address.ts';
export type { LogEntry } from './operation/log.ts';
export type { ServerOptions } from './options.ts';
export { type RunningServer, startServer } from './start-server.ts';
