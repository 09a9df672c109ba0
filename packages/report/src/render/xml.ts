import type { Report } from '../report.ts';

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\r': '&#13;',
};

/** Fields become elements, a list's members become `item`s, and `null` is `null="true"`. */
export function renderXml(report: Report): string {
  return element('explain', report).join('\n');
}

function element(key: string, value: unknown): string[] {
  const [name, start] = /^[A-Za-z][\w.-]*$/.test(key)
    ? [key, key]
    : ['field', `field name="${escapeText(key)}"`];
  if (value === undefined) return [];
  if (value === null) return [`<${start} null="true"/>`];
  if (typeof value !== 'object') return [`<${start}>${escapeText(String(value))}</${name}>`];
  const children = Array.isArray(value)
    ? value.flatMap((member) => element('item', member))
    : Object.entries(value).flatMap(([field, member]) => element(field, member));
  if (children.length === 0) return [`<${start}/>`];
  return [`<${start}>`, ...children.map((child) => `  ${child}`), `</${name}>`];
}

/** Newlines become references too, so that padding or indenting a line cannot change a value. */
function escapeText(text: string): string {
  return text
    .replace(/[&<>"\r]/g, (character) => ENTITIES[character] ?? character)
    .replaceAll('\n', '&#10;')
    .replaceAll('\t', '&#9;')
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
}
