/** Draws a tree as Spark does: a node a line, with `+- ` before a last child and `:- ` before the others. */
export function showTree<N>(root: N, label: (node: N) => string, children: (node: N) => readonly N[]): string {
  const lines: string[] = [];
  const draw = (node: N, branch: string, indent: string): void => {
    lines.push(branch + label(node));
    const below = children(node);
    below.forEach((child, index) => {
      const last = index === below.length - 1;
      draw(child, indent + (last ? '+- ' : ':- '), indent + (last ? '   ' : ':  '));
    });
  };
  draw(root, '', '');
  return lines.join('\n');
}
