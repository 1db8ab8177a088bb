/** The invariants of a single operation. Each rule gives a complaint, or nothing. */
import { bitsOf, isFloatType, isIntType, TYPE_BYTES } from './builder.js';
import type { Func, IntType, Op, Operand, PassedType, Signature, Type } from './ir.js';
import { OPCODES, type Opcode, opcodeInfo } from './opcodes.js';
import { isSuperword, superwordOf } from './superwords.js';
import { checkSuperwords, PAIRED } from './verifier-superwords.js';

type Complaint = string | false | undefined;
type Rule = (op: Op, func: Func, pointer: IntType) => Complaint;

export const MAX_ALIGNMENT = 2 ** 28;
export const MAX_OBJECT_BYTES = 2 ** 40;

export function isAlignment(bytes: number): boolean {
  return bytes >= 1 && bytes <= MAX_ALIGNMENT && (bytes & (bytes - 1)) === 0;
}

export function typeOfPassed(type: PassedType, pointer: IntType): Type {
  return typeof type === 'string' ? type : pointer;
}

export function checkSignature({ params, result, namedParams = 0 }: Signature): Complaint {
  if (namedParams > params.length) return 'the signature names more parameters than it has';
  for (const type of [...params, result]) {
    if (typeof type !== 'object') continue;
    if (!isAlignment(type.align)) return "an aggregate's alignment must be a power of two";
    if (type.size > 2 ** 30) return 'an aggregate of more than 1 GB cannot be passed';
    if (type.homogeneous && type.size % TYPE_BYTES[type.homogeneous] !== 0) {
      return `an aggregate of ${type.size} bytes cannot consist of ${type.homogeneous}`;
    }
  }
  return undefined;
}

function fitsLetter(letter: string, type: Type, pointer: IntType): boolean {
  if (letter === 'i' || letter === 'j') return isIntType(type);
  if (letter === 'f' || letter === 'g') return isFloatType(type);
  if (letter === 'l') return !isFloatType(type);
  return letter === 'p' ? type === 'pred' : letter !== 'a' || type === pointer;
}

const listTypes = (operands: readonly Operand[]): string => operands.map(({ type }) => type).join(', ');

const shape: Rule = ({ opcode, dests, srcs }, _func, pointer) => {
  if (OPCODES[opcode].shape === '*') return undefined;
  const [destLetters, sourceLetters] = OPCODES[opcode].shape.split(':');
  if (dests.length !== destLetters.length) return `'${opcode}' has ${destLetters ? 'one' : 'no'} destination`;
  if (srcs.length !== sourceLetters.length)
    return `'${opcode}' takes ${sourceLetters.length} sources, not ${srcs.length}`;
  const [letters, operands] = [destLetters + sourceLetters, [...dests, ...srcs]];
  const fits = operands.every(
    ({ type }, index) =>
      fitsLetter(letters[index], type, pointer) && operands[letters.indexOf(letters[index])].type === type,
  );
  return !fits && `'${opcode}' cannot take (${listTypes(srcs)}) and give (${listTypes(dests)})`;
};

const CONVERSIONS: Partial<Record<Opcode, readonly string[]>> = {
  sext: ['i32 to i64'],
  zext: ['i32 to i64'],
  trunc: ['i64 to i32'],
  join: ['i32 to i64'],
  lowhalf: ['i64 to i32'],
  highhalf: ['i64 to i32'],
  bitcast: ['i32 to f32', 'f32 to i32', 'i64 to f64', 'f64 to i64'],
};

const conversion: Rule = ({ opcode, dests, srcs }) => {
  const allowed = CONVERSIONS[opcode];
  return (
    allowed && !allowed.includes(`${srcs[0].type} to ${dests[0].type}`) && `'${opcode}' converts ${allowed.join(', ')}`
  );
};

const constants: Rule = ({ srcs }, _func, pointer) => {
  for (const source of srcs) {
    if ((source.kind === 'symbol' || source.kind === 'slot') && source.type !== pointer)
      return `an address must be ${pointer}`;
    if (source.kind !== 'int') continue;
    const wrapped = source.type === 'pred' ? source.value & 1n : BigInt.asIntN(bitsOf(source.type), source.value);
    if (wrapped !== source.value) return `${source.value} is not wrapped to ${source.type}`;
  }
  return undefined;
};

