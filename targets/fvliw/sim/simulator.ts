/** The FVLIW simulator: links assembled words or loads an image, powers up with an empty ROM, and runs. */
import type { Machine } from '../../../src/machine/machine.js';
import type { Image } from '../../../src/sim/assembly/linker.js';
import { MAX_DATA_BYTES } from '../../../src/sim/assembly/object.js';
import { positionOf } from '../../../src/sim/assembly/scanner.js';
import type { Flow } from '../../../src/sim/code-loops.js';
import { Engine } from '../../../src/sim/engine.js';
import { GuestMemory, PAGE_BYTES, roundUp } from '../../../src/sim/guest-memory.js';
import type { ProfiledFunction } from '../../../src/sim/profile.js';
import type { SimulationResult, Simulator } from '../../../src/sim/simulator.js';
import { MAX_POINTS } from '../../../src/sim/state.js';
import { TimingArea } from '../../../src/sim/timing/area.js';
import { dynamicModel } from '../../../src/sim/timing/dynamics.js';
import { Latencies } from '../../../src/sim/timing/latencies.js';
import { reservationRoutines } from '../../../src/sim/timing/reservations.js';
import type { Workspace } from '../../../src/sim/wasm/workspace.js';
import { type Span, WorkspacePool } from '../../../src/sim/workspace-pool.js';
import { inputError, required, type SourcePosition } from '../../../src/support/diagnostics.js';
import { once } from '../../../src/support/memo.js';
import { encodeText, type SourceText } from '../../../src/support/source-text.js';
import type { RunOptions } from '../../../src/system/process.js';
import { BASE, RAM_START, STACK_POINTER, STATUS, WORD_BYTES } from '../architecture.js';
import { assemble, type FvliwObject } from '../assembly/assembler.js';
import { decode, sizeOf } from '../assembly/encoding.js';
import { GUEST_BASE, link, ORIGIN } from '../assembly/link.js';
import { isRelative } from '../assembly/reader.js';
import { ARGUMENTS } from '../registers.js';
import { CLASS_NAMES, FVLIW_REQUIREMENTS } from '../requirements.js';
import { Devices } from './devices.js';
import { effectsOf } from './effects.js';
import { type Code, type Run, registerCell } from './state.js';
import { fallsThrough, translate } from './translator.js';

interface LoadedProgram {
  readonly memory: GuestMemory;
  readonly code: Code;
  readonly functions: readonly ProfiledFunction[];
  readonly entry: number;
  /** A word address. */
  readonly stackTop: number;
}

const pointAt = (offset: number): number => (offset - ORIGIN) / WORD_BYTES;

function codeIn(workspace: Workspace, pointCount: number, positionAt: (point: number) => SourcePosition): Code {
  const wordAt = (point: number): number | undefined =>
    point < pointCount ? workspace.view.getUint32(ORIGIN + point * WORD_BYTES, true) : undefined;
  return { pointCount, positionAt, instructionAt: (point) => decode(wordAt(point) ?? 0, wordAt(point + 1)) };
}

function positionsIn(image: Image, objects: readonly FvliwObject[]): (point: number) => SourcePosition {
  const statements = once(
    () =>
      new Map(
        objects
          .flatMap((object) => object.statements)
          .map((each) => [pointAt(image.offsetOf(each.section) + each.offset), each]),
      ),
  );
  return (point) => {
    const statement = statements().get(point);
    return statement ? (statement.sourcePosition ?? positionOf(statement.mark)) : imagePosition(point);
  };
}

/** A hex image has one word on each line. */
const imagePosition = (point: number): SourcePosition => ({ file: '<image>', line: point + 1, column: 1 });

function loadObjects(workspace: Workspace, objects: readonly FvliwObject[]): LoadedProgram {
  const image = link(workspace, objects);
  const { memory, codeEnd } = image;
  const entry = memory.offsetOf(image.globalAddress('_start'));
  if (entry < ORIGIN || entry >= codeEnd) throw inputError("'_start' is not in a code section");
  return {
    memory,
    code: codeIn(workspace, pointAt(codeEnd), positionsIn(image, objects)),
    functions: image.functions().map(({ name, offset }) => ({ name, entry: pointAt(offset) })),
    entry: pointAt(entry),
    stackTop: RAM_START + pointAt(image.stackTop),
  };
}

