export { StatementError, type StatementErrorCode } from './errors.ts';
