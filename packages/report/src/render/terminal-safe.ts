/** Controls, line separators, the marks that reorder a line, and halves of a surrogate pair. */
export const UNSAFE_IN_TERMINAL: RegExp = /[\p{Cc}\p{Cs}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu;

/**
 * One line that cannot drive a terminal or reorder what follows it. Each such character, a newline
 * or tab included, becomes `\uXXXX`.
 */
export function terminalSafe(text: string): string {
  return text.replace(
    UNSAFE_IN_TERMINAL,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
