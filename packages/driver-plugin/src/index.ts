export type { AdviceCode, Report } from '@cql-explain/report';
export type {
  AutoExplainOptions,
  ExplainClient,
  ExplainFailure,
  ExplainResult,
  ExplainStream,
  PluginOptions,
} from './api.ts';
export { expectNoAdvice } from './expect-no-advice.ts';
export { explainQueries } from './explain-queries.ts';
export { withExplain } from './with-explain.ts';
