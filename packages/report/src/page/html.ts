import { terminalSafe } from '../render/terminal-safe.ts';

/** Markup that this package wrote. Whatever else is put into a template is text, and is escaped. */
export class Html {
  readonly markup: string;

  constructor(markup: string) {
    this.markup = markup;
  }
}

/** `false` and `undefined` leave nothing, so that a part can be written as `condition && part`. */
export type Content = Html | string | number | false | undefined | readonly Content[];

/** A value may stand in an element's content or in a quoted attribute, and nowhere else. */
export function html(template: TemplateStringsArray, ...values: readonly Content[]): Html {
  return new Html(template.map((piece, at) => piece.replace(/\n +/g, '\n') + markupOf(values[at])).join(''));
}

function markupOf(content: Content): string {
  if (content === undefined || content === false) return '';
  if (content instanceof Html) return content.markup;
  return typeof content === 'object' ? content.map(markupOf).join('') : escapeText(String(content));
}

/** The page is also safe to print to a terminal, and no name can reorder the text around it. */
function escapeText(text: string): string {
  return text
    .replaceAll('\r\n', '\n')
    .replace(/[^\n\t]+/g, terminalSafe)
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
