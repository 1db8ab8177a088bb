/** What a whole translation unit tells about memory: its data objects, and what each call can do to them. */
import type { DataObject, Func, Module, Op, Operand } from '../../lcode/ir.js';
import { opcodeInfo } from '../../lcode/opcodes.js';
import { once } from '../../support/memo.js';

/** In rising order. `errno` reads anything, and writes only that variable. */
const CALL_EFFECTS = ['none', 'reads', 'errno', 'any'] as const;
export type CallEffect = (typeof CALL_EFFECTS)[number];

export interface ModuleFacts {
  dataObject(name: string): DataObject | undefined;
  /** Whether the object is local to the unit and only ever accessed by name, so that no pointer leads to it. */
  isOnlyNamed(name: string): boolean;
  effectOf(call: Op): CallEffect;
  /** Whether the result points to a new object. */
  allocates(call: Op): boolean;
  /** Whether the call touches only what its arguments point to, and keeps none of them, though it may return one. */
  borrows(call: Op): boolean;
  /** Whether the unit's data takes more bytes than this; `ifUnknown` where that depends on its callers or its input. */
  mayOutgrow(bytes: number, ifUnknown: boolean): boolean;
}

const ALLOCATORS: ReadonlySet<string> = new Set(['malloc', 'calloc', 'aligned_alloc']);
const SIZED_BY_LAST: ReadonlySet<string> = new Set([...ALLOCATORS, 'realloc', 'posix_memalign']);
const isLibraryData = (name: string): boolean => /^(__|std(in|out|err)$|errno$)/.test(name);

const READERS = 'strlen strcmp strncmp strchr strrchr strstr strspn strcspn memcmp memchr'.split(' ');
const BORROWERS: ReadonlySet<string> = new Set([...READERS, ...'memset memcpy memmove strcpy strncpy'.split(' ')]);

const withFloatForms = (names: string): string[] => names.split(' ').flatMap((name) => [name, `${name}f`, `${name}l`]);
const rows = (effect: CallEffect, names: string[]) => names.map((name) => [name, effect] as const);

/** C reserves these names, so an external function that has one is the library's. */
const LIBRARY_EFFECTS: ReadonlyMap<string, CallEffect> = new Map([
  ...rows('none', ['abs', 'labs', 'llabs', ...withFloatForms('fabs floor ceil trunc round copysign fmin fmax')]),
  ...rows('reads', READERS),
  ...rows('errno', withFloatForms('sqrt cbrt exp exp2 log log2 log10 pow fmod hypot')),
  ...rows('errno', withFloatForms('sin cos tan asin acos atan atan2 sinh cosh tanh')),
]);

function calleeOf({ opcode, srcs: [callee] }: Op): string | undefined {
  return opcode === 'call' && callee.kind === 'symbol' ? callee.name : undefined;
}

function worse(a: CallEffect, b: CallEffect): CallEffect {
  return CALL_EFFECTS.indexOf(a) > CALL_EFFECTS.indexOf(b) ? a : b;
}

function returnsAggregate({ signature }: Op | Func): boolean {
  return typeof signature?.result === 'object';
}

/** Of one operation on the function's callers, where it is no call. */
function ownEffect({ opcode, srcs, memory }: Op): CallEffect {
  const { effect } = opcodeInfo(opcode);
  if (effect === 'opaque' || memory?.volatile) return 'any';
  if (effect !== 'reads' && effect !== 'writes') return 'none';
  if (srcs[0].kind === 'slot') return 'none';
  return effect === 'reads' ? 'reads' : 'any';
}

