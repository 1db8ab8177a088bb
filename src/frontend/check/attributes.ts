/** GNU attributes: those that are obeyed, those that are refused, and the rest, which change no result. */
import type { FunctionAttribute } from '../../lcode/ir.js';
import { refuseChangeOfMeaning } from '../dialect.js';
import { stringText } from '../preprocess/literals.js';
import type { Token } from '../preprocess/token.js';
import { fail, unsupported } from '../report.js';
import type { Attribute } from '../syntax/ast.js';
import { DOUBLE, FLOAT } from '../types/standard-types.js';
import { type CType, qualified } from '../types/types.js';
import type { Checker } from './context.js';
import { checkConstant } from './values.js';

const FLAGS = ['packed', 'may_alias', 'weak', 'used', 'gnu_inline', 'returns_twice'] as const;

export const FUNCTION_ATTRIBUTES: Readonly<Record<string, readonly FunctionAttribute[]>> = {
  noinline: ['noinline'],
  noipa: ['noinline', 'noipa'],
  always_inline: ['always_inline'],
  noreturn: ['noreturn'],
  used: ['used'],
};

const REFUSED: ReadonlySet<string> = new Set([
  ...['vector_size', 'ext_vector_type', 'cleanup', 'constructor', 'destructor', 'alias', 'weakref', 'ifunc', 'symver'],
  ...['scalar_storage_order', 'transparent_union', 'ms_struct', 'naked', 'interrupt', 'copy'],
]);

const LARGEST_ALIGNMENT = 1n << 28n;

export function hasAttribute(written: string): boolean {
  const name = written.replace(/^__(.+)__$/, '$1');
  return [...FLAGS, ...Object.keys(FUNCTION_ATTRIBUTES), 'aligned', 'mode', 'unused', 'fallthrough'].includes(name);
}

export interface Attributes {
  readonly names: ReadonlySet<string>;
  readonly align?: number;
  readonly mode?: Token;
}

const NONE: Attributes = { names: new Set() };

export function has(attributes: Attributes, flag: (typeof FLAGS)[number]): boolean {
  return attributes.names.has(flag);
}

export function checkAlignment(at: Token, value: bigint): number {
  if (value <= 0n || (value & (value - 1n)) !== 0n || value > LARGEST_ALIGNMENT) {
    fail(at, `an alignment must be a power of two up to ${LARGEST_ALIGNMENT}, not ${value}`);
  }
  return Number(value);
}

function refuseIfItMatters({ name, at, args }: Attribute): void {
  if (REFUSED.has(name)) unsupported(at, `the attribute '${name}'`);
  if (name !== 'optimize') return;
  const flags = args.map((arg) => (arg.kind === 'string' ? stringText(arg.tokens) : '')).join();
  refuseChangeOfMeaning(at, "the attribute 'optimize'", flags);
}

export function checkAttributes(cx: Checker, ...lists: (readonly Attribute[])[]): Attributes {
  if (lists.every((list) => list.length === 0)) return NONE;
  const names = new Set<string>();
  let align: number | undefined;
  let mode: Token | undefined;
  for (const attribute of lists.flat()) {
    const { name, at, args } = attribute;
    refuseIfItMatters(attribute);
    names.add(name);
    if (name === 'mode') mode = args[0]?.at ?? fail(at, "the attribute 'mode' needs an argument");
    if (name !== 'aligned') continue;
    const wanted = args[0]
      ? checkAlignment(at, checkConstant(cx, args[0], 'an alignment'))
      : cx.options.layout.stackAlignment;
    align = Math.max(align ?? 1, wanted);
  }
  return { names, align, mode };
}

export function withMode(cx: Checker, type: CType, { mode }: Attributes): CType {
  if (!mode) return type;
  const name = mode.image.replace(/^__(.+)__$/, '$1');
  const word = cx.types.size.size;
  const size = new Map(Object.entries({ QI: 1, byte: 1, HI: 2, SI: 4, DI: 8, word, pointer: word })).get(name);
  if (size && type.kind === 'integer') return qualified(cx.types.integerOfSize(size, type.signed), type.qualifiers);
  if (size === word && type.kind === 'pointer') return type;
  const floating = [FLOAT, DOUBLE, cx.types.longDouble].find(
    ({ format }) => ({ f32: 'SF', f64: 'DF', f80: 'XF' })[format] === name,
  );
  if (floating && type.kind === 'floating') return qualified(floating, type.qualifiers);
  return unsupported(mode, `the mode '${name}' on this type`);
}

/** What attributes make of the type in a typedef or a type name. */
export function asTypeAttributes(type: CType, attributes: Attributes): CType {
  const aligned = attributes.align ? { ...type, align: attributes.align } : type;
  return has(attributes, 'may_alias') ? { ...aligned, mayAlias: true } : aligned;
}
