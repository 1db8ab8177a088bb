/**
 * The program's address space: data and heap in one segment, the stack in another, each grown on demand.
 * An address is two words. The upper one is the same for every mapped byte, and on LP64 it is not zero,
 * so that a truncated pointer faults.
 */
import { SIGNALS } from '../../system/process.js';
import type { DataLayout } from '../data-layout.js';
import { GuestFault } from './stop.js';

export const FIRST_ADDRESS = 0x1_0000;
export const HEAP_LIMIT = 0x3000_0000;
export const STACK_TOP = 0x7ff0_0000;
const STACK_FLOOR = STACK_TOP - 0x400_0000;
const LP64_UPPER_WORD = 0x6000_0000;
const INITIAL_BYTES = 0x1_0000;

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

export function upperWordOf(layout: DataLayout): number {
  return layout.pointer === 'i64' ? LP64_UPPER_WORD : 0;
}

export function joinWords(upper: number, lower: number): bigint {
  return (BigInt(upper >>> 0) << 32n) | BigInt(lower >>> 0);
}

export function formatAddress(upper: number, lower: number): string {
  return `0x${joinWords(upper, lower).toString(16)}`;
}

export function stackOverflow(): GuestFault {
  return new GuestFault(SIGNALS.SIGSEGV, 'stack overflow');
}

class Segment {
  readonly bytes: Uint8Array;
  readonly halves: Uint16Array;
  readonly words: Int32Array;

  constructor(
    readonly base: number,
    readonly writableFrom: number,
    public end: number,
    capacity: number,
  ) {
    const buffer = new ArrayBuffer(alignUp(capacity, 16));
    this.bytes = new Uint8Array(buffer);
    this.halves = new Uint16Array(buffer);
    this.words = new Int32Array(buffer);
  }
}

export class Memory {
  private heap: Segment;
  private stack = new Segment(STACK_TOP - INITIAL_BYTES, STACK_TOP - INITIAL_BYTES, STACK_TOP, INITIAL_BYTES);

  constructor(
    readonly upperWord: number,
    dataStart: number,
    writableFrom: number,
    private readonly heapStart: number,
  ) {
    this.heap = new Segment(dataStart, writableFrom, heapStart, heapStart - dataStart + INITIAL_BYTES);
  }

  /** The segment that holds a naturally aligned scalar. */
  locate(upper: number, address: number, size: number, writing: boolean): Segment {
    const segment = address >= STACK_FLOOR ? this.stack : this.heap;
    const start = writing ? segment.writableFrom : segment.base;
    if (upper !== this.upperWord || address < start || address + size > segment.end || (address & (size - 1)) !== 0) {
      throw this.fault(upper, address, size, writing);
    }
    return segment;
  }

  /** A live view, or undefined where the access is not allowed. */
  tryView(upper: number, address: number, size: number, writing: boolean): Uint8Array | undefined {
    const { base, writableFrom, end, bytes } = address >= STACK_FLOOR ? this.stack : this.heap;
    if (upper !== this.upperWord || address < (writing ? writableFrom : base) || address + size > end) return undefined;
    return bytes.subarray(address - base, address - base + size);
  }

  view(upper: number, address: number, size: number, writing: boolean): Uint8Array {
    const bytes = size === 0 ? new Uint8Array() : this.tryView(upper, address, size, writing);
    if (!bytes) throw this.fault(upper, address, size, writing);
    return bytes;
  }

  /** A view of whole words at an address that the interpreter chose, read-only data included. */
  ownView(address: number, size: number): DataView {
    const { buffer, byteOffset } = this.view(this.upperWord, address, size, false);
    return new DataView(buffer, byteOffset, size);
  }

  private fault(upper: number, address: number, size: number, writing: boolean): GuestFault {
    const access = `${writing ? 'store' : 'load'} of ${size} byte${size === 1 ? '' : 's'} ${writing ? 'to' : 'from'}`;
    const describe = (kind: string): string => `${access} ${kind} address ${formatAddress(upper, address)}`;
    if (this.tryView(upper, address, size, writing)) return new GuestFault(SIGNALS.SIGBUS, describe('misaligned'));
    const mapped = this.tryView(upper, address, size, false);
    return new GuestFault(SIGNALS.SIGSEGV, describe(mapped ? 'read-only' : 'unmapped'));
  }

  /** Maps the stack down to this address. */
  reserveStack(address: number): void {
    const old = this.stack;
    if (address >= old.base) return;
    if (address < STACK_FLOOR) throw stackOverflow();
    const base = Math.max(STACK_FLOOR, STACK_TOP - 2 * alignUp(STACK_TOP - address, INITIAL_BYTES));
    this.stack = new Segment(base, base, STACK_TOP, STACK_TOP - base);
    this.stack.bytes.set(old.bytes, old.base - base);
  }

  /** Moves the end of the heap if it can, and gives the end as it then is. */
  setBreak(address: number): number {
    const old = this.heap;
    if (address < this.heapStart || address > HEAP_LIMIT) return old.end;
    const size = address - old.base;
    if (size > old.bytes.length) {
      this.heap = new Segment(old.base, old.writableFrom, address, Math.min(2 * size, HEAP_LIMIT));
      this.heap.bytes.set(old.bytes.subarray(0, old.end - old.base));
    } else {
      old.bytes.fill(0, size, old.end - old.base);
      old.end = address;
    }
    return address;
  }
}