const memory: Rule = ({ opcode, dests, srcs, memory }) => {
  if (memory?.paired) return PAIRED;
  if (opcode === 'copyblock' || opcode === 'clearblock') {
    if (!memory || memory.size > MAX_OBJECT_BYTES) return `'${opcode}' needs a size of at most 2^40`;
    return !isAlignment(memory.align ?? 1) && 'the alignment must be a power of two';
  }
  if (!['load', 'store', 'cmpxchg', 'xchg', 'fetchadd'].includes(opcode)) {
    return memory && opcode !== 'prefetch' && `'${opcode}' takes no size`;
  }
  const { type } = dests[0] ?? srcs[1];
  if (type === 'pred' || isSuperword(type)) return 'memory cannot hold a predicate';
  const sizes = isFloatType(type) ? [TYPE_BYTES[type]] : [1, 2, 4, 8].filter((size) => size <= TYPE_BYTES[type]);
  return !(memory && sizes.includes(memory.size)) && `an access of ${type} has size ${sizes.join(' or ')}`;
};

const TARGET_COUNTS: Partial<Record<Opcode, number>> = { jump: 1, branch: 2, loop: 2 };

const targets: Rule = ({ opcode, srcs, targets = [], cases, probability, shares }) => {
  if (shares && (opcode !== 'switch' || shares.length !== targets.length))
    return 'a switch has one share for each target, or none';
  if (probability !== undefined && !(probability >= 0 && probability <= 1)) return 'a probability lies between 0 and 1';
  if (opcode === 'phi') return targets.length !== srcs.length && 'each source of a phi needs the label of a block';
  if (opcode === 'switch') {
    if (!cases || cases.length + 1 !== targets.length) return 'a switch has a default target, then VALUE: TARGET pairs';
    return new Set(cases).size !== cases.length && 'a switch has the same value twice';
  }
  if (cases) return 'only a switch has cases';
  const count = TARGET_COUNTS[opcode] ?? 0;
  return targets.length !== count && `'${opcode}' takes ${count} targets, not ${targets.length}`;
};

const guard: Rule = ({ opcode, guard, merges }, { ssa }) => {
  if (merges && (ssa || !guard)) return "'merges' needs a guard, and a function that is not in SSA form";
  if (!guard) return undefined;
  if (guard.type !== 'pred') return 'a guard must be a predicate';
  const isSideExit = opcode === 'jump' && !ssa;
  return (
    (opcode === 'phi' || (OPCODES[opcode].effect === 'ends' && !isSideExit)) && `this '${opcode}' cannot have a guard`
  );
};

const phi: Rule = ({ opcode, dests, srcs }, { ssa }) => {
  if (opcode !== 'phi') return undefined;
  if (!ssa) return "a phi needs a function with the attribute 'ssa'";
  return (
    (dests.length !== 1 || srcs.some(({ type }) => type !== dests[0].type)) &&
    "a phi's sources have the type of its one destination"
  );
};

const call: Rule = ({ opcode, dests, srcs, signature }, _func, pointer) => {
  if (opcode !== 'call') return signature && 'only a call has a signature';
  if (!signature) return 'a call needs a signature';
  const { params, result } = signature;
  const expected = [pointer, ...params, ...(typeof result === 'object' ? [result] : [])].map((type) =>
    typeOfPassed(type, pointer),
  );
  if (listTypes(srcs) !== expected.join(', '))
    return `the call takes (${expected.join(', ')}), not (${listTypes(srcs)})`;
  if (dests.length > 1 || (dests.length === 1 && dests[0].type !== result))
    return "the destination is not of the call's result type";
  return checkSignature(signature);
};

/** A function may return without a value, as C allows where the caller uses none. */
const ret: Rule = ({ opcode, dests, srcs }, { signature: { result } }, pointer) => {
  if (opcode !== 'ret') return undefined;
  if (dests.length > 0) return "'ret' has no destination";
  const expected = result ? typeOfPassed(result, pointer) : 'nothing';
  return srcs.length > 0 && listTypes(srcs) !== expected && `the function returns ${expected}, not ${listTypes(srcs)}`;
};

const vastart: Rule = ({ opcode }, { signature }) =>
  opcode === 'vastart' && signature.namedParams === undefined && "'vastart' needs a variadic function";

const noWrap: Rule = ({ opcode, noWrap }) =>
  noWrap && !['add', 'sub', 'mul', 'shl'].includes(opcode) && `'${opcode}' cannot be nowrap`;

/** Each rule relies on those before it. */
const RULES: readonly Rule[] = [shape, conversion, constants, memory, targets, guard, phi, call, ret, vastart, noWrap];

export function checkOp(whole: Op, func: Func, pointer: IntType): string | undefined {
  const [type, { shape, lanewise }] = [superwordOf(whole), opcodeInfo(whole.opcode)];
  const op = type || lanewise || shape === 'across' ? checkSuperwords(whole, type) : whole;
  if (typeof op !== 'object') return op;
  for (const rule of RULES) {
    const complaint = rule(op, func, pointer);
    if (complaint) return complaint;
  }
  return undefined;
}
