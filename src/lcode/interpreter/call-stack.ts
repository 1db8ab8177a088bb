/** Calls, returns and non-local jumps. Frames are data, so the program's depth is not the host's. */
import { required } from '../../support/diagnostics.js';
import { SIGNALS } from '../../system/process.js';
import { isIntType } from '../builder.js';
import type { DataLayout } from '../data-layout.js';
import type { Signature, Type } from '../ir.js';
import { layOutArguments, readParameters, writeArguments } from './arguments.js';
import { setPair } from './integer-steps.js';
import { joinWords, type Memory, STACK_TOP, stackOverflow } from './memory.js';
import { copyWords, TYPE_WORDS, writeBits, writeJunk } from './registers.js';
import type { CallSite, Routine, Stretch } from './routine.js';
import { GuestExit, GuestFault } from './stop.js';

interface Frame {
  readonly routine: Routine;
  /** The program's first frame has no caller. */
  readonly site: CallSite | undefined;
  readonly callerStackPointer: number;
  /** Tells a live frame from a later one at the same depth. */
  readonly serial: number;
  variadicArguments: number;
}

const MAX_DEPTH = 1 << 21;
const MAX_SAVED_WORDS = 1 << 26;
/** What `setjmp` writes: the frame's depth and serial, the call site, and the stack pointer. */
const JUMP_BUFFER_BYTES = 16;

export class CallStack {
  stackPointer = STACK_TOP;
  private readonly frames: Frame[] = [];
  private calls = 0;
  /** The registers of activations that a recursive call has displaced. */
  private saved = new Int32Array(1024);
  private savedWords = 0;
  private readonly result = new Int32Array(4);
  private readonly jumpSites: CallSite[] = [];

  constructor(
    private readonly memory: Memory,
    private readonly layout: DataLayout,
  ) {}

  get variadicArguments(): number {
    return this.frames[this.frames.length - 1].variadicArguments;
  }

  allocate(size: number, align: number): number {
    if (size > this.stackPointer) throw stackOverflow();
    const address = (this.stackPointer - size) & -Math.max(align, this.layout.stackAlignment);
    this.memory.reserveStack(address);
    this.stackPointer = address;
    return address;
  }

  /** Arguments beyond the function's parameters are dropped. */
  start(routine: Routine, args: readonly bigint[]): Stretch {
    this.push(routine, undefined);
    routine.func.params.forEach(({ type }, index) => {
      writeBits(routine.registers, routine.paramCells[index], type, args[index] ?? 0n);
    });
    return this.enter(routine);
  }

  callInRegisters(site: CallSite, callee: Routine): Stretch {
    const { words, activationWords } = callee.registers;
    const from = site.registers.words;
    this.push(callee, site);
    // In a function that calls itself, a parameter may be the source of a later argument.
    const savedCopy = from === words ? this.savedWords - activationWords : -1;
    for (let index = 0; index < callee.paramCells.length; index++) {
      const cell = site.argumentCells[index];
      const count = callee.func.params[index].type === 'f80' ? 4 : 2;
      if (savedCopy < 0 || cell >= activationWords) copyWords(words, callee.paramCells[index], from, cell, count);
      else copyWords(words, callee.paramCells[index], this.saved, savedCopy + cell, count);
    }
    return this.enter(callee);
  }

  callThroughMemory(site: CallSite, signature: Signature, callee: Routine): Stretch {
    const passed = layOutArguments(signature.params, this.layout);
    const expected = layOutArguments(callee.func.signature.params, this.layout);
    const frame = this.push(callee, site);
    const area = this.allocate(Math.max(passed.bytes, expected.bytes), 1);
    const inArea = (offset: number): number => area + offset;
    writeArguments(this.memory, this.layout, site, signature.params, passed.offsets.map(inArea));
    readParameters(this.memory, callee, expected.offsets.map(inArea), (size, align) => this.allocate(size, align));
    frame.variadicArguments = area + expected.bytes;
    return this.enter(callee);
  }

  private push(routine: Routine, site: CallSite | undefined): Frame {
    if (this.frames.length >= MAX_DEPTH) throw stackOverflow();
    if (routine.activations++ > 0) this.save(routine);
    this.calls = (this.calls + 1) | 0;
    const frame = { routine, site, callerStackPointer: this.stackPointer, serial: this.calls, variadicArguments: 0 };
    this.frames.push(frame);
    return frame;
  }

