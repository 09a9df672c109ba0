import type { CallOf, Marker, Selector, SyntaxNode, Term } from './ast/index.ts';

/** Calls `visit` for a node and every node below it, in no set order. The root has depth 0. */
export function walk(root: object, visit: (node: SyntaxNode, depth: number) => void): void {
  const pending: [object, number][] = [[root, 0]];
  for (let entry = pending.pop(); entry; entry = pending.pop()) {
    const [value, depth] = entry;
    const span = isNode(value) ? value.span : undefined;
    if (isNode(value)) visit(value, depth);
    for (const child of Object.values(value)) {
      if (typeof child === 'object' && child !== span) pending.push([child, span ? depth + 1 : depth]);
    }
  }
}

const isNode = (value: object): value is SyntaxNode => 'span' in value;
const isMarker = (node: SyntaxNode): node is Marker => 'kind' in node && node.kind === 'marker';

/** The markers in a statement or in any part of one, by index. */
export function markersOf(root: SyntaxNode): readonly Marker[] {
  const markers: Marker[] = [];
  walk(root, (node) => {
    if (isMarker(node)) markers.push(node);
  });
  return markers.sort((a, b) => a.index - b.index);
}

const isCall = (node: SyntaxNode): node is CallOf<Term | Selector> => 'kind' in node && node.kind === 'call';

/** The function calls in a statement or in any part of one, in text order. */
export function callsOf(root: SyntaxNode): readonly CallOf<Term | Selector>[] {
  const calls: CallOf<Term | Selector>[] = [];
  walk(root, (node) => {
    if (isCall(node)) calls.push(node);
  });
  return calls.sort((a, b) => a.span.start - b.span.start);
}
