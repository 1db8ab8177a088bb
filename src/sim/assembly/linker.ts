/**
 * Lays objects out in a new guest memory, and gives expressions their values. From low addresses to high: code,
 * constants, the target's own area, the stack, data, the linkage table, small data, zeroed data, the heap.
 */
import { inputError, required } from '../../support/diagnostics.js';
import { GuestMemory, PAGE_BYTES, roundUp } from '../guest-memory.js';
import type { Workspace } from '../wasm/workspace.js';
import { isSmallCommon } from './directives.js';
import { applyOperator, type Expression } from './expression.js';
import {
  type Definition,
  type Fixup,
  MAX_DATA_BYTES,
  type ObjectFile,
  type Section,
  type SectionKind,
} from './object.js';
import { errorAt, type Mark } from './scanner.js';
import { type OwnedDefinition, resolveGlobals } from './symbols.js';

export const STACK_BYTES = 16 * 1024 * 1024;
const LINKAGE_SLOT_BYTES = 16;
const MAX_EVALUATION_STEPS = 2000;

export interface LinkOptions {
  /** A guest address is this plus an offset in the workspace's memory. */
  readonly base: bigint;
  /** The offset of the first byte that the guest may read. */
  readonly origin: number;
  /** Bytes below the stack, read-only to the guest, for the target's use. */
  readonly reservedBytes: number;
  readonly stackBytes?: number;
  readonly globalPointer: string;
  /** The value of `@name(argument)` at the address `here`. */
  relocate(image: Image, name: string, argument: bigint, here: bigint): bigint;
}

/** Where an expression was written. */
export interface Origin {
  readonly object: ObjectFile;
  readonly mark: Mark;
  readonly here: bigint;
}

export interface FunctionSymbol {
  readonly name: string;
  readonly offset: number;
}

export class Image {
  readonly memory: GuestMemory;
  readonly codeEnd: number;
  /** The end of the last section or common symbol that is not empty. */
  contentEnd: number;
  readonly reservedStart: number;
  readonly stackTop: number;
  readonly globalPointer: bigint;
  private readonly globals: Map<string, OwnedDefinition>;
  private readonly offsets = new Map<Section | Definition, number>();
  private readonly linkageSlots = new Map<string, bigint>();
  private nextLinkageSlot: number;
  private end: number;
  private steps = 0;

  constructor(
    workspace: Workspace,
    private readonly objects: readonly ObjectFile[],
    private readonly options: LinkOptions,
  ) {
    this.globals = resolveGlobals(objects);
    this.end = options.origin;
    this.contentEnd = options.origin;
    this.placeSections('code');
    this.codeEnd = this.end;
    this.placeSections('constant');
    this.reservedStart = this.take(options.reservedBytes, PAGE_BYTES);
    const writableStart = this.take(options.stackBytes ?? STACK_BYTES, PAGE_BYTES);
    this.stackTop = this.end;
    this.placeSections('data');
    const slots = objects.reduce((sum, object) => sum + object.relocationCount, 0);
    this.nextLinkageSlot = this.take(slots * LINKAGE_SLOT_BYTES, LINKAGE_SLOT_BYTES);
    this.globalPointer = options.base + BigInt(this.end);
    this.placeSections('small');
    this.placeCommons(true);
    this.placeSections('zero');
    this.placeCommons(false);
    const limit = this.stackTop + MAX_DATA_BYTES;
    if (this.end > limit || writableStart - options.origin > MAX_DATA_BYTES) {
      throw inputError(`the program's data passes the simulator's limit of ${MAX_DATA_BYTES >> 20} MB`);
    }
    const heapStart = roundUp(this.end, PAGE_BYTES);
    this.memory = new GuestMemory(workspace, {
      base: options.base,
      start: options.origin,
      writableStart,
      heapStart,
      limit,
    });
    for (const object of objects) this.load(workspace, object);
  }

  private take(size: number, alignment: number): number {
    const start = roundUp(this.end, alignment);
    this.end = start + size;
    if (size > 0) this.contentEnd = this.end;
    return start;
  }

  private placeSections(kind: SectionKind): void {
    for (const section of this.objects.flatMap((object) => object.sections)) {
      if (section.kind === kind) this.offsets.set(section, this.take(section.size, section.alignment));
    }
  }

