/** Places the members of a struct or union as GCC does on little-endian System V targets. */
import { TYPE_BYTES } from '../../lcode/builder.js';
import type { FloatType } from '../../lcode/ir.js';
import {
  alignOf,
  CONST,
  type CType,
  hasQualifier,
  innermostElement,
  type Member,
  type RecordLayout,
  roundUp,
  sizeOf,
} from './types.js';

export interface Field {
  readonly name?: string;
  readonly type: CType;
  readonly width?: number;
  readonly packed: boolean;
  /** From `aligned` or `_Alignas`. */
  readonly align?: number;
}

export interface RecordShape {
  readonly isUnion: boolean;
  readonly fields: readonly Field[];
  readonly align?: number;
  /** From `#pragma pack`. */
  readonly pack?: number;
}

interface Placed {
  readonly field: Field;
  /** In bits. */
  readonly start: number;
  readonly end: number;
  /** What the field asks of the record's alignment. */
  readonly align: number;
}

function place(field: Field, position: number, pack: number | undefined): Placed {
  const typeAlign = alignOf(field.type);
  const capped = (align: number): number => Math.min(align, pack ?? align);
  const { width, packed } = field;
  if (width === undefined) {
    const align = capped(Math.max(packed ? 1 : typeAlign, field.align ?? 1));
    const start = roundUp(position, 8 * align);
    return { field, start, end: start + 8 * sizeOf(field.type), align };
  }
  // No packing applies to a bit-field without width.
  let start = field.align ? roundUp(position, 8 * (width === 0 ? field.align : capped(field.align))) : position;
  const straddles = roundUp((start % (8 * typeAlign)) + width, 8 * typeAlign) > 8 * sizeOf(field.type);
  if (width === 0 || (straddles && !packed && pack === undefined)) start = roundUp(start, 8 * typeAlign);
  const align = capped(Math.max(packed && pack === undefined ? 1 : typeAlign, field.align ?? 1));
  return { field, start, end: start + width, align: field.name === undefined ? 1 : align };
}

/** For each field, the bytes of the run of bit-fields that it is in. */
function regions(placed: readonly Placed[], size: number, isUnion: boolean): { start: number; end: number }[] {
  let run: { start: number; end: number } | undefined;
  return placed.map(({ field, start }) => {
    const byte = Math.floor(start / 8);
    if (isUnion) return { start: 0, end: Math.ceil((field.width ?? 0) / 8) };
    if (field.width) {
      run ??= { start: byte, end: size };
      return run;
    }
    if (run) run.end = byte;
    run = undefined;
    return { start: byte, end: byte };
  });
}

function toMembers(placed: readonly Placed[], size: number, isUnion: boolean): Member[] {
  const runs = regions(placed, size, isUnion);
  return placed.flatMap(({ field: { name, type, width }, start, align }, index): Member[] => {
    if (width === undefined) return [{ name, type, offset: start / 8, align }];
    if (name === undefined || type.kind !== 'integer') return [];
    const bitField = { bitOffset: start, width, regionStart: runs[index].start, regionEnd: runs[index].end };
    return [{ name, type: { ...type, bits: width }, offset: 0, align, bitField }];
  });
}

function layoutInside(type: CType): RecordLayout | undefined {
  const element = innermostElement(type);
  return element.kind === 'record' ? element.definition.layout : undefined;
}

function pathsOf(members: readonly Member[]): Map<string, readonly Member[]> {
  const paths = new Map<string, readonly Member[]>();
  for (const member of members) {
    if (member.name !== undefined) paths.set(member.name, [member]);
    else for (const [name, path] of layoutInside(member.type)?.paths ?? []) paths.set(name, [member, ...path]);
  }
  return paths;
}

function homogeneousType(fields: readonly Field[], size: number): FloatType | undefined {
  const formats = fields.map(({ type }) => {
    const element = innermostElement(type);
    return element.kind === 'floating' ? element.format : layoutInside(type)?.homogeneous;
  });
  const [first] = formats;
  return first && formats.every((format) => format === first) && size % TYPE_BYTES[first] === 0 ? first : undefined;
}

export function layOut({ isUnion, fields, pack, align: leastAlign = 1 }: RecordShape): RecordLayout {
  let [end, align, depth] = [0, leastAlign, 0];
  const placed = fields.map((field) => {
    const one = place(field, isUnion ? 0 : end, pack);
    end = Math.max(end, one.end);
    align = Math.max(align, one.align);
    depth = Math.max(depth, layoutInside(field.type)?.depth ?? 0);
    return one;
  });
  const size = roundUp(Math.ceil(end / 8), align);
  const members = toMembers(placed, size, isUnion);
  return {
    members,
    paths: pathsOf(members),
    size,
    align,
    homogeneous: homogeneousType(fields, size),
    hasConstMember: members.some(({ type }) => hasQualifier(type, CONST) || layoutInside(type)?.hasConstMember),
    depth: depth + 1,
  };
}
