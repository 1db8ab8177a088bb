/** Describes an instruction to full timing, the superscalar cores and the power meter. */
import { MAX_RAMP_OPERAND } from '../../../src/sim/power/ramping.js';
import type { Producer } from '../../../src/sim/timing/latencies.js';
import type { ProbedInstruction, RampUp, Result } from '../../../src/sim/timing/probe.js';
import { classOn } from '../operation-classes.js';
import { type Context, INSTRUCTION_BYTES, type Run } from './context.js';
import { flowAt } from './flow.js';
import type { Register } from './instruction.js';
import { idOf, isConstant } from './registers.js';
import type { Program, Step } from './translator.js';

/** In the workspace's memory. */
export function offsetOfPoint({ memory, codeStart }: Run, point: number): number {
  return memory.offsetOf(codeStart) + point * INSTRUCTION_BYTES;
}

/** Branches have no hints, so the predictor starts from their direction. Counted loops are always foreseen. */
function predictionOf(
  { image, code }: Program,
  { instruction, effects, point }: Step,
): ProbedInstruction['prediction'] {
  const { form, guard } = instruction;
  const isConditional = guard !== undefined || effects.reads.some(({ register }) => register.kind === 'p');
  if (form.className === 'check') return 'check';
  if (!form.leaves || !isConditional) return undefined;
  const target = flowAt(image, code, point)?.target;
  return { isStatic: false, isTaken: typeof target === 'number' && target <= point };
}

function resultsOf({ model, run }: Program, { instruction: { form }, effects, operation, unit }: Step): Result[] {
  const result = (register: Register, producer: Producer, written?: 'always'): Result[] =>
    isConstant(register) || form.links ? [] : [{ register: idOf(register), producer, written }];
  const written = form.clears ? 'always' : undefined;
  return [
    ...effects.results.flatMap((register) => result(register, model.producer(operation, unit), written)),
    ...(effects.stepped ? result(effects.stepped, model.producer(classOn(run.machine, 'increment'))) : []),
  ];
}

function rampUpOf(x: Context): RampUp | undefined {
  const operand = (index: number): number => Math.min(Math.max(0, Number(x.constant(index))), MAX_RAMP_OPERAND);
  return x.instruction.form.mnemonic === 'ramp' ? { units: operand(0), delay: operand(1) } : undefined;
}

export function probed(program: Program, step: Step, x: Context): Omit<ProbedInstruction, 'guard' | 'uses'> {
  const { point, operation, cluster, instruction } = step;
  return {
    point,
    offset: offsetOfPoint(program.run, point),
    operation,
    unit: operation.unitLatencies ? step.unit : undefined,
    results: resultsOf(program, step),
    prediction: predictionOf(program, step),
    isSerial: instruction.form.className === 'native',
    isWide: instruction.form.lanes === 'each',
    cluster,
    rampUp: rampUpOf(x),
    describe: x.site.describe,
  };
}
