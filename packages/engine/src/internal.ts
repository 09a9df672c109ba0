// For the other cql-explain packages only. It changes without notice.
export { ADVICE_CODES } from '@cql-explain/advice';
export { withoutCodes } from '@cql-explain/advice/internal';
export type { Fault } from './review/faults.ts';
export { type LiveSchema, liveSchema } from './review/live-schema.ts';
export { type Review, Reviewer, type ScriptState } from './review/reviewer.ts';
export { resolveSettings } from './settings.ts';