  private save({ registers: { words, activationWords } }: Routine): void {
    const needed = this.savedWords + activationWords;
    if (needed > this.saved.length) {
      if (needed > MAX_SAVED_WORDS) throw stackOverflow();
      const larger = new Int32Array(Math.min(2 * needed, MAX_SAVED_WORDS));
      larger.set(this.saved);
      this.saved = larger;
    }
    copyWords(this.saved, this.savedWords, words, 0, activationWords);
    this.savedWords = needed;
  }

  private enter({ registers, entry }: Routine): Stretch {
    const base = this.allocate(registers.frameBytes, registers.frameAlignment);
    const { upperWord } = this.memory;
    for (const { cell, offset, nearOffset } of registers.slotAddresses) {
      if (nearOffset !== undefined) setPair(registers.words, cell, (base + nearOffset) | 0, upperWord);
      else writeBits(registers, cell, this.layout.pointer, joinWords(upperWord, base) + offset);
    }
    return entry;
  }

  private pop(): Frame {
    const frame = required(this.frames.pop(), 'frame');
    if (--frame.routine.activations > 0) {
      const { words, activationWords } = frame.routine.registers;
      this.savedWords -= activationWords;
      copyWords(words, 0, this.saved, this.savedWords, activationWords);
    }
    this.stackPointer = frame.callerStackPointer;
    return frame;
  }

  /** Returns the value in a cell, or none where `type` is undefined. */
  return(words: Int32Array, cell: number, type: Type | undefined): Stretch {
    const { result, memory } = this;
    if (type) copyWords(result, 0, words, cell, type === 'f80' ? 4 : 2);
    const { site, routine } = this.pop();
    if (!site) throw new GuestExit(type && isIntType(type) ? result[0] & 0xff : 0);
    const expected = site.op.signature?.result;
    const given = routine.func.signature.result;
    if (type && typeof expected === 'object' && typeof given === 'object') {
      const w = site.registers.words;
      const to = site.argumentCells[site.argumentCells.length - 1];
      const size = Math.min(expected.size, given.size);
      memory.view(w[to + 1], w[to], size, true).set(memory.view(result[1], result[0], size, false));
    }
    return this.resume(site, type);
  }

  /** Gives the caller `result`, which an old-style declaration may have led it to expect in another type. */
  private resume(site: CallSite, type: Type | undefined): Stretch {
    const { resultCell, registers } = site;
    if (resultCell === undefined) return site.resume;
    const expected = site.op.dests[0].type;
    // Code for a machine without floating point passes a float as the integer of its size.
    if (type && TYPE_WORDS[type] === TYPE_WORDS[expected])
      copyWords(registers.words, resultCell, this.result, 0, type === 'f80' ? 4 : 2);
    else if (type && isIntType(type) && isIntType(expected)) {
      this.result[1] = this.result[0] >> 31;
      copyWords(registers.words, resultCell, this.result, 0, TYPE_WORDS[expected]);
    } else writeJunk(registers.words, resultCell, expected);
    return site.resume;
  }

  private jumpBuffer({ registers: { words }, argumentCells: [cell] }: CallSite, writing: boolean): DataView {
    const { buffer, byteOffset } = this.memory.view(words[cell + 1], words[cell], JUMP_BUFFER_BYTES, writing);
    return new DataView(buffer, byteOffset, JUMP_BUFFER_BYTES);
  }

  setjmp(site: CallSite): Stretch {
    if (!this.jumpSites.includes(site)) this.jumpSites.push(site);
    const depth = this.frames.length - 1;
    const buffer = this.jumpBuffer(site, true);
    [depth, this.frames[depth].serial, this.jumpSites.indexOf(site), this.stackPointer].forEach((field, index) => {
      buffer.setInt32(4 * index, field, true);
    });
    this.result.fill(0);
    return this.resume(site, 'i32');
  }

  longjmp(site: CallSite): Stretch {
    const buffer = this.jumpBuffer(site, false);
    const [depth, serial, siteIndex, stackPointer] = [0, 4, 8, 12].map((offset) => buffer.getInt32(offset, true));
    const target = this.jumpSites[siteIndex];
    if (!target || this.frames[depth]?.serial !== serial) {
      throw new GuestFault(SIGNALS.SIGSEGV, 'longjmp to a function that is not active');
    }
    setPair(this.result, 0, site.registers.words[site.argumentCells[1]] || 1, 0);
    while (this.frames.length > depth + 1) this.pop();
    this.stackPointer = stackPointer;
    return this.resume(target, 'i32');
  }
}
