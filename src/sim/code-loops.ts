/** Finds the loops of a function from its linked instructions alone, so that any compiler's code can be profiled. */
import { computeDominators } from '../analysis/dominators.js';
import { findLoops } from '../analysis/loops.js';
import { newBlock, newFunction, newOp } from '../lcode/builder.js';
import type { SourcePosition } from '../support/diagnostics.js';
import { getOrMake } from '../support/memo.js';

/** What a target says of an instruction that is not a nop. A call only falls through. */
export interface Flow {
  readonly position: SourcePosition;
  readonly fallsThrough: boolean;
  /** The point that it may branch to; `computed` for a jump through a register. */
  readonly target?: number | 'computed';
}

export interface LineRange {
  readonly file: string;
  readonly line: number;
  readonly lastLine: number;
}

export interface CodeLoop extends LineRange {
  /** The point of its first instruction. */
  readonly header: number;
  /** 1 for an outermost loop. */
  readonly depth: number;
}

/** A computed jump is taken to reach the instructions after it that nothing else reaches: its table's cases. */
function successorsOf(flows: readonly Flow[], indexAt: (point: number) => number | undefined): number[][] {
  const successors = flows.map(({ fallsThrough, target }, index) => {
    const next = fallsThrough && index + 1 < flows.length ? index + 1 : undefined;
    return [next, typeof target === 'number' ? indexAt(target) : undefined].filter((one) => one !== undefined);
  });
  const reached = new Set([0, ...successors.flat()]);
  let jump = flows.findIndex(({ target }) => target === 'computed');
  for (const [index, { target }] of flows.entries()) {
    if (jump >= 0 && !reached.has(index)) successors[jump].push(index);
    if (target === 'computed') jump = index;
  }
  return successors;
}

/** The lines in the file that most of the instructions come from. */
function rangeOf(positions: readonly SourcePosition[]): LineRange {
  const byFile = new Map<string, number[]>();
  for (const { file, line } of positions) getOrMake(byFile, file, () => []).push(line);
  const [[file, lines]] = [...byFile].sort(([, a], [, b]) => b.length - a.length);
  lines.sort((a, b) => a - b);
  return { file, line: lines[0], lastLine: lines[lines.length - 1] };
}

/** The innermost loop of each point from `start` up to `end`. A nop belongs with the instruction after it. */
export function loopsByPoint(
  start: number,
  end: number,
  flowAt: (point: number) => Flow | undefined,
): (CodeLoop | undefined)[] {
  const [flows, points, indices]: [Flow[], number[], number[]] = [[], [], []];
  for (let point = start; point < end; point++) {
    const flow = flowAt(point);
    indices.push(flows.length);
    if (!flow) continue;
    flows.push(flow);
    points.push(point);
  }
  if (flows.length === 0) return [];
  const indexAt = (point: number): number | undefined =>
    indices[point - start] < flows.length ? indices[point - start] : undefined;

  const graph = newFunction<string>('', 'local', { params: [] });
  graph.blocks = flows.map(() => newBlock(graph));
  for (const [index, targets] of successorsOf(flows, indexAt).entries()) {
    graph.blocks[index].ops.push(newOp('jump', [], [], { targets: targets.map((target) => graph.blocks[target]) }));
  }
  const { loops, innermost } = findLoops(computeDominators(graph));
  const described = new Map(
    loops.map((loop) => {
      const range = rangeOf([...loop.blocks].map(({ id }) => flows[id].position));
      return [loop, { ...range, header: points[loop.header.id], depth: loop.depth }];
    }),
  );
  return indices.map((index) => {
    const loop = innermost[index];
    return loop && described.get(loop);
  });
}
