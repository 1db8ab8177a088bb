/** Lcode and Mcode as text, in the format that docs/lcode.md describes. */
import type { SourcePosition } from '../support/diagnostics.js';
import { decodeFloat, encodeFloat, FLOAT_FORMATS, parseFloatLiteral, toNumber } from '../support/exact-float.js';
import type { Block, DataObject, FloatConstant, Func, Module, Op, Operand, PassedType, Reg, Signature } from './ir.js';
import { printDataItems, printSymbol, printSymbolName } from './printer-data.js';
import { FORMAT_VERSION, impliedType } from './text-format.js';

/** What the text around an operation has already said. */
interface Scope {
  readonly file?: string;
  /** The registers whose definition gives their type; without the set, all of them. */
  readonly defined?: ReadonlySet<Reg>;
}

const label = (block: Block<string>): string => `b${block.id}`;

function attributeList(attributes: readonly (string | false | undefined)[]): string {
  const present = attributes.filter(Boolean);
  return present.length === 0 ? '' : ` [${present.join(', ')}]`;
}

function valued(name: string, value: string | number | undefined): string | undefined {
  return value === undefined ? undefined : `${name}=${typeof value === 'string' ? JSON.stringify(value) : value}`;
}

function printPosition(position: SourcePosition | undefined, { file }: Scope): string {
  if (!position) return '';
  return ` at ${position.file === file ? '' : `${JSON.stringify(position.file)}:`}${position.line}:${position.column}`;
}

function printReg({ id, type, physical, cluster }: Reg): string {
  const file = type === 'pred' ? 'p' : type[0] === 'f' ? 'f' : 'r';
  return `%${id}${physical === undefined ? '' : `/${file}${physical}`}${cluster ? `^${cluster}` : ''}`;
}

const printTypedReg = (reg: Reg): string => `${printReg(reg)}:${reg.type}`;

/** The shortest decimal that reads back as the same bits, or else the bits. */
function printFloat({ type, bits }: FloatConstant): string {
  const value = decodeFloat(bits, FLOAT_FORMATS[type]);
  const magnitude = Math.abs(toNumber(value));
  for (const digits of Number.isFinite(magnitude) ? [7, 9, undefined] : []) {
    const text = String(Number(magnitude.toPrecision(digits)));
    const read = parseFloatLiteral(text);
    if (!read || encodeFloat({ ...read, negative: value.negative }, FLOAT_FORMATS[type]) !== bits) continue;
    return `${value.negative ? '-' : ''}${text}${/[.e]/.test(text) ? '' : '.0'}`;
  }
  return `#${bits.toString(16)}`;
}

function printUse(reg: Reg, { defined }: Scope): string {
  return !defined || defined.has(reg) ? printReg(reg) : printTypedReg(reg);
}

function printSource(op: Op<string>, operand: Operand, index: number, scope: Scope): string {
  switch (operand.kind) {
    case 'reg':
      return printUse(operand, scope);
    case 'int':
    case 'float': {
      const text = operand.kind === 'int' ? String(operand.value) : printFloat(operand);
      const sourceTypes =
        op.srcs.length > 3 ? [] : op.srcs.map((each) => (each.kind === 'reg' ? each.type : undefined));
      const implied = impliedType(op.opcode, index, op.dests[0]?.type, sourceTypes);
      return implied === operand.type ? text : `${text}:${operand.type}`;
    }
    case 'symbol':
      return printSymbol(operand, op.opcode === 'call' && index === 0);
    case 'slot':
      return `$${operand.slot.id}${operand.offset > 0n ? '+' : ''}${operand.offset || ''}`;
  }
}

function printPassedType(type: PassedType): string {
  if (typeof type === 'string') return type;
  return `{${[type.size, type.align, type.homogeneous].filter((part) => part !== undefined).join(', ')}}`;
}

function printSignature({ params, result, namedParams }: Signature, names?: readonly Reg[]): string {
  const parts = params.map(
    (type, index) => `${names?.[index] ? `${printReg(names[index])}:` : ''}${printPassedType(type)}`,
  );
  if (namedParams !== undefined) parts.splice(namedParams, 0, '...');
  return `(${parts.join(', ')})${result ? ` -> ${printPassedType(result)}` : ''}`;
}

