import type { Term } from '@cql-explain/grammar';
import type { CqlType, Value } from '@cql-explain/values';
import { sameType, typeToClassName, typeToCql } from '@cql-explain/values/internal';
import { invalid } from '../errors.ts';
import type { ColumnMask, ObjectName } from '../schema/index.ts';
import { writtenName } from '../written-name.ts';
import { invoke, isAggregate } from './calls.ts';
import { joinText } from './collections.ts';
import type { Bindings, Receiver, TermScope } from './model.ts';
import { asStatementError, newCompilation, type Operand, typedOperand } from './operand.ts';
import { type Callable, keyspaceOf, resolveFunction } from './overloads.ts';
import { prepareTerm, termOperand } from './term.ts';

/** Checks a column's `MASKED WITH f(…)`. */
export function prepareMask(
  call: { readonly function: ObjectName; readonly arguments: readonly Term[] },
  column: Receiver,
  scope: TermScope,
): ColumnMask {
  return asStatementError(() => {
    const compilation = newCompilation({ ...scope, variables: [] });
    const operands = call.arguments.map((term) => termOperand(term, compilation));
    const text = `${writtenName(call.function)}(${joinText(operands)})`;
    const callable = resolveFunction(
      call.function,
      [valueOfType(column.type), ...operands],
      column.type,
      scope,
    );
    if (!callable) {
      throw invalid(
        `Unable to find masking function for ${column.name}, no declared function matches the signature ${text}`,
      );
    }
    checkMaskingFunction(callable, text, column, scope);
    const values = call.arguments.map((term, i) => {
      const type = callable.argumentTypes[i + 1] ?? column.type;
      const prepared = prepareTerm(term, { name: column.name, type }, compilation.scope);
      if (prepared.kind !== 'constant')
        throw invalid(`The arguments of masking function ${text} must be constants`);
      return { type, value: prepared.value };
    });
    return { keyspace: keyspaceOf(callable), name: callable.name, arguments: values };
  });
}

function checkMaskingFunction(callable: Callable, text: string, column: Receiver, scope: TermScope): void {
  if (isAggregate(callable))
    throw invalid(`Aggregate function ${text} cannot be used for masking table columns`);
  if (callable.kind === 'scalar' && !callable.name.startsWith('mask_')) {
    throw invalid(`Not-masking function ${text} cannot be used for masking table columns`);
  }
  if ('keyspace' in callable && callable.keyspace !== scope.keyspace) {
    throw invalid(
      `Masking function ${text} doesn't belong to the same keyspace as the table ${scope.keyspace}.${scope.table}`,
    );
  }
  if (!sameType(callable.returnType, column.type)) {
    throw invalid(
      `Masking function ${text} return type is ${typeToCql(callable.returnType)}. ` +
        `This is different to the type of the masked column ${column.name} of type ${typeToCql(column.type)}. ` +
        'Masking functions can only be attached to table columns if they return the same data type as the masked column.',
    );
  }
}

/** The function is looked up at the first value, so planning never needs to know it. */
export function masker(
  mask: ColumnMask,
  type: CqlType,
  scope: TermScope,
): (value: Value, bindings: Bindings) => Value {
  let callable: Callable | undefined;
  return (value, bindings) => {
    callable ??= resolveFunction(
      mask,
      [type, ...mask.arguments.map((argument) => argument.type)].map(valueOfType),
      type,
      scope,
    );
    if (!callable) throw invalid(`Unknown function ${writtenName(mask)} called`);
    return invoke(callable, [value, ...mask.arguments.map((argument) => argument.value)], bindings);
  };
}

function valueOfType(type: CqlType): Operand {
  return typedOperand(
    () => typeToClassName(type),
    type,
    () => ({ type, evaluate: () => null }),
  );
}
