/** The guest's memory: one mapped range whose lower part is read-only, so that an access needs a single comparison. */
import { READABLE_BYTES, WRITABLE_BYTES } from './state.js';
import { type AccessSize, Cell, type Local, type Value } from './wasm/code.js';
import type { Workspace } from './wasm/workspace.js';

export const PAGE_BYTES = 16 * 1024;

export const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;

/** All but `base` are offsets in the workspace's memory. */
export interface MemoryLayout {
  /** The guest address of offset 0. */
  readonly base: bigint;
  readonly start: number;
  readonly writableStart: number;
  readonly heapStart: number;
  readonly limit: number;
}

/** Code for one access. `locate` must run first. */
export interface Access {
  readonly locate: ReturnType<Local['set']>;
  readonly isInvalid: Value;
  /** In the workspace's memory. */
  readonly offset: Value;
  cell(size: AccessSize, displacement?: number): Cell;
}

export class GuestMemory {
  private heapEnd: number;
  /** The end of everything that this run may have written. */
  highWater: number;

  constructor(
    private readonly workspace: Workspace,
    readonly layout: MemoryLayout,
  ) {
    this.heapEnd = layout.heapStart;
    this.highWater = layout.heapStart;
    this.mapHeap();
  }

  private get mappedEnd(): number {
    return roundUp(this.heapEnd, PAGE_BYTES);
  }

  private mapHeap(): void {
    const { workspace, layout, mappedEnd } = this;
    // Growing is slow, so a heap that creeps up is given room in large steps.
    workspace.reserve(roundUp(mappedEnd, 1 << 22));
    this.highWater = Math.max(this.highWater, mappedEnd);
    workspace.view.setBigUint64(READABLE_BYTES.offset, BigInt(mappedEnd - layout.start), true);
    workspace.view.setBigUint64(WRITABLE_BYTES.offset, BigInt(mappedEnd - layout.writableStart), true);
  }

  addressOf(offset: number): bigint {
    return this.layout.base + BigInt(offset);
  }

  /** Inexact for addresses far outside the memory, but still outside. */
  offsetOf(address: bigint): number {
    return Number(BigInt.asUintN(64, address) - this.layout.base);
  }

  /** Stores a little-endian number, whatever the protection. */
  initialise(offset: number, value: bigint, size: number): void {
    for (let index = 0; index < size; index++) {
      this.workspace.bytes[offset + index] = Number((value >> BigInt(8 * index)) & 0xffn);
    }
  }

  bytes(address: bigint, length: number, writing: boolean): Uint8Array | undefined {
    const offset = this.offsetOf(address);
    if (offset < (writing ? this.layout.writableStart : this.layout.start)) return undefined;
    return offset + length > this.mappedEnd ? undefined : this.workspace.bytes.subarray(offset, offset + length);
  }

  setBreak(address: bigint): bigint {
    const wanted = this.offsetOf(address);
    if (wanted >= this.layout.heapStart && wanted <= this.layout.limit) {
      this.workspace.bytes.fill(0, this.heapEnd, Math.min(roundUp(wanted, PAGE_BYTES), this.highWater));
      this.heapEnd = wanted;
      this.mapHeap();
    }
    return this.addressOf(this.heapEnd);
  }

  /** `scratch` is an i64 that the access keeps to itself. */
  access(address: Value, size: number, writing: boolean, scratch: Local): Access {
    const start = writing ? this.layout.writableStart : this.layout.start;
    return {
      locate: scratch.set(address.sub(this.addressOf(start))),
      isInvalid: scratch.gtU((writing ? WRITABLE_BYTES : READABLE_BYTES).sub(size)),
      offset: scratch.narrow().add(start),
      cell: (cellSize, displacement = 0) => new Cell('i64', cellSize, start + displacement, scratch.narrow()),
    };
  }

  describeBadAccess(address: bigint, size: number, writing: boolean): string {
    const what = `${writing ? 'write' : 'read'} of ${size} byte${size === 1 ? '' : 's'}`;
    const offset = this.offsetOf(address);
    const isBelowStack = offset < this.layout.writableStart && offset >= this.layout.writableStart - (1 << 22);
    const protection = this.bytes(address, size, false) ? 'read-only' : 'unmapped';
    return isBelowStack
      ? `stack overflow: ${what} at ${hex(address)}`
      : `${what} at ${protection} address ${hex(address)}`;
  }
}

export const hex = (value: bigint): string => `0x${BigInt.asUintN(64, value).toString(16)}`;
