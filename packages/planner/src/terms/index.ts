export { prepareMask } from './masks.ts';
export type {
  Bindings,
  Clock,
  PreparedSelector,
  PreparedTerm,
  Receiver,
  SelectedRow,
  Selection,
  TermScope,
  Variable,
} from './model.ts';
export { asStatementError } from './operand.ts';
export { evaluateSelection, evaluateSelector, prepareSelection, prepareSelector } from './selection.ts';
export { evaluateTerm, isAssignable, prepareTerm } from './term.ts';
