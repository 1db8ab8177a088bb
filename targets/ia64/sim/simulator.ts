/** The IA-64 simulator: reads assembly, links it, starts a Linux process and runs it. */
import type { Machine } from '../../../src/machine/machine.js';
import { Image, type LinkOptions, STACK_BYTES } from '../../../src/sim/assembly/linker.js';
import { Engine } from '../../../src/sim/engine.js';
import { seedRandom } from '../../../src/sim/random.js';
import type { SimulationResult, Simulator } from '../../../src/sim/simulator.js';
import type { Workspace } from '../../../src/sim/wasm/workspace.js';
import { type Span, WorkspacePool } from '../../../src/sim/workspace-pool.js';
import { inputError, required } from '../../../src/support/diagnostics.js';
import { encodeText, type SourceText } from '../../../src/support/source-text.js';
import type { RunOptions } from '../../../src/system/process.js';
import { IA64_REQUIREMENTS } from '../requirements.js';
import { CodeMap, pointAt } from './code-map.js';
import type { Run } from './context.js';
import { flowAt } from './flow.js';
import { InstructionTable } from './instructions/table.js';
import { DIALECT, RELOCATIONS } from './reader/dialect.js';
import { type Ia64Object, readAssembly } from './reader/reader.js';
import { GR } from './registers.js';
import { BACKING_STORE_BYTES, GUEST_BASE, GUEST_ORIGIN, SLOTS_PER_BUNDLE } from './state/layout.js';
import { Processor } from './state/processor.js';
import { RegisterStack } from './state/register-stack.js';
import { TimingModel } from './timing-model.js';
import { translate } from './translator.js';

const LINK_OPTIONS: LinkOptions = {
  base: GUEST_BASE,
  origin: GUEST_ORIGIN,
  reservedBytes: BACKING_STORE_BYTES,
  globalPointer: DIALECT.globalPointer,
  relocate: (image, name, argument, here) => required(RELOCATIONS.get(name), 'relocation')(image, argument, here),
};

const STACK_POINTER = GR + 12;
const SCRATCH_AREA_BYTES = 16;

/** Above the scratch area: argc, argv, an empty environment and an empty auxiliary vector. Gives the stack pointer. */
function pushArguments(workspace: Workspace, { memory, stackTop }: Image, args: readonly string[]): bigint {
  const strings = args.map(encodeText);
  if (strings.reduce((sum, { length }) => sum + length + 9, 0) > STACK_BYTES / 4)
    throw inputError('the arguments are too long');
  let top = stackTop;
  const pointers = strings.map((bytes) => {
    top -= bytes.length + 1;
    workspace.bytes.set(bytes, top);
    return memory.addressOf(top);
  });
  const words = [BigInt(args.length), ...pointers, 0n, 0n, 0n, 0n];
  top = (top - 8 * words.length) & ~15;
  for (const [index, word] of words.entries()) memory.initialise(top + 8 * index, word, 8);
  return memory.addressOf(top - SCRATCH_AREA_BYTES);
}

function simulate(
  workspace: Workspace,
  objects: readonly Ia64Object[],
  model: TimingModel,
  options: RunOptions,
): { result: SimulationResult; written: Span[] } {
  const image = new Image(workspace, objects, LINK_OPTIONS);
  const { memory } = image;
  const entry = memory.offsetOf(image.globalAddress('_start'));
  if (entry < GUEST_ORIGIN || entry >= image.codeEnd) throw inputError("'_start' is not in a code section");
  const code = new CodeMap(image, objects, model.dispersal);
  const { bundleCount } = code;
  const functions = image.functions().map(({ name, offset }) => ({ name, entry: pointAt(offset) }));
  const engine = new Engine(
    workspace,
    {
      machine: model.machine,
      unitKindOf: required(IA64_REQUIREMENTS.unitKindOf, 'kinds of unit'),
      dynamic: model.dynamic,
      memory,
      latencies: model.latencies,
      area: model.area,
      functions,
      pointCount: bundleCount * SLOTS_PER_BUNDLE,
      flowAt: (point) => flowAt(image, code, point),
    },
    options,
  );
  const processor = new Processor(workspace);
  const registerStack = new RegisterStack(processor, memory, image.reservedStart);
  processor.set(STACK_POINTER, pushArguments(workspace, image, options.args));
  seedRandom(workspace.view, options.stressSeed ?? 0);

  const usesAlat = objects.some((object) => object.usesAlat);
  const run: Run = {
    engine,
    memory,
    processor,
    registerStack,
    bundleCount,
    usesAlat,
    isStressed: options.stressSeed !== undefined,
  };
  const result = engine.run(pointAt(entry), (point, fallback) =>
    translate({ run, image, code, model }, point, fallback),
  );
  const guest: Span[] = [
    [GUEST_ORIGIN, image.reservedStart],
    [memory.layout.writableStart, memory.highWater],
  ];
  return { result, written: [...guest, ...registerStack.written] };
}

/** Keeps between runs only what makes the next one start sooner. */
class Ia64Simulator implements Simulator<Ia64Object> {
  private readonly workspaces = new WorkspacePool();
  private readonly models = new WeakMap<Machine, { ideal?: TimingModel; full?: TimingModel }>();
  private builtTable: InstructionTable | undefined;

  private get table(): InstructionTable {
    this.builtTable ??= new InstructionTable();
    return this.builtTable;
  }

  read(source: SourceText): Ia64Object {
    return readAssembly(source, this.table);
  }

  run(objects: readonly Ia64Object[], machine: Machine, options: RunOptions): SimulationResult {
    const [models, timing] = [this.models.get(machine) ?? {}, options.timing ?? 'ideal'];
    const model = models[timing] ?? new TimingModel(machine, this.table.forms, timing === 'full');
    this.models.set(machine, { ...models, [timing]: model });
    return this.workspaces.use((workspace) => simulate(workspace, objects, model, options));
  }
}

export const ia64Simulator: Simulator = new Ia64Simulator();
