export { ADVICE_CODES } from './advise.ts';
export { DEFAULT_THRESHOLDS, type Thresholds } from './thresholds.ts';
