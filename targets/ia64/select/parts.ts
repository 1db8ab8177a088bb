/** Moves the parts of arguments and results between registers and memory. */
import { isFloatType, newSlot, TYPE_BYTES } from '../../../src/lcode/builder.js';
import type { FloatType, PassedType, Reg } from '../../../src/lcode/ir.js';
import type { Part } from '../abi.js';
import { slotAddress } from '../frame.js';
import { imm } from '../immediates.js';
import type { Selector } from './selector.js';

/** The naturally aligned accesses that cover a part. */
function* piecesOf({ offset, size }: Part, align: number): Generator<{ at: number; bytes: number }> {
  for (let at = 0; at < size; ) {
    const bytes = [8, 4, 2].find((each) => each <= align && at + each <= size && (offset + at) % each === 0) ?? 1;
    yield { at, bytes };
    at += bytes;
  }
}

function temporary(s: Selector, size: number): Reg {
  return s.reg(slotAddress(newSlot(s.func, size, 16)));
}

export function copyBytes(s: Selector, to: Reg, from: Reg, size: number, align: number): void {
  for (const { at, bytes } of piecesOf({ offset: 0, size, register: 0 }, align)) {
    s.store('i64', bytes, s.plus(to, at), s.load('i64', bytes, s.plus(from, at)));
  }
}

export function loadPart(s: Selector, address: Reg, align: number, part: Part): Reg {
  const start = s.plus(address, part.offset);
  if (part.float) {
    if (align >= part.size) return s.load(part.float, part.size, start);
    const aligned = temporary(s, part.size);
    copyBytes(s, aligned, start, part.size, align);
    return s.load(part.float, part.size, aligned);
  }
  let word = s.zero;
  for (const { at, bytes } of piecesOf(part, align)) {
    const piece = s.load('i64', bytes, s.plus(start, at));
    word = at === 0 ? piece : s.int('or', [word, s.int('dep.z', [piece, imm(8 * at), imm(8 * bytes)])]);
  }
  return word;
}

export function storePart(s: Selector, address: Reg, align: number, part: Part, value: Reg): void {
  const start = s.plus(address, part.offset);
  if (part.float) {
    const aligned = align >= part.size ? start : temporary(s, part.size);
    s.store(part.float, part.size, aligned, value);
    if (aligned !== start) copyBytes(s, start, aligned, part.size, align);
    return;
  }
  for (const { at, bytes } of piecesOf(part, align)) {
    s.store('i64', bytes, s.plus(start, at), at === 0 ? value : s.int('extr.u', [value, imm(8 * at), imm(8 * bytes)]));
  }
}

const IMAGE_SUFFIX: Readonly<Partial<Record<FloatType, string>>> = { f32: 's', f64: 'd' };

/** The register for each part of a value. An aggregate is given by its address. */
export function splitValue(s: Selector, type: PassedType, value: Reg, parts: readonly Part[]): Reg[] {
  if (typeof type !== 'string') return parts.map((part) => loadPart(s, value, type.align, part));
  if (!isFloatType(type) || parts.every(({ float }) => float)) return parts.map(() => value);
  const suffix = IMAGE_SUFFIX[type];
  if (suffix) return parts.map(({ float }) => (float ? value : s.int(`getf.${suffix}`, [value])));
  const image = temporary(s, TYPE_BYTES[type]);
  s.store(type, TYPE_BYTES[type], image, value);
  return parts.map((part) => (part.float ? value : loadPart(s, image, 16, part)));
}

export function joinScalar(
  s: Selector,
  type: Exclude<PassedType, object>,
  parts: readonly Part[],
  values: readonly Reg[],
): Reg {
  if (!isFloatType(type) || parts[0].float) return values[0];
  const suffix = IMAGE_SUFFIX[type];
  if (suffix) return s.float(`setf.${suffix}`, [values[0]]);
  const image = temporary(s, TYPE_BYTES[type]);
  for (const [index, part] of parts.entries()) storePart(s, image, 16, part, values[index]);
  return s.load(type, TYPE_BYTES[type], image);
}
