/** Writes a flattened initialiser into the bytes and addresses of a static object. */
import { encodeFloat, FLOAT_FORMATS } from '../../support/exact-float.js';
import { LIMITS } from '../limits.js';
import type { Token } from '../preprocess/token.js';
import { fail } from '../report.js';
import { type BitField, CONST, hasQualifier, sizeOf } from '../types/types.js';
import type { Checker } from './context.js';
import type { Initialized } from './initializers.js';
import { type StaticAddress, staticValue } from './static-values.js';
import type { Expr, InitialValue, StaticImage } from './tree.js';

export function endOf(step: InitialValue): number {
  if (step.kind !== 'value') return step.offset + (step.kind === 'zero' ? step.size : step.bytes.length);
  const { bitField, value } = step;
  return step.offset + (bitField ? Math.ceil((bitField.bitOffset + bitField.width) / 8) : sizeOf(value.type));
}

export class ImageWriter {
  readonly bytes: Uint8Array;
  readonly addresses = new Map<number, StaticAddress>();

  constructor(length: number) {
    this.bytes = new Uint8Array(length);
  }

  /** Gives the first value that is not constant, if there is one. */
  write(steps: readonly InitialValue[], base = 0): Expr | undefined {
    for (const step of steps) {
      const offset = base + step.offset;
      if (step.kind === 'zero') this.clear(offset, step.size);
      else if (step.kind === 'bytes') this.bytes.set(step.bytes, offset);
      else if (step.value.type.kind === 'record') {
        if (!this.record(offset, step.value)) return step.value;
      } else if (!this.scalar(offset, step.value, step.bitField)) return step.value;
    }
    return undefined;
  }

  private clear(offset: number, size: number): void {
    const end = Math.min(offset + size, this.bytes.length);
    this.bytes.fill(0, offset, end);
    for (let at = offset; at < end && this.addresses.size > 0; at++) this.addresses.delete(at);
  }

  /** As in GNU C, a compound literal or a `const` object may stand for its initialiser. */
  private record(offset: number, value: Expr): boolean {
    const source = value.kind === 'load' ? value.operand : undefined;
    this.clear(offset, sizeOf(value.type));
    if (source?.kind === 'compoundLiteral') return this.write(source.values, offset) === undefined;
    const image = source?.kind === 'variable' && hasQualifier(source.type, CONST) ? source.variable.image : undefined;
    if (!image || image.size !== sizeOf(value.type)) return false;
    this.bytes.set(image.bytes, offset);
    for (const [at, address] of image.addresses)
      this.addresses.set(offset + at, { kind: 'static address', ...address });
    return true;
  }

  private scalar(offset: number, expr: Expr, bitField: BitField | undefined): boolean {
    const value = staticValue(expr);
    if (!value || (bitField && value.kind !== 'integer')) return false;
    const { type } = expr;
    if (bitField && value.kind === 'integer') this.writeBits(offset, bitField, value.value);
    else if (value.kind === 'static address') {
      this.clear(offset, sizeOf(type));
      this.addresses.set(offset, value);
    } else {
      this.addresses.delete(offset);
      const format = FLOAT_FORMATS[type.kind === 'floating' ? type.format : 'f64'];
      this.writeBytes(offset, sizeOf(type), value.kind === 'integer' ? value.value : encodeFloat(value.value, format));
    }
    return true;
  }

  private writeBytes(offset: number, size: number, value: bigint): void {
    for (let index = 0, rest = value; index < size; index++, rest >>= 8n)
      this.bytes[offset + index] = Number(rest & 0xffn);
  }

  private writeBits(offset: number, { bitOffset, width }: BitField, value: bigint): void {
    for (let bit = 0; bit < width; bit++) {
      const byte = offset + Math.floor((bitOffset + bit) / 8);
      const mask = 1 << ((bitOffset + bit) % 8);
      this.bytes[byte] = (value >> BigInt(bit)) & 1n ? this.bytes[byte] | mask : this.bytes[byte] & ~mask;
    }
  }
}

export function staticImage(cx: Checker, at: Token, { values, size }: Initialized): StaticImage {
  const length = values.reduce((end, step) => (step.kind === 'zero' ? end : Math.max(end, endOf(step))), 0);
  if (cx.initializedBytes + length > LIMITS.initializedBytes) {
    fail(at, `initialized data is larger than the limit of ${LIMITS.initializedBytes >> 20} MB`);
  }
  cx.initializedBytes += length;
  const writer = new ImageWriter(length);
  const culprit = writer.write(values);
  if (culprit) fail(culprit.at, 'the initializer of a static object must be constant');
  return { bytes: writer.bytes, addresses: writer.addresses, size };
}