function printOperands(op: Op<string>, scope: Scope): string {
  const sources = op.srcs.map((source, index) => printSource(op, source, index, scope));
  const targets = (op.targets ?? []).map(label);
  if (op.opcode === 'phi') return sources.map((source, index) => ` ${targets[index]}: ${source}`).join(',');
  const arms = targets.map((name, index) => (op.cases && index > 0 ? `${op.cases[index - 1]}: ${name}` : name));
  return `${sources.length > 0 ? ` ${sources.join(', ')}` : ''}${arms.length > 0 ? ` -> ${arms.join(', ')}` : ''}`;
}

function printOpIn(op: Op<string>, scope: Scope): string {
  const guard = op.guard ? `(${printUse(op.guard, scope)}) ` : '';
  const dests = op.dests.length > 0 ? `${op.dests.map(printTypedReg).join(', ')} = ` : '';
  const attributes = attributeList([
    op.merges && 'merges',
    op.noWrap && 'nowrap',
    valued('size', op.memory?.size),
    valued('align', op.memory?.align),
    op.memory?.volatile && 'volatile',
    op.memory?.paired && 'paired',
    valued('class', op.memory?.aliasClass),
    ...(op.memory?.scopes ?? [op.scope]).map((scope) => valued('scope', scope)),
    valued('latency', op.memory?.latency),
    valued('probability', op.probability),
    ...(op.shares ?? []).map((share) => valued('share', share)),
    op.signature && `signature=${printSignature(op.signature)}`,
  ]);
  return `${guard}${dests}${op.opcode}${printOperands(op, scope)}${attributes}${printPosition(op.position, scope)}`;
}

export function printOp(op: Op<string>): string {
  return printOpIn(op, {});
}

function printBlock(block: Block<string>, scope: Scope): string {
  const attributes = attributeList([
    block.weight !== 1 && valued('weight', block.weight),
    valued('unroll', block.unroll),
    valued('maxtrips', block.maxTrips),
    valued('trips', block.trips),
    block.fallback && 'fallback',
    ...(block.remarks ?? []).map((remark) => valued('remark', remark)),
  ]);
  const heading = `${label(block)}:${attributes}${printPosition(block.loopPosition, scope)}\n`;
  return heading + block.ops.map((op) => `  ${printOpIn(op, scope)}\n`).join('');
}

export function printFunction(func: Func<string>): string {
  const defined = new Set(func.params);
  for (const block of func.blocks) for (const op of block.ops) for (const dest of op.dests) defined.add(dest);
  const scope = { file: func.position?.file, defined };
  const attributes = attributeList([
    func.linkage !== 'global' && func.linkage,
    func.ssa && 'ssa',
    ...func.attributes,
    valued('calls', func.calls),
  ]);
  const name = printSymbolName(func.name);
  return [
    `func ${name}${printSignature(func.signature, func.params)}${attributes}${printPosition(func.position, {})} {\n`,
    ...func.slots.map(({ id, size, align }) => `  slot $${id} [size=${size}, align=${align}]\n`),
    ...func.blocks.map((block) => printBlock(block, scope)),
    '}\n',
  ].join('');
}

function printData(object: DataObject): string {
  const { name, linkage, readOnly, size, align } = object;
  const attributes = [linkage !== 'global' && linkage, readOnly && 'readonly', `size=${size}`, `align=${align}`];
  const items = printDataItems(object);
  return `data ${printSymbolName(name)}${attributeList(attributes)}${items.length > 0 ? ` = ${items.join(',\n  ')}` : ''}\n`;
}

export function printModule({ file, layout, data, functions }: Module): string {
  const attributes = attributeList([
    valued('file', file),
    `pointer=${layout.pointer}`,
    `longdouble=${layout.longDouble}`,
    `stackalign=${layout.stackAlignment}`,
  ]);
  const parts = [
    `lcode ${FORMAT_VERSION}${attributes}\n`,
    data.map(printData).join(''),
    ...functions.map(printFunction),
  ];
  return parts.filter(Boolean).join('\n');
}
