/** The generic target's simulator: reads assembly, links it, and runs it from `_start`. */
import type { Machine } from '../../../src/machine/machine.js';
import { Image, type LinkOptions, STACK_BYTES } from '../../../src/sim/assembly/linker.js';
import { Engine } from '../../../src/sim/engine.js';
import { PAGE_BYTES, roundUp } from '../../../src/sim/guest-memory.js';
import { seedRandom } from '../../../src/sim/random.js';
import type { SimulationResult, Simulator } from '../../../src/sim/simulator.js';
import { ENGINE_STATE_END } from '../../../src/sim/state.js';
import type { Workspace } from '../../../src/sim/wasm/workspace.js';
import { type Span, WorkspacePool } from '../../../src/sim/workspace-pool.js';
import { inputError } from '../../../src/support/diagnostics.js';
import { encodeText } from '../../../src/support/source-text.js';
import type { RunOptions } from '../../../src/system/process.js';
import { unitKindOf } from '../operation-classes.js';
import { namedFiles, wordBits } from '../register-files.js';
import { ARGUMENTS, STACK_POINTER } from '../registers.js';
import { CodeMap } from './code-map.js';
import type { Run } from './context.js';
import { flowAt } from './flow.js';
import { findBufferedLoops, withLoopEdges } from './loop-buffer/loops.js';
import { bufferStatistics } from './loop-buffer/state.js';
import { DIALECT, readAssembly, type VliwObject } from './reader.js';
import { offsetOf, REGISTERS_END, resetStamps } from './registers.js';
import { plainName, TimingModel } from './timing-model.js';
import { translate } from './translator.js';

/** Every address fits in 31 bits, and those near 0 are unmapped. */
const CODE_START = 0x10_0000n;
const ORIGIN = roundUp(REGISTERS_END, PAGE_BYTES);
/** Below the stack, so that an overflow is told from a write to constants. */
const GUARD_BYTES = 1 << 22;
const STACK_ALIGNMENT = 16;

const LINK_OPTIONS: LinkOptions = {
  base: CODE_START - BigInt(ORIGIN),
  origin: ORIGIN,
  reservedBytes: GUARD_BYTES,
  globalPointer: DIALECT.globalPointer,
  relocate: (_image, _name, argument) => argument,
};

/** Puts argv and an empty environment on the stack, and gives `_start` its arguments and its stack pointer. */
function passArguments(
  workspace: Workspace,
  { memory, stackTop }: Image,
  args: readonly string[],
  wordBytes: number,
): void {
  const strings = args.map(encodeText);
  if (strings.reduce((sum, { length }) => sum + length + 1 + wordBytes, 0) > STACK_BYTES / 4)
    throw inputError('the arguments are too long');
  let top = stackTop;
  const pointers = strings.map((bytes) => {
    top -= bytes.length + 1;
    workspace.bytes.set(bytes, top);
    return memory.addressOf(top);
  });
  top = (top - wordBytes * (args.length + 2)) & -STACK_ALIGNMENT;
  for (const [index, pointer] of pointers.entries()) memory.initialise(top + wordBytes * index, pointer, wordBytes);
  const set = (number: number, value: bigint): void =>
    workspace.view.setBigInt64(offsetOf({ kind: 'r', number }), value, true);
  set(STACK_POINTER, memory.addressOf(top));
  const values = [BigInt(args.length), memory.addressOf(top), memory.addressOf(top + wordBytes * (args.length + 1))];
  for (const [index, value] of values.entries()) set(ARGUMENTS.int[index], value);
}

function simulate(
  workspace: Workspace,
  objects: readonly VliwObject[],
  machine: Machine,
  options: RunOptions,
): { result: SimulationResult; written: Span[] } {
  const image = new Image(workspace, objects, LINK_OPTIONS);
  const { memory } = image;
  const entry = memory.offsetOf(image.globalAddress('_start'));
  if (entry < ORIGIN || entry >= image.codeEnd) throw inputError("'_start' is not in a code section");
  const code = new CodeMap(image, objects, machine, ORIGIN);
  const bufferedLoops = findBufferedLoops(image, code, machine);
  const forms = new Set(code.placed.flatMap((placed) => placed?.instruction.form ?? []));
  const model = new TimingModel(machine, forms, options.timing === 'full');
  const pointCount = code.placed.length;
  const functions = image.functions().map(({ name, offset }) => ({ name, entry: code.pointAt(offset) }));
  const engine = new Engine(
    workspace,
    {
      machine,
      unitKindOf: (name) => unitKindOf(plainName(name)),
      dynamic: model.dynamic,
      memory,
      latencies: model.latencies,
      area: model.area,
      functions,
      pointCount,
      flowAt: withLoopEdges(bufferedLoops, (point) => flowAt(image, code, point)),
    },
    options,
  );
  passArguments(workspace, image, options.args, wordBits(machine) / 8);
  resetStamps(workspace.view, namedFiles(machine), machine.clusters?.count);
  seedRandom(workspace.view, (options.stressSeed ?? 0) + (options.interruptSeed ?? 0));

  const run: Run = {
    ...{ machine, engine, memory, pointCount },
    view: () => workspace.view,
    wordBits: wordBits(machine),
    codeStart: CODE_START,
    keepsTags: [...forms].some(({ tags }) => tags),
    isStressed: options.stressSeed !== undefined,
  };
  const program = {
    run,
    image,
    code,
    model,
    bufferedLoops,
    interrupts: options.interruptSeed !== undefined,
    rotates: bufferedLoops.size > 0 || [...forms].some(({ rotates }) => rotates),
  };
  const result = engine.run(code.pointAt(entry), (point, fallback) => translate(program, point, fallback));
  // A superscalar core runs the stream that the buffers issue, but in cycles of its own.
  const countsBuffers = machine.loopBuffer && (options.core ?? 'vliw') === 'vliw';
  return {
    result: countsBuffers ? { ...result, loopBuffer: bufferStatistics(workspace.view, result.cycles) } : result,
    written: [
      [ENGINE_STATE_END, image.reservedStart],
      [memory.layout.writableStart, memory.highWater],
    ],
  };
}

/** Keeps between runs only what makes the next one start sooner. */
class VliwSimulator implements Simulator<VliwObject> {
  private readonly workspaces = new WorkspacePool();

  readonly read = readAssembly;

  readonly run: Simulator<VliwObject>['run'] = (objects, machine, options) =>
    this.workspaces.use((workspace) => simulate(workspace, objects, machine, options));
}

export const vliwSimulator: Simulator = new VliwSimulator() as Simulator<VliwObject>;