function findEffects(functions: readonly Func[]): Map<string, CallEffect> {
  const effects = new Map(LIBRARY_EFFECTS);
  const callers = new Map<string, string[]>(functions.map(({ name }) => [name, []]));
  for (const func of functions) {
    let effect: CallEffect = func.linkage === 'weak' || func.attributes.has('inline_only') ? 'any' : 'none';
    for (const op of func.blocks.flatMap(({ ops }) => ops)) {
      if (effect === 'any') break;
      const callee = returnsAggregate(op) ? undefined : calleeOf(op);
      if (callee === undefined) effect = worse(effect, ownEffect(op));
      else if (callers.has(callee)) callers.get(callee)?.push(func.name);
      else effect = worse(effect, LIBRARY_EFFECTS.get(callee) ?? 'any');
    }
    effects.set(func.name, effect);
  }
  const pending = functions.map(({ name }) => name);
  for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
    for (const caller of callers.get(name) ?? []) {
      const before = effects.get(caller) ?? 'any';
      effects.set(caller, worse(before, effects.get(name) ?? 'any'));
      if (effects.get(caller) !== before) pending.push(caller);
    }
  }
  return effects;
}

function findAddressesTaken({ functions, data }: Module): Set<string> {
  const taken = new Set(data.flatMap(({ relocations }) => relocations.map(({ target }) => target.name)));
  const note = (operand: Operand): void => {
    if (operand.kind === 'symbol') taken.add(operand.name);
  };
  for (const { blocks } of functions) {
    for (const { ops } of blocks) {
      for (const { opcode, srcs } of ops) {
        if (opcode === 'store') note(srcs[1]);
        else if (opcode !== 'load') srcs.forEach(note);
      }
    }
  }
  return taken;
}

/** The bytes of the unit's objects, frames and allocations, and whether a program may have more than those. */
function measureData({ functions, data }: Module): { bytes: number; isOpen: boolean } {
  const sizes = [...data, ...functions.flatMap(({ slots }) => slots)].map(({ size }) => size);
  const defined = new Set([...functions, ...data].map(({ name }) => name));
  let isOpen = !defined.has('main');
  for (const op of functions.flatMap(({ blocks }) => blocks.flatMap(({ ops }) => ops))) {
    const callee = calleeOf(op) ?? '';
    const factors = op.opcode === 'alloca' ? op.srcs : op.srcs.slice(callee === 'calloc' ? 1 : -1);
    if (op.opcode === 'alloca' || SIZED_BY_LAST.has(callee)) {
      sizes.push(factors.reduce((bytes, factor) => bytes * (factor.kind === 'int' ? Number(factor.value) : 0), 1));
      isOpen ||= factors.some(({ kind }) => kind !== 'int');
    }
    // Data in another file may be of any size.
    const isForeign = (source: Operand): boolean =>
      source.kind === 'symbol' && !source.isFunction && !defined.has(source.name) && !isLibraryData(source.name);
    isOpen ||= op.srcs.some(isForeign);
  }
  return { bytes: sizes.reduce((sum, size) => sum + size, 0), isOpen };
}

export function analyseModule(module: Module): ModuleFacts {
  const data = new Map(module.data.map((object) => [object.name, object]));
  const defined = new Set(module.functions.map(({ name }) => name));
  const effects = findEffects(module.functions);
  const taken = findAddressesTaken(module);
  const size = once(() => measureData(module));
  const callsLibrary = (call: Op, names: ReadonlySet<string>): boolean => {
    const callee = calleeOf(call);
    return callee !== undefined && names.has(callee) && !defined.has(callee);
  };
  return {
    dataObject: (name) => data.get(name),
    isOnlyNamed: (name) => data.get(name)?.linkage === 'local' && !taken.has(name),
    effectOf(call) {
      if (returnsAggregate(call)) return 'any';
      const effect = effects.get(calleeOf(call) ?? '') ?? 'any';
      return call.signature?.params.some((param) => typeof param === 'object') ? worse(effect, 'reads') : effect;
    },
    allocates: (call) => callsLibrary(call, ALLOCATORS),
    borrows: (call) => callsLibrary(call, BORROWERS),
    mayOutgrow: (bytes, ifUnknown) => size().bytes > bytes || (ifUnknown && size().isOpen),
  };
}
