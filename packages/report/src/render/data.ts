import { Document, type Tags, visit } from 'yaml';
import { terminalSafe } from './terminal-safe.ts';
import { renderXml } from './xml.ts';

export type DataFormat = 'json' | 'yaml' | 'xml';

/**
 * Plain data, with one line a value, so that it survives the padding of result rows. The text is safe
 * to print to a terminal. `root` names XML's outermost element.
 */
export function renderData(data: unknown, format: DataFormat, root: string = 'explain'): string {
  switch (format) {
    case 'json':
      return escapeRest(JSON.stringify(data, null, 2));
    case 'yaml':
      return escapeRest(yamlOf(data));
    case 'xml':
      return renderXml(data, root);
    default:
      throw new RangeError(`Unknown report format "${format}": use text, json, yaml or xml`);
  }
}

/** In the subset that readers of YAML 1.1 and 1.2 take alike. */
function yamlOf(data: unknown): string {
  const document = new Document(data, {
    version: '1.1',
    aliasDuplicateObjects: false,
    // Otherwise the text `<<` is written bare, and read as an order to merge.
    merge: false,
    customTags: (tags: Tags): Tags =>
      tags.filter((tag) => typeof tag === 'string' || !tag.tag.endsWith(':merge')),
  });
  visit(document, {
    Scalar(place, node): void {
      if (place === 'key' && !/^[A-Za-z][\w.]*$/.test(String(node.value))) node.type = 'QUOTE_DOUBLE';
    },
  });
  const yaml = document.toString({
    lineWidth: 0,
    blockQuote: false,
    doubleQuotedAsJSON: true,
    defaultStringType: 'QUOTE_DOUBLE',
    defaultKeyType: 'PLAIN',
  });
  // Without a point, 1.1 takes `5e-7` for text. A string ends in a quote, so none matches.
  return yaml.replace(/( -?\d)(e[+-]\d+\n)/g, '$1.0$2').trimEnd();
}

/**
 * `JSON.stringify` leaves DEL, the C1 controls and some others as they are. A terminal obeys them,
 * and strict YAML readers refuse them.
 */
function escapeRest(text: string): string {
  return text
    .replace(/[^\n]+/g, terminalSafe)
    .replace(/[\uFEFF\uFFFE\uFFFF]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
}
