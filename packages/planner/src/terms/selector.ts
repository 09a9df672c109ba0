import type { CastOf, MapOf, Selector, Term, TypeHintOf } from '@cql-explain/grammar';
import type { CqlType } from '@cql-explain/values';
import { freeze, NATIVE, typeToCql } from '@cql-explain/values/internal';
import { invalid } from '../errors.ts';
import { type Column, findColumn, type ObjectName, type Table } from '../schema/index.ts';
import { writtenName } from '../written-name.ts';
import { asCall, compileCall } from './calls.ts';
import { arrayOperand, joinText, mapOperand, setOperand } from './collections.ts';
import {
  cellMetadataOperand,
  columnOperand,
  elementOperand,
  fieldOperand,
  sliceOperand,
} from './column-parts.ts';
import { leafOperand } from './leaves.ts';
import {
  type Compilation,
  type Compiled,
  cannotInferType,
  type Operand,
  typedOperand,
  unknownType,
} from './operand.ts';
import { type Callable, fullName, operatorOf, resolveFunction } from './overloads.ts';
import { tupleOperand, udtOperand } from './records.ts';
import { termOperand } from './term.ts';
import { resolveHint } from './type-hint.ts';

const COUNT_ROWS: ObjectName = { keyspace: 'system', name: 'count_rows' };

export function selectorOperand(selector: Selector, table: Table, compilation: Compilation): Operand {
  const operand = (item: Selector): Operand => selectorOperand(item, table, compilation);
  const term = (item: Term): Operand => termOperand(item, compilation);
  switch (selector.kind) {
    case 'column':
      return columnOperand(findColumn(table, selector.name), compilation);
    case 'field': {
      const { target, field } = selector;
      const inner =
        target.kind === 'tuple' && target.elements.length === 1 ? target.elements.map(operand) : undefined;
      return fieldOperand(
        inner ? tupleOperand(inner, 'selection') : operand(target),
        field,
        inner?.[0]?.exactType(),
      );
    }
    case 'element':
      return elementOperand(operand(selector.target), term(selector.key));
    case 'slice':
      return sliceOperand(
        operand(selector.target),
        selector.from && term(selector.from),
        selector.to && term(selector.to),
      );
    case 'cell-metadata':
      return cellMetadataOperand(
        selector.property,
        operand(selector.target),
        rootColumn(selector.target, table),
      );
    case 'literal':
    case 'null':
    case 'marker': {
      const leaf = leafOperand(selector, compilation);
      return {
        ...leaf,
        form: undefined,
        compile: (receiver) => leaf.compile(receiver && { name: '[selection]', type: receiver.type }),
      };
    }
    case 'list':
      return arrayOperand(selector.elements.map(operand), 'selection', compilation);
    case 'set':
      return setOperand(selector.elements.map(operand), 'selection', compilation);
    case 'map':
      return mapOrUdtOperand(selector, operand, compilation);
    case 'tuple':
      return tupleOperand(selector.elements.map(operand), 'selection');
    case 'type-hint':
      return hintOperand(selector, operand(selector.operand), compilation);
    case 'cast':
      return castOperand(selector, operand(selector.operand), compilation);
    case 'count-rows':
      return callOperand(COUNT_ROWS, [], compilation);
    default: {
      const { name, items } = asCall(selector);
      const isCount = name.name === 'count' && (name.keyspace ?? 'system') === 'system';
      if (isCount && items.length === 1 && items[0]?.kind === 'literal')
        return callOperand(COUNT_ROWS, [], compilation);
      return callOperand(name, items.map(operand), compilation);
    }
  }
}

function rootColumn(selector: Selector, table: Table): Column {
  if ('target' in selector) return rootColumn(selector.target, table);
  if (selector.kind === 'column') return findColumn(table, selector.name);
  throw invalid('writetime, maxwritetime and ttl take a column, or a part of one');
}

