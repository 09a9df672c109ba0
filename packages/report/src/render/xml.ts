import { UNSAFE_IN_TERMINAL } from './terminal-safe.ts';

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
};

/** Fields become elements, a list's members become `item`s, and `null` is `null="true"`. */
export function renderXml(data: unknown, root: string): string {
  return element(root, data).join('\n');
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

/** XML 1.0 cannot hold these, even as references. */
const FORBIDDEN = /(?![\t\n\r\x7F-\x9F])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu;

/** Newlines become references too, so that padding or indenting a line cannot change a value. */
function escapeText(text: string): string {
  return text
    .replace(FORBIDDEN, '\uFFFD')
    .replace(/[&<>"]/g, (character) => ENTITIES[character] ?? character)
    .replace(UNSAFE_IN_TERMINAL, (character) => `&#${character.charCodeAt(0)};`);
}
