/** Resolves symbols as a static linker does, gives everything an address, and loads the data. */
import { type Diagnostic, InputError, inputError, required, type SourcePosition } from '../../support/diagnostics.js';
import type { DataLayout } from '../data-layout.js';
import type { DataObject, Func, Module, SymbolAddress } from '../ir.js';
import { alignUp, FIRST_ADDRESS, HEAP_LIMIT, joinWords, Memory, upperWordOf } from './memory.js';

export type Intrinsic = 'setjmp' | 'longjmp';

type DataDefinition = { readonly kind: 'data'; readonly module: Module; readonly item: DataObject };
export type FunctionDefinition = { readonly kind: 'function'; readonly module: Module; readonly item: Func };
export type Code = FunctionDefinition | { readonly kind: Intrinsic };
type Definition = Code | DataDefinition;
type ModuleDefinition = FunctionDefinition | DataDefinition;

export interface Program {
  readonly layout: DataLayout;
  readonly memory: Memory;
  readonly entry: FunctionDefinition;
  addressOf(module: Module, symbol: SymbolAddress): bigint;
  /** What the lower word of a function pointer stands for. */
  codeAt(address: number): Code | undefined;
}

interface Symbols {
  /** The definitions that no other overrides. */
  readonly kept: readonly ModuleDefinition[];
  lookUp(module: Module | undefined, name: string): Definition | undefined;
}

const SETJMP: Code = { kind: 'setjmp' };
const LONGJMP: Code = { kind: 'longjmp' };
const INTRINSICS: ReadonlyMap<string, Code> = new Map([
  ['setjmp', SETJMP],
  ['_setjmp', SETJMP],
  ['longjmp', LONGJMP],
  ['_longjmp', LONGJMP],
]);

/** Functions have addresses this far apart, in unmapped memory below the data. */
const CODE_SPACING = 16;
const PAGE_BYTES = 4096;

function definitionsOf(module: Module): ModuleDefinition[] {
  const functions = module.functions.filter((func) => !func.attributes.has('inline_only'));
  return [
    ...functions.map((item) => ({ kind: 'function', module, item }) as const),
    ...module.data.map((item) => ({ kind: 'data', module, item }) as const),
  ];
}

function resolveSymbols(modules: readonly Module[], errors: Diagnostic[]): Symbols {
  const all = modules.flatMap(definitionsOf);
  const globals = new Map<string, ModuleDefinition>();
  const locals = new Map<Module | undefined, typeof globals>(modules.map((module) => [module, new Map()]));
  for (const definition of all) {
    const { name, linkage } = definition.item;
    const scope = linkage === 'local' ? required(locals.get(definition.module), 'module scope') : globals;
    const earlier = scope.get(name);
    if (!earlier || (earlier.item.linkage === 'weak' && linkage !== 'weak')) scope.set(name, definition);
    else if (linkage !== 'weak') {
      errors.push({
        severity: 'error',
        message: `multiple definition of '${name}', in ${earlier.module.file} and ${definition.module.file}`,
        position: definition.kind === 'function' ? definition.item.position : undefined,
      });
    }
  }
  const lookUp: Symbols['lookUp'] = (module, name) =>
    locals.get(module)?.get(name) ?? globals.get(name) ?? INTRINSICS.get(name);
  return { kept: all.filter((each) => lookUp(each.module, each.item.name) === each), lookUp };
}

function reportUndefined({ kept, lookUp }: Symbols, errors: Diagnostic[]): void {
  const reported = new Set<string>();
  const check = (user: ModuleDefinition, name: string, position?: SourcePosition): void => {
    if (lookUp(user.module, name) || reported.has(name)) return;
    reported.add(name);
    errors.push({ severity: 'error', message: `undefined reference to '${name}' in '${user.item.name}'`, position });
  };
  for (const user of kept) {
    if (user.kind === 'data') {
      for (const { target } of user.item.relocations) check(user, target.name);
      continue;
    }
    for (const block of user.item.blocks) {
      for (const op of block.ops) {
        for (const source of op.srcs) if (source.kind === 'symbol') check(user, source.name, op.position);
      }
    }
  }
}

/** Gives the address after the last object. */
function place(data: readonly DataDefinition[], start: number, addresses: Map<Definition, number>): number {
  let next = start;
  for (const definition of data) {
    const { name, size, align } = definition.item;
    const address = alignUp(next, align);
    addresses.set(definition, address);
    next = address + Math.max(size, 1);
    if (next > HEAP_LIMIT) throw inputError(`'${name}' does not fit in ${HEAP_LIMIT >> 20} MB of simulated memory`);
  }
  return alignUp(next, 16);
}

function load(program: Program, { module, item }: DataDefinition, address: number): void {
  const { memory, layout } = program;
  if (item.bytes.length > 0) memory.view(memory.upperWord, address, item.bytes.length, false).set(item.bytes);
  if (item.relocations.length === 0) return;
  const fields = memory.ownView(address, item.size);
  for (const { offset, target } of item.relocations) {
    const value = program.addressOf(module, target);
    if (layout.pointer === 'i64') fields.setBigUint64(offset, value, true);
    else fields.setUint32(offset, Number(BigInt.asUintN(32, value)), true);
  }
}

export function link(modules: readonly Module[]): Program {
  const errors: Diagnostic[] = [];
  const symbols = resolveSymbols(modules, errors);
  reportUndefined(symbols, errors);
  if (errors.length > 0) throw new InputError(errors);
  const entry = symbols.lookUp(undefined, '__start_program') ?? symbols.lookUp(undefined, 'main');
  if (entry?.kind !== 'function') throw inputError("undefined reference to 'main'");

  const code = [SETJMP, LONGJMP, ...symbols.kept.filter((each) => each.kind === 'function')];
  const data = symbols.kept.filter((each) => each.kind === 'data');
  const addresses = new Map<Definition, number>(code.map((each, i) => [each, FIRST_ADDRESS + i * CODE_SPACING]));
  const dataStart = alignUp(FIRST_ADDRESS + code.length * CODE_SPACING, PAGE_BYTES);
  const constants = data.filter(({ item }) => item.readOnly);
  const variables = data.filter(({ item }) => !item.readOnly);
  const writableFrom = place(constants, dataStart, addresses);
  const heapStart = place(variables, writableFrom, addresses);

  const { layout } = entry.module;
  const memory = new Memory(upperWordOf(layout), dataStart, writableFrom, heapStart);
  const lowerWordOf = (definition?: Definition): number => required(definition && addresses.get(definition), 'address');
  const program: Program = {
    layout,
    memory,
    entry,
    addressOf: (module, { name, offset }) =>
      joinWords(memory.upperWord, lowerWordOf(symbols.lookUp(module, name))) + offset,
    codeAt: (address) => code[(address - FIRST_ADDRESS) / CODE_SPACING],
  };
  for (const definition of data) load(program, definition, lowerWordOf(definition));
  return program;
}
