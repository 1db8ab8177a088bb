/** Finds the loops that `msb` instructions name, and fills the buffers from their sequential iterations. */
import type { LoopBuffer, Machine } from '../../../../src/machine/machine.js';
import type { Image } from '../../../../src/sim/assembly/linker.js';
import { errorAt } from '../../../../src/sim/assembly/scanner.js';
import type { Flow } from '../../../../src/sim/code-loops.js';
import type { CodeMap, Placed } from '../code-map.js';
import { INSTRUCTION_BYTES } from '../context.js';

/** An operation in the buffers, with its stage tag. */
export interface Entry {
  readonly placed: Placed;
  readonly stage: number;
}

export interface BufferedLoop {
  readonly start: number;
  /** The point after it, and the cycles of its last `nop` that reach beyond its iteration. */
  readonly end: number;
  readonly idleAfter: number;
  readonly stages: number;
  readonly isCounted: boolean;
  readonly exitTargets: readonly number[];
  /** One for each cycle of the II. The oldest iteration's operations come first. */
  readonly rows: readonly (readonly Entry[])[];
}

/** The point that an operand names, if it is the address of an instruction. */
type PointOf = (placed: Placed, index: number) => number | undefined;

const SETUPS: readonly string[] = ['msb', 'msb.while'];
const CONTROLS: readonly string[] = [...SETUPS, 'brmsb', 'msb.resume'];
/** They would change the control unit's registers, or never come back to it. */
const UNBUFFERED: readonly string[] = [...SETUPS, 'msb.resume', 'setlc', 'setec', 'wait'];

export const isDecision = ({ instruction }: Placed): boolean => instruction.form.mnemonic === 'brmsb';
export const isSideExit = ({ instruction }: Placed): boolean => instruction.form.mnemonic === 'jmp';
export const isCheck = ({ instruction }: Placed): boolean => instruction.form.className === 'check';

function sizeOf({ instruction }: Placed, index: number, what: string, most: number): number {
  const operand = instruction.operands[index];
  const size = operand.kind === 'constant' && typeof operand.value === 'bigint' ? Number(operand.value) : 0;
  if (size < 1 || size > most) throw errorAt(instruction.mark, `the loop buffers take ${what} from 1 to ${most}`);
  return size;
}

function checkBufferable(placed: Placed, pointOf: PointOf): void {
  const { form, mark, guard } = placed.instruction;
  if (UNBUFFERED.includes(form.mnemonic) || (form.leaves && !isSideExit(placed) && !isCheck(placed)))
    throw errorAt(mark, `'${form.mnemonic}' cannot be in a buffered loop`);
  if (isSideExit(placed) && pointOf(placed, 0) === undefined) throw errorAt(mark, 'this exit leads to no instruction');
  if (isDecision(placed) && guard) throw errorAt(mark, "'brmsb' takes no guard");
}

/** The Exit Active Stages Mask is made from the one stage that has branches. `entries` is in the order of the text. */
function checkExits(setup: Placed, entries: readonly Entry[], code: CodeMap): void {
  const exits = entries.filter(({ placed }) => isDecision(placed) || isSideExit(placed));
  if (exits.length === 0 && setup.instruction.form.mnemonic === 'msb.while')
    throw errorAt(setup.instruction.mark, "this loop has neither 'brmsb' nor a side exit");
  for (const [index, { placed, stage }] of exits.entries()) {
    const { mark } = placed.instruction;
    if (stage !== exits[0].stage) throw errorAt(mark, "a buffered loop's exits must all be in one stage");
    if (isDecision(placed) && (index < exits.length - 1 || code.placed[placed.point + 1]?.instruction.isParallel))
      throw errorAt(mark, "'brmsb' must end its cycle, and follow every other exit");
  }
}

function fill(setup: Placed, code: CodeMap, { maxIi, maxStages }: LoopBuffer, pointOf: PointOf): BufferedLoop {
  const { mark, form } = setup.instruction;
  const start = pointOf(setup, 0);
  if (start === undefined) throw errorAt(mark, "expected the label of a loop's first instruction");
  const ii = sizeOf(setup, 1, 'an II', maxIi);
  const length = sizeOf(setup, 2, 'an iteration, at this II, of a length', maxStages * ii);
  const entries: (Entry & { row: number })[] = [];
  let [point, time] = [start, 0];
  while (time < length) {
    const cycle = code.cycleAt(point);
    if (cycle.length === 0) throw errorAt(mark, `the code ends within this loop's ${length} cycles`);
    for (const placed of cycle) {
      checkBufferable(placed, pointOf);
      if (placed.instruction.form.className) entries.push({ placed, stage: Math.floor(time / ii), row: time % ii });
    }
    const {
      form: first,
      operands: [count],
    } = cycle[0].instruction;
    time += !first.className && count?.kind === 'constant' ? Number(count.value) : 1;
    point += cycle.length;
  }
  checkExits(setup, entries, code);
  const exitTargets = entries.flatMap(({ placed }) => (isSideExit(placed) ? (pointOf(placed, 0) ?? []) : []));
  const rows = Array.from({ length: ii }, (): Entry[] => []);
  for (const entry of entries.sort((a, b) => b.stage - a.stage)) rows[entry.row].push(entry);
  return {
    start,
    end: point,
    idleAfter: time - length,
    stages: Math.ceil(length / ii),
    isCounted: form.mnemonic === 'msb',
    exitTargets,
    rows,
  };
}

/** By their first points. */
export function findBufferedLoops(image: Image, code: CodeMap, machine: Machine): Map<number, BufferedLoop> {
  const pointOf: PointOf = ({ instruction: { operands, mark }, object }, index) => {
    const operand = operands[index];
    if (operand.kind !== 'constant') return undefined;
    const offset = image.memory.offsetOf(image.evaluate(operand.value, { object, mark, here: 0n }));
    return offset % INSTRUCTION_BYTES === 0 ? code.placed[code.pointAt(offset)]?.point : undefined;
  };
  const loops = new Map<number, BufferedLoop>();
  for (const placed of code.placed) {
    if (!placed || !CONTROLS.includes(placed.instruction.form.mnemonic)) continue;
    const { form, mark } = placed.instruction;
    if (!machine.loopBuffer) throw errorAt(mark, `this needs loop buffers, which machine '${machine.name}' lacks`);
    if (!SETUPS.includes(form.mnemonic)) continue;
    const loop = fill(placed, code, machine.loopBuffer, pointOf);
    const other = loops.get(loop.start) ?? loop;
    if (
      other.end !== loop.end ||
      other.stages !== loop.stages ||
      other.rows.length !== loop.rows.length ||
      other.isCounted !== loop.isCounted
    )
      throw errorAt(mark, "another 'msb' describes this loop differently");
    loops.set(loop.start, loop);
  }
  return loops;
}

/** For the profile by loop: a buffered loop has no branch back, so its last plain operation stands in for one. */
export function withLoopEdges(
  loops: ReadonlyMap<number, BufferedLoop>,
  flowAt: (point: number) => Flow | undefined,
): (point: number) => Flow | undefined {
  const starts = new Map<number, number>();
  for (const { start, rows } of loops.values()) {
    const points = rows.flat().flatMap(({ placed }) => (placed.instruction.form.leaves ? [] : placed.point));
    starts.set(Math.max(...points), start);
  }
  return (point) => {
    const flow = flowAt(point);
    return flow && starts.has(point) ? { ...flow, target: starts.get(point) } : flow;
  };
}
