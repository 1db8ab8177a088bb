/**
 * Chooses a cluster for each operation of a region. It starts from the better of a greedy schedule and of leaving all
 * in cluster 0, and then moves single operations and whole expressions for as long as the predicted schedule shortens.
 * Whatever effort is left goes to annealing with the same moves.
 */
import { noise } from '../modulo/noise.js';
import { type RegionModel, UNPLACED } from './region-model.js';

const MOVES_PER_PIECE = 60;
/** In cycles, at the start of annealing. */
const TEMPERATURE = 0.25;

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

  const random = noise(1);
  const steps = Math.min(left, MOVES_PER_PIECE * pieces.length);
  let [current, cost] = [best, least];
  for (let step = 0; step < steps; step++) {
    const moved = current.slice();
    const piece = pieces[Math.floor(random() * pieces.length)];
    const cluster = (current[piece[0]] + 1 + Math.floor(random() * (clusterCount - 1))) % clusterCount;
    for (const node of piece) moved[node] = cluster;
    const predicted = model.predict(moved);
    if (predicted < least) [best, least] = [moved, predicted];
    if (predicted - cost < -TEMPERATURE * (1 - step / steps) * Math.log(1 - random()))
      [current, cost] = [moved, predicted];
  }
  model.predict(best);
  return best;
}
