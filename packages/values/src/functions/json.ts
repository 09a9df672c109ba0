import { decodeText, encodeText } from '../codec/natives.ts';
import { FunctionFailure, isJsonError, ValueError } from '../errors.ts';
import { fromJson } from '../json/from-json.ts';
import { toJson } from '../json/to-json.ts';
import { NATIVE } from '../type/shapes.ts';
import {
  ANY,
  fixedParameter,
  type GenericFunction,
  isPresent,
  type NativeFunction,
  scalar,
  strict,
} from './definition.ts';

export function jsonFunctions(): GenericFunction[] {
  return [...['to_json', 'tojson'].map(toJsonFunction), ...['from_json', 'fromjson'].map(fromJsonFunction)];
}

function toJsonFunction(name: string): GenericFunction {
  return {
    name,
    parameters: [ANY],
    instantiate: ([type]) =>
      scalar(name, [type], NATIVE.text, ([value = null]) =>
        encodeText(toJson(type, isPresent(type, value) ? value : null)),
      ),
  };
}

function fromJsonFunction(name: string): GenericFunction {
  return {
    name,
    parameters: [fixedParameter(NATIVE.text)],
    instantiate: (_, receiver): NativeFunction => {
      if (!receiver)
        throw new ValueError(`${name}() cannot be used in the selection clause of a SELECT statement`);
      return strict(name, [NATIVE.text], receiver, (json) => {
        try {
          return fromJson(receiver, decodeText(json));
        } catch (error) {
          throw isJsonError(error) ? new FunctionFailure(error.message) : error;
        }
      });
    },
  };
}
