import { dirname } from 'node:path';
import {
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type YAMLError,
  type YAMLMap,
} from 'yaml';
import { readScriptFile } from '../input/index.ts';
import type { Assignment } from './settings.ts';

const FORMAT_VERSION = '1';

/** Reads YAML, and so JSON too. No message quotes a line of the file, which can hold a passphrase. */
export async function fileAssignments(path: string): Promise<Assignment[]> {
  const lines = new LineCounter();
  // Every value stays text, as from a flag: YAML would make a number of the passphrase 0123.
  const options = { schema: 'failsafe', lineCounter: lines, prettyErrors: false };
  const { errors, warnings, contents } = parseDocument(await readScriptFile(path), options);
  const place = (offset = 0): string => `${path}, line ${lines.linePos(offset).line}`;
  const [fault] = [...errors, ...warnings];
  if (fault) throw new Error(`${place(fault.pos[0])}: ${describeFault(fault)}`);

  function* walk(map: YAMLMap, prefix: string): Generator<Assignment> {
    for (const { key, value } of map.items) {
      const at = place(isNode(key) ? key.range?.[0] : undefined);
      if (!isScalar(key) || !/^[\w.-]+$/.test(String(key.value))) {
        throw new Error(`${at}: Expected a setting's name, a colon, a space and a value.`);
      }
      const name = prefix + String(key.value);
      const origin = `${at}: ${name}`;
      if (isMap(value) && value.items.length > 0) yield* walk(value, `${name}.`);
      else {
        const text = isSeq(value) ? value.items.map((item) => textOf(item, origin)) : textOf(value, origin);
        yield { name, text, origin, folder: dirname(path) };
      }
    }
  }

  const assignments = isMap(contents) ? [...walk(contents, '')] : [];
  const twice = assignments.find(
    ({ name }, index) => assignments.findIndex((first) => first.name === name) < index,
  );
  if (twice) throw new Error(`${twice.origin}: It is set twice.`);
  const version = assignments.find(({ name }) => name === 'version');
  if (version === undefined) {
    throw new Error(`${path}: Expected settings in YAML, with the line "version: ${FORMAT_VERSION}".`);
  }
  if (version.text !== FORMAT_VERSION) {
    throw new Error(`${version.origin}: This release reads only version ${FORMAT_VERSION} of the file.`);
  }
  return assignments.filter((assignment) => assignment !== version);
}

/** Empty for each of YAML's ways to write nothing. */
function textOf(node: unknown, origin: string): string {
  if (node === null || (isMap(node) && node.items.length === 0)) return '';
  if (!isScalar(node)) throw new Error(`${origin}: Expected a plain value, such as db1:9042 or 30.`);
  const text = String(node.value ?? '');
  return node.type === 'PLAIN' && /^(~|null)$/i.test(text) ? '' : text;
}

function describeFault({ code }: YAMLError): string {
  if (code === 'DUPLICATE_KEY') return 'This setting is set twice.';
  if (code === 'TAB_AS_INDENT') return 'YAML is indented with spaces, not tabs.';
  const fault = code.toLowerCase().replaceAll('_', ' ');
  return `This is not valid YAML (${fault}). Check the indentation, and quote a value that starts with a symbol.`;
}