/** An image has no sections, so all of it may be written and executed. */
function loadImage(workspace: Workspace, words: Uint32Array): LoadedProgram {
  const heapStart = roundUp(ORIGIN + words.length * WORD_BYTES, PAGE_BYTES);
  const layout = { base: BigInt(GUEST_BASE), start: ORIGIN, writableStart: ORIGIN, heapStart };
  const memory = new GuestMemory(workspace, { ...layout, limit: heapStart + MAX_DATA_BYTES });
  for (const [index, word] of words.entries()) workspace.view.setUint32(ORIGIN + index * WORD_BYTES, word, true);
  const code = codeIn(workspace, Math.min(words.length, MAX_POINTS - 1), imagePosition);
  return { memory, code, functions: [{ name: '_start', entry: 0 }], entry: 0, stackTop: 0 };
}

/** Puts the strings, `argv` and an empty environment at the start of the heap. Gives `main`'s three arguments. */
function passArguments(workspace: Workspace, memory: GuestMemory, args: readonly string[]): number[] {
  const strings = args.map((arg) => encodeText(`${arg}\0`));
  const vector = memory.layout.heapStart;
  let next = vector + (args.length + 2) * WORD_BYTES;
  memory.setBreak(memory.addressOf(roundUp(next + strings.reduce((sum, { length }) => sum + length, 0), PAGE_BYTES)));
  for (const [index, bytes] of strings.entries()) {
    memory.initialise(vector + index * WORD_BYTES, memory.addressOf(next), WORD_BYTES);
    workspace.bytes.set(bytes, next);
    next += bytes.length;
  }
  return [args.length, vector + GUEST_BASE, vector + GUEST_BASE + (args.length + 1) * WORD_BYTES];
}

/** Data words are looked at too, in case a jump leads into one. */
function readsFlags({ pointCount, instructionAt }: Code): boolean {
  for (let point = 0; point < pointCount; point++) {
    const instruction = instructionAt(point);
    if (instruction && effectsOf(instruction).reads.includes(STATUS)) return true;
  }
  return false;
}

function flowAt({ instructionAt, positionAt }: Code, point: number): Flow | undefined {
  const instruction = instructionAt(point);
  const previous = point > 0 ? instructionAt(point - 1) : undefined;
  if (!instruction || (previous && sizeOf(previous) > 1)) return undefined;
  const { form, immediate } = instruction;
  const target = isRelative(form) && immediate !== undefined ? point + immediate : 'computed';
  const position = positionAt(point);
  return {
    position,
    fallsThrough: fallsThrough(instruction),
    target: form.action.kind === 'jump' ? target : undefined,
  };
}

function simulate(
  workspace: Workspace,
  { memory, code, functions, entry, stackTop }: LoadedProgram,
  machine: Machine,
  options: RunOptions,
): { result: SimulationResult; written: Span[] } {
  const isFull = options.timing === 'full';
  const latencies = new Latencies(machine, CLASS_NAMES, isFull ? ['load'] : []);
  const area = new TimingArea();
  const dynamic = isFull ? dynamicModel(machine, area) : undefined;
  const reservations = reservationRoutines(machine, area);
  const unitKindOf = required(FVLIW_REQUIREMENTS.unitKindOf, 'kinds of unit');
  const program = { machine, unitKindOf, dynamic, memory, latencies, area, functions, pointCount: code.pointCount };
  const engine = new Engine(workspace, { ...program, flowAt: (point) => flowAt(code, point) }, options);
  const set = (register: number, value: number): void =>
    workspace.view.setUint32(registerCell(register).offset, value, true);
  set(BASE, RAM_START);
  set(STACK_POINTER, stackTop);
  for (const [index, value] of passArguments(workspace, memory, options.args).entries()) set(ARGUMENTS[index], value);

  const devices = new Devices(memory, options.inputPins ?? 0);
  const run: Run = {
    workspace,
    engine,
    memory,
    devices,
    code,
    machine,
    latencies,
    reservations,
    keepsFlags: readsFlags(code),
  };
  const result = engine.run(entry, (point) => translate(run, point));
  const pins = devices.changes.length > 0 && { pins: devices.changes };
  return { result: { ...result, ...pins }, written: [[ORIGIN, memory.highWater]] };
}

class FvliwSimulator implements Simulator<FvliwObject> {
  private readonly workspaces = new WorkspacePool();

  read(source: SourceText): FvliwObject {
    return assemble(source);
  }

  run(objects: readonly FvliwObject[], machine: Machine, options: RunOptions): SimulationResult {
    return this.workspaces.use((workspace) => simulate(workspace, loadObjects(workspace, objects), machine, options));
  }

  runImage(words: Uint32Array, machine: Machine, options: RunOptions): SimulationResult {
    return this.workspaces.use((workspace) => simulate(workspace, loadImage(workspace, words), machine, options));
  }
}

export const fvliwSimulator = new FvliwSimulator();
