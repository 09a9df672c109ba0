import { eastAsianWidth } from 'get-east-asian-width';

const graphemes = new Intl.Segmenter();

/** How many columns of a terminal the text takes. It must hold no control character. */
export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let width = 0;
  // Segmenting is slow, and only sequences of emoji need it.
  const pieces = /[\u200D\p{Emoji_Modifier}]|\uFE0F/u.test(text) ? segmentsOf(text) : text;
  for (const piece of pieces) {
    if (/^[\p{Mn}\p{Me}\p{Cf}\u1160-\u11FF]/u.test(piece)) continue;
    width += /^\p{Emoji}\uFE0F/u.test(piece) ? 2 : eastAsianWidth(piece.codePointAt(0) ?? 0);
  }
  return width;
}

/** In stretches, because the segmenter takes time by the square of a text's length. */
function* segmentsOf(text: string): Generator<string> {
  for (const [stretch] of text.matchAll(/[\s\S]{1,256}/gu)) {
    for (const { segment } of graphemes.segment(stretch)) yield segment;
  }
}
