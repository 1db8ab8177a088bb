/** Strongly connected components, by Tarjan's algorithm without recursion. */

/** Covers what the roots reach. A component comes after every component that it leads to. */
export function stronglyConnectedComponents<T>(roots: Iterable<T>, successorsOf: (node: T) => readonly T[]): T[][] {
  const components: T[][] = [];
  /** A node's place on `open`, or infinity once it has a component. */
  const places = new Map<T, number>();
  const open: T[] = [];
  const path: { place: number; lowest: number; successors: readonly T[]; next: number }[] = [];
  const enter = (node: T): void => {
    places.set(node, open.length);
    path.push({ place: open.length, lowest: open.length, successors: successorsOf(node), next: 0 });
    open.push(node);
  };
  for (const root of roots) {
    if (!places.has(root)) enter(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      if (top.next < top.successors.length) {
        const successor = top.successors[top.next++];
        const place = places.get(successor);
        if (place === undefined) enter(successor);
        else top.lowest = Math.min(top.lowest, place);
        continue;
      }
      path.pop();
      if (top.lowest < top.place) path[path.length - 1].lowest = Math.min(path[path.length - 1].lowest, top.lowest);
      else {
        components.push(open.splice(top.place));
        for (const node of components[components.length - 1]) places.set(node, Infinity);
      }
    }
  }
  return components;
}
