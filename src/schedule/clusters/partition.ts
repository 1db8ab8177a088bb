/**
 * Partitions a loop body among the clusters. It starts from the best of some even cuts of the data flow, with the
 * induction variables computed wherever they are wanted, and anneals: connected pieces move, swap, or become copied.
 */
import { noise } from '../modulo/noise.js';
import type { LoopModel, Partition, Prediction } from './loop-model.js';

const MOVES_PER_GROUP = 120;
/** Bounds moves times the size of the model. */
const MAX_WORK = 4_000_000;
const MAX_PIECE = 12;
/** In cycles of II. */
const FIRST_TEMPERATURE = 0.3;
const LAST_TEMPERATURE = 0.03;

const energyOf = ({ ii, strain, extras }: Prediction): number => 0.25 * ii + 0.75 * strain + extras;
const scoreOf = ({ ii, strain, extras }: Prediction): number => ii + 0.1 * strain + extras;

function producersOf({ groups, values }: LoopModel): number[][] {
  return groups.map(({ reads }, index) => [
    ...new Set(reads.flatMap((value) => values[value].group ?? []).filter((group) => group !== index)),
  ]);
}

/** Groups that read only invariants and their own values; with `depth`, also what lies that far below them. */
function sourcesOf({ groups }: LoopModel, producers: readonly number[][], depth: number): Uint8Array {
  let sources = new Uint8Array(groups.length);
  for (let level = 0; level <= depth; level++) {
    const above = sources;
    sources = above.map((_, index) => +(groups[index].isCopyable && producers[index].every((one) => above[one])));
  }
  return sources;
}

/** Each result straight after all that it needs, so that a run of the order is a connected piece. */
function flowOrder(producers: readonly number[][]): number[] {
  const feeds = new Set(producers.flatMap((own, index) => own.filter((producer) => producer < index)));
  const seen = new Set<number>();
  const order: number[] = [];
  const visit = (group: number): void => {
    if (seen.has(group)) return;
    seen.add(group);
    for (const producer of producers[group]) if (producer < group) visit(producer);
    order.push(group);
  };
  for (const group of producers.keys()) if (!feeds.has(group)) visit(group);
  return order;
}

function* evenCuts(model: LoopModel, producers: readonly number[][]): Generator<Partition> {
  const { groups, clustering } = model;
  const order = flowOrder(producers);
  yield { homes: Uint8Array.from(groups, ({ pin }) => pin ?? 0), copied: new Uint8Array(groups.length) };
  for (const depth of [0, 1]) {
    const copied = sourcesOf(model, producers, depth);
    const total = order.filter((group) => !copied[group]).length;
    for (let parts = 2; parts <= clustering.count; parts++) {
      const homes = new Uint8Array(groups.length);
      let placed = 0;
      for (const group of order) {
        homes[group] = groups[group].pin ?? Math.min(parts - 1, Math.floor((placed * parts) / Math.max(1, total)));
        if (!copied[group]) placed++;
      }
      yield { homes, copied };
    }
  }
}

function copyOf({ homes, copied }: Partition): Partition {
  return { homes: homes.slice(), copied: copied.slice() };
}

/** Gives a function that changes a partition a little, at random. */
function mover(model: LoopModel, producers: readonly number[][], random: () => number): (partition: Partition) => void {
  const { groups, clustering } = model;
  const neighbours = producers.map((own) => [...own]);
  for (const [index, own] of producers.entries()) for (const producer of own) neighbours[producer].push(index);
  const below = (limit: number): number => Math.floor(random() * limit);
  const movePiece = ({ homes, copied }: Partition, seed: number, to: number, size: number): void => {
    const from = homes[seed];
    const piece = [seed];
    homes[seed] = to;
    for (const member of piece) {
      for (const next of neighbours[member]) {
        if (piece.length >= size || homes[next] !== from || copied[next] || groups[next].pin !== undefined) continue;
        if (random() < 0.2) continue;
        homes[next] = to;
        piece.push(next);
      }
    }
  };
  const free = [...groups.keys()].filter((group) => groups[group].pin === undefined);
  return (partition) => {
    const { homes, copied } = partition;
    const seed = free[below(free.length)];
    const kind = random();
    if (kind < 0.15 && groups[seed].isCopyable) {
      copied[seed] ^= 1;
      return;
    }
    const from = homes[seed];
    const beside = homes[neighbours[seed][below(neighbours[seed].length)]] ?? from;
    const to = beside !== from ? beside : (from + 1 + below(clustering.count - 1)) % clustering.count;
    const size = 1 + below(random() < 0.5 ? 2 : MAX_PIECE);
    const others = kind > 0.7 ? free.filter((group) => homes[group] === to) : [];
    movePiece(partition, seed, to, size);
    if (others.length > 0) movePiece(partition, others[below(others.length)], from, size);
  };
}

export function partitionLoop(model: LoopModel): Partition {
  const producers = producersOf(model);
  const cuts = [...evenCuts(model, producers)].map((partition) => ({
    partition,
    prediction: model.predict(partition),
  }));
  const leastBy = (measure: (prediction: Prediction) => number): (typeof cuts)[number] =>
    cuts.reduce((a, b) => (measure(b.prediction) < measure(a.prediction) ? b : a));
  let [best, current] = [leastBy(scoreOf), leastBy(energyOf)];
  const free = model.groups.filter(({ pin }) => pin === undefined).length;
  const moves = Math.min(MOVES_PER_GROUP * free, Math.floor(MAX_WORK / model.size));
  const random = noise(1);
  const move = mover(model, producers, random);
  for (let step = 0; step < moves; step++) {
    const temperature = FIRST_TEMPERATURE * (LAST_TEMPERATURE / FIRST_TEMPERATURE) ** (step / moves);
    const partition = copyOf(current.partition);
    move(partition);
    const prediction = model.predict(partition);
    if (scoreOf(prediction) < scoreOf(best.prediction)) best = { partition, prediction };
    if (energyOf(prediction) - energyOf(current.prediction) < -temperature * Math.log(1 - random()))
      current = { partition, prediction };
  }
  return best.partition;
}
