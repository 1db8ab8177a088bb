/**
 * Chooses a cluster for each operation of a region. It starts from the better of a greedy schedule and of leaving all
 * in cluster 0, and then moves single operations and whole expressions for as long as the predicted schedule shortens.
 */
import { type RegionModel, UNPLACED } from './region-model.js';

/** A node; it with all that feeds only it; and those with the chain of nodes that only it feeds. */
function piecesAround({ nodes, versions }: RegionModel, seed: number): number[][] {
  const readersOf = (node: number): number[] => nodes[node].writes.flatMap((version) => versions[version].readers);
  const isFree = (node: number): boolean => nodes[node].pin === undefined;
  const tree = new Set([seed]);
  for (const member of tree) {
    for (const version of nodes[member].reads) {
      const { writer } = versions[version];
      if (writer !== undefined && isFree(writer) && readersOf(writer).every((reader) => tree.has(reader)))
        tree.add(writer);
    }
  }
  const chain = new Set(tree);
  for (let last = seed; ; ) {
    const [next, ...others] = new Set(readersOf(last));
    if (next === undefined || others.length > 0 || !isFree(next)) break;
    chain.add(next);
    last = next;
  }
  const pieces = [[seed], [...tree], [...chain]];
  return pieces.filter((piece, index) => index === 0 || piece.length > pieces[index - 1].length);
}

/** `effort` bounds the operations that all its predictions place. The model is left with the answer's prediction. */
export function placeRegion(model: RegionModel, clusterCount: number, effort: number): Int8Array {
  const { nodes, order } = model;
  let best: Int8Array = Int8Array.from(nodes, ({ pin }) => pin ?? 0);
  let least = model.predict(best);
  let left = effort / nodes.length;
  const adopts = (clusters: Int8Array): boolean => {
    const cost = model.predict(clusters);
    left--;
    if (cost >= least - 1e-6) return false;
    [best, least] = [clusters, cost];
    return true;
  };
  adopts(new Int8Array(nodes.length).fill(UNPLACED));

  const pieces =
    left < 1 ? [] : order.flatMap((node) => (nodes[node].pin === undefined ? piecesAround(model, node) : []));
  for (let next = 0, unchanged = 0; unchanged < pieces.length && left > 0; next = (next + 1) % pieces.length) {
    unchanged++;
    const piece = pieces[next];
    for (let cluster = 0; cluster < clusterCount; cluster++) {
      if (piece.every((node) => best[node] === cluster)) continue;
      const moved = best.slice();
      for (const node of piece) moved[node] = cluster;
      if (adopts(moved)) unchanged = 0;
    }
  }
  model.predict(best);
  return best;
}