  private placeCommons(isSmall: boolean): void {
    for (const object of this.objects) {
      for (const [name, own] of object.definitions) {
        const definition = own.kind === 'common' ? this.find(object, name)?.definition : undefined;
        if (definition?.kind !== 'common' || this.offsets.has(definition)) continue;
        if (isSmallCommon(definition.size) !== isSmall) continue;
        this.offsets.set(definition, this.take(definition.size, definition.alignment));
      }
    }
  }

  private load(workspace: Workspace, object: ObjectFile): void {
    for (const section of object.sections) {
      if (section.kind === 'unloaded') continue;
      for (const { offset, bytes } of section.runs) workspace.bytes.set(bytes, this.offsetOf(section) + offset);
    }
    for (const fixup of object.fixups) this.apply(object, fixup);
  }

  private apply(object: ObjectFile, { expression, mark, range, data }: Fixup): void {
    const offset = data ? this.offsetOf(data.section) + data.offset : 0;
    const value = this.evaluate(expression, { object, mark, here: this.memory.addressOf(offset) });
    if (range && (value < range[0] || value > range[1])) {
      throw errorAt(mark, `after linking, the value ${value} is not between ${range[0]} and ${range[1]}`);
    }
    if (data) this.memory.initialise(offset, value, data.size);
  }

  offsetOf(section: Section): number {
    return required(this.offsets.get(section), 'place of a section');
  }

  /** The address of 8-byte words in the linkage table; equal requests share them. */
  linkageSlot(...words: [bigint] | [bigint, bigint]): bigint {
    const key = words.join();
    const known = this.linkageSlots.get(key);
    if (known !== undefined) return known;
    const offset = this.nextLinkageSlot;
    this.nextLinkageSlot += LINKAGE_SLOT_BYTES;
    for (const [index, word] of words.entries()) this.memory.initialise(offset + 8 * index, word, 8);
    this.linkageSlots.set(key, this.memory.addressOf(offset));
    return this.memory.addressOf(offset);
  }

  private find(object: ObjectFile, name: string): OwnedDefinition | undefined {
    const definition = object.definitions.get(name);
    return definition && !object.bindings.has(name) ? { object, definition } : this.globals.get(name);
  }

  evaluate(expression: Expression, origin: Origin): bigint {
    this.steps = 0;
    return this.valueOf(expression, origin);
  }

  globalAddress(name: string): bigint {
    const found = this.globals.get(name);
    if (!found) throw inputError(`undefined symbol '${name}'`);
    return this.evaluate({ kind: 'symbol', name }, { object: found.object, mark: found.definition.mark, here: 0n });
  }

  private valueOf(expression: Expression, origin: Origin): bigint {
    if (typeof expression === 'bigint') return expression;
    if (++this.steps > MAX_EVALUATION_STEPS) throw errorAt(origin.mark, 'a symbol is defined in terms of itself');
    switch (expression.kind) {
      case 'symbol':
        return this.symbolValue(expression.name, origin);
      case 'relocation':
        return this.options.relocate(this, expression.name, this.valueOf(expression.argument, origin), origin.here);
      case 'binary': {
        const [left, right] = [this.valueOf(expression.left, origin), this.valueOf(expression.right, origin)];
        return applyOperator(expression.operator, left, right, origin.mark);
      }
    }
  }

  private symbolValue(name: string, origin: Origin): bigint {
    const found = this.find(origin.object, name);
    if (!found) return name === this.options.globalPointer ? this.globalPointer : 0n;
    const { object, definition } = found;
    if (definition.kind === 'alias') return this.valueOf(definition.expression, { ...origin, object });
    const start = this.offsets.get(definition.kind === 'label' ? definition.section : definition);
    if (start === undefined) throw errorAt(origin.mark, `'${name}' is in a section that is not loaded`);
    return this.memory.addressOf(start + (definition.kind === 'label' ? definition.offset : 0));
  }

  /** Labels in code that are global or declared as functions, in order of address. */
  functions(): FunctionSymbol[] {
    const found = new Map<number, FunctionSymbol>();
    for (const object of this.objects) {
      for (const name of [...object.functions, ...object.defines]) {
        const label = object.definitions.get(name);
        if (label?.kind !== 'label' || label.section.kind !== 'code' || label.offset === label.section.size) continue;
        const offset = this.offsetOf(label.section) + label.offset;
        if (!found.has(offset)) found.set(offset, { name, offset });
      }
    }
    return [...found.values()].sort((a, b) => a.offset - b.offset);
  }
}
