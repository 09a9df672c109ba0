import type { Term, TypeHintOf } from '@cql-explain/grammar';
import type { BoundValue } from '@cql-explain/values';
import { typeToCql, validateValue } from '@cql-explain/values/internal';
import { invalid } from '../errors.ts';
import { asCall, termCallOperand } from './calls.ts';
import { arrayOperand, mapOperand, setOperand } from './collections.ts';
import { boundValue, leafOperand } from './leaves.ts';
import type { Bindings, Input, PreparedTerm, Receiver, TermScope } from './model.ts';
import {
  asStatementError,
  attempt,
  type Compilation,
  fitOfType,
  newCompilation,
  type Operand,
  typedOperand,
} from './operand.ts';
import { tupleOperand, udtOperand } from './records.ts';
import { resolveHint } from './type-hint.ts';

/** Enough for a term with no marker and no impure call. */
const NO_INPUT: Input = { bindings: { values: [], clock: { micros: () => 0n } }, rows: [], unmask: false };

/** Type-checks a term. Throws StatementError. Terms with no marker and no impure call become constants. */
export function prepareTerm(term: Term, receiver: Receiver, scope: TermScope): PreparedTerm {
  return asStatementError((): PreparedTerm => {
    const { type } = receiver;
    const compilation = newCompilation(scope);
    const { evaluate } = termOperand(term, compilation).compile(receiver);
    if (term.kind === 'marker') return { kind: 'marker', type, index: term.index };
    const { markers, impure, calls } = compilation;
    if (markers.length === 0 && !impure) {
      // A call that fails, such as 1 / 0, fails when the statement runs and not when it is prepared.
      const value = calls > 0 ? attempt(() => evaluate(NO_INPUT)) : evaluate(NO_INPUT);
      // Hex is taken as it stands, whatever the type.
      if (term.kind === 'literal' && term.type === 'hex' && Buffer.isBuffer(value))
        validateValue(type, value);
      if (value !== undefined && value !== 'unset') return { kind: 'constant', type, value };
    }
    return { kind: 'computed', type, markers, evaluate };
  });
}

export function isAssignable(term: Term, receiver: Receiver, scope: TermScope): boolean {
  return asStatementError(() => termOperand(term, newCompilation(scope)).fit(receiver.type) !== 'none');
}

/** Bound values come back validated, sets and maps sorted. A collection comes back packed, even if empty. */
export function evaluateTerm(term: PreparedTerm, bindings: Bindings): BoundValue {
  if (term.kind === 'constant') return term.value;
  return asStatementError(() =>
    term.kind === 'marker'
      ? boundValue(term.index, term.type, bindings)
      : term.evaluate({ ...NO_INPUT, bindings }),
  );
}

export function termOperand(term: Term, compilation: Compilation): Operand {
  const operand = (item: Term): Operand => termOperand(item, compilation);
  switch (term.kind) {
    case 'literal':
    case 'null':
    case 'marker':
      return leafOperand(term, compilation);
    case 'list':
      return arrayOperand(term.elements.map(operand), 'term', compilation);
    case 'set':
      return setOperand(term.elements.map(operand), 'term', compilation);
    case 'map':
      return mapOperand(
        term.entries.map(({ key, value }) => ({ key: operand(key), value: operand(value) })),
        'term',
        compilation,
      );
    case 'tuple':
      return tupleOperand(term.elements.map(operand), 'term');
    case 'udt':
      return udtOperand(new Map(term.fields.map(({ name, value }) => [name, operand(value)])));
    case 'type-hint':
      return hintOperand(term, operand(term.operand), compilation.scope);
    default: {
      const { name, items } = asCall(term);
      return termCallOperand(name, items.map(operand), compilation);
    }
  }
}

/** The hint only steers overloads: the value is still made for the receiver's type. */
function hintOperand(hint: TypeHintOf<Term>, operand: Operand, scope: TermScope): Operand {
  const { type, spelling } = resolveHint(hint.type, scope);
  const text = (): string => `(${spelling})${operand.text()}`;
  return typedOperand(text, type, (receiver = { name: text(), type }) => {
    if (operand.fit(type) === 'none')
      throw invalid(`Cannot cast value ${operand.text()} to type ${spelling}`);
    if (fitOfType(type, receiver.type) === 'none') {
      throw invalid(`Cannot assign value ${text()} to ${receiver.name} of type ${typeToCql(receiver.type)}`);
    }
    return operand.compile(receiver);
  });
}