/** In a selection, the arguments alone decide which overload is meant. */
function callOperand(name: ObjectName, operands: readonly Operand[], compilation: Compilation): Operand {
  const callable = resolveFunction(name, operands, undefined, compilation.scope);
  if (!callable) throw invalid(`Unknown function '${writtenName(name)}'`);
  return typedOperand(
    () => callText(callable, operands),
    callable.returnType,
    () => compileCall(callable, operands, compilation),
  );
}

function callText(callable: Callable, operands: readonly Operand[]): string {
  const name = fullName(callable);
  const operator =
    'keyspace' in callable ? undefined : operatorOf({ keyspace: 'system', name: callable.name });
  if (operator) return operands.map((operand) => operand.text()).join(` ${operator} `);
  if (name === 'system._negate') return `-${joinText(operands)}`;
  if (/^system\.count(_r|R)ows$/.test(name)) return 'count';
  if (/^system\.cast(_a|A)s/.test(name)) return `cast(${joinText(operands)} as ${callable.returnType.kind})`;
  return `${name}(${joinText(operands)})`;
}

/** A cast to the type that the operand already has vanishes when compiled, from the column's name too. */
function castOperand(cast: CastOf<Selector>, operand: Operand, compilation: Compilation): Operand {
  let isNeeded = true;
  const text = (): string => (isNeeded ? `cast(${operand.text()} as ${cast.type})` : operand.text());
  return typedOperand(text, NATIVE[cast.type], (): Compiled => {
    const compiled = operand.compile(undefined);
    isNeeded = compiled.type.kind !== cast.type;
    if (!isNeeded) return compiled;
    const callable = resolveFunction(asCall(cast).name, [operand], undefined, compilation.scope);
    if (!callable)
      throw invalid(`${compilation.columns[0]?.name ?? operand.text()} cannot be cast to ${cast.type}`);
    return compileCall(callable, [{ ...operand, compile: () => compiled }], compilation);
  });
}

function hintOperand(hint: TypeHintOf<Selector>, operand: Operand, { scope }: Compilation): Operand {
  const { type: written, spelling } = resolveHint(hint.type, scope);
  const type = freeze(written);
  const text = (): string => `(${spelling})${operand.text()}`;
  return typedOperand(text, type, (): Compiled => {
    if (operand.fit(type) === 'none')
      throw invalid(`Cannot assign value ${text()} to ${text()} of type ${typeToCql(type)}`);
    return { type, evaluate: operand.compile({ name: text(), type }).evaluate };
  });
}

/** In `{a: 1}`, `a` is a field if the receiver is a UDT, and a column otherwise. */
function mapOrUdtOperand(
  { entries }: MapOf<Selector>,
  operand: (item: Selector) => Operand,
  compilation: Compilation,
): Operand {
  const pairs = entries.map(({ key, value }) => ({ key, value: operand(value) }));
  const keyText = (key: Selector): string => (key.kind === 'column' ? key.name : operand(key).text());
  let map: Operand | undefined;
  const readAs = (type: CqlType | undefined): Operand => {
    if (type?.kind !== 'udt') {
      map ??= mapOperand(
        pairs.map(({ key, value }) => ({ key: operand(key), value })),
        'selection',
        compilation,
      );
      return map;
    }
    const notAName = pairs.find(({ key }) => key.kind !== 'column');
    if (notAName)
      throw invalid(`${keyText(notAName.key)} is not a valid field identifier of type ${type.name} `);
    return udtOperand(new Map(pairs.map(({ key, value }) => [keyText(key), value])));
  };
  const text = (): string =>
    `{${pairs.map(({ key, value }) => `${keyText(key)}: ${value.text()}`).join(', ')}}`;
  return {
    text,
    exactType: unknownType,
    likelyType: unknownType,
    fit: (type) => readAs(type).fit(type),
    compile: (receiver) => (receiver ? readAs(receiver.type).compile(receiver) : cannotInferType(text())),
  };
}
