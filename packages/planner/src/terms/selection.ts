import type { Selector, SelectStatement } from '@cql-explain/grammar';
import type { Value } from '@cql-explain/values';
import { encodeText, NATIVE, toJsonObject } from '@cql-explain/values/internal';
import type { Table } from '../schema/index.ts';
import { columnOperand } from './column-parts.ts';
import type { Bindings, Input, PreparedSelector, SelectedRow, Selection, TermScope } from './model.ts';
import { asStatementError, newCompilation, unsetAsNull } from './operand.ts';
import { selectorOperand } from './selector.ts';

export function prepareSelection(select: SelectStatement, table: Table, scope: TermScope): Selection {
  return asStatementError(() => {
    const compilation = newCompilation(scope);
    const entries =
      select.columns === '*'
        ? [...table.columns.values()].map((column) => ({
            operand: columnOperand(column, compilation),
            alias: undefined,
          }))
        : select.columns.map(({ selector, alias }) => ({
            operand: selectorOperand(selector, table, compilation),
            alias,
          }));
    const results = entries.map(({ operand, alias }) => ({
      ...operand.compile(undefined),
      name: alias ?? operand.text(),
    }));
    const columns = results.map(({ name, type }) => ({ name, type }));
    const evaluators = results.map((result) => result.evaluate);
    const asJson = (input: Input): Value =>
      encodeText(
        toJsonObject(
          columns,
          evaluators.map((evaluate) => unsetAsNull(evaluate(input))),
        ),
      );
    return {
      columns: select.json ? [{ name: '[json]', type: NATIVE.text }] : columns,
      evaluators: select.json ? [asJson] : evaluators,
      tableColumns: [...new Set(compilation.columns)],
      isAggregate: compilation.aggregates > 0,
      userFunctions: compilation.userFunctions,
    };
  });
}

/** One result row: from one row, or from a group, which may be empty if the selection aggregates. */
export function evaluateSelection(
  selection: Selection,
  rows: Iterable<SelectedRow>,
  bindings: Bindings,
  options: { readonly unmask?: boolean } = {},
): Value[] {
  const input = { rows: [...rows], bindings, unmask: options.unmask ?? false };
  return asStatementError(() => selection.evaluators.map((evaluate) => unsetAsNull(evaluate(input))));
}

/** One selector alone, for GROUP BY floor(…). */
export function prepareSelector(selector: Selector, table: Table, scope: TermScope): PreparedSelector {
  return asStatementError(() => {
    const compilation = newCompilation(scope);
    const operand = selectorOperand(selector, table, compilation);
    const { type, evaluate, isMonotonic = false } = operand.compile(undefined);
    const columns = [...new Set(compilation.columns)];
    return {
      name: operand.text(),
      type,
      columns,
      isAggregate: compilation.aggregates > 0,
      isMonotonic,
      evaluate,
    };
  });
}

/** Rows are grouped by their real values, masked or not. */
export function evaluateSelector(selector: PreparedSelector, row: SelectedRow, bindings: Bindings): Value {
  return asStatementError(() => unsetAsNull(selector.evaluate({ rows: [row], bindings, unmask: true })));
}
