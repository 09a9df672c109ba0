export type { Thresholds } from '@cql-explain/advice';
export { InvalidModelError } from '@cql-explain/cost-model';
export type { Answer, Caller, Description, Engine, ExplainRequest, Identity } from './api.ts';
export { createEngine } from './engine.ts';
export { ExplainError } from './errors.ts';
export {
  ClusterError,
  type ColumnSpec,
  type Session,
  type SessionRequest,
  type SessionResult,
} from './session.ts';
export type { EngineSettings } from './settings.ts';
