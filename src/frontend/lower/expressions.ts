/** Lowers expressions. */
import { floatConstant, intConstant } from '../../lcode/builder.js';
import type { Operand } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { InternalError, required } from '../../support/diagnostics.js';
import type { Expr, ExprOf } from '../check/tree.js';
import type { ArithmeticOperator } from '../operators.js';
import { ATOMIC, type CType, isScalar, isSigned, sizeOf } from '../types/types.js';
import { rawAccess } from './access.js';
import { lowerCall } from './calls.js';
import { branchOn, compare } from './conditions.js';
import type { Lowerer, MemoryPlace, Place } from './context.js';
import { assign, hiddenWord, inMemory, load, placeOf, store, variablePlace } from './places.js';
import {
  convertScalar,
  fromBits,
  fromPredicate,
  integerRegister,
  isNonZero,
  normalize,
  registerType,
  toBits,
} from './scalars.js';

const ARITHMETIC: Readonly<Record<ArithmeticOperator, readonly [signed: Opcode, unsigned: Opcode, floating?: Opcode]>> =
  {
    '+': ['add', 'add', 'fadd'],
    '-': ['sub', 'sub', 'fsub'],
    '*': ['mul', 'mul', 'fmul'],
    '/': ['divs', 'divu', 'fdiv'],
    '%': ['rems', 'remu'],
    '&': ['and', 'and'],
    '|': ['or', 'or'],
    '^': ['xor', 'xor'],
    '<<': ['shl', 'shl'],
    '>>': ['shrs', 'shru'],
  };

function arithmetic(lw: Lowerer, operator: ArithmeticOperator, type: CType, left: Operand, right: Operand): Operand {
  const { out } = lw;
  const [signed, unsigned, floating] = ARITHMETIC[operator];
  if (type.kind === 'floating') return out.compute(required(floating, 'floating opcode'), type.format, [left, right]);
  if (type.kind === 'pointer' && right.kind === 'int')
    return out.offset(left, operator === '+' ? right.value : -right.value);
  const mayOverflow = operator === '+' || operator === '-' || operator === '*';
  const noWrap = mayOverflow && (type.kind === 'pointer' || (isSigned(type) && !lw.options.wrapv));
  const result = out.compute(isSigned(type) ? signed : unsigned, left.type, [left, right], {
    noWrap: noWrap || undefined,
  });
  return normalize(out, result, type);
}

type Link = ExprOf<'arithmetic' | 'comparison' | 'convert'>;

function isLink(expr: Expr): expr is Link {
  return expr.kind === 'arithmetic' || expr.kind === 'comparison' || (expr.kind === 'convert' && isScalar(expr.type));
}

/** `a + b + c + …` leans left, with conversions in between, and is walked in a loop. */
function lowerChain(lw: Lowerer, last: Link): Operand {
  const links: Link[] = [];
  let first: Expr = last;
  for (; isLink(first); first = first.kind === 'convert' ? first.operand : first.left) links.push(first);
  return links.reduceRight(
    (left: Operand, link) => {
      lw.out.at = link.at;
      if (link.kind === 'convert') return convertScalar(lw.out, left, link.operand.type, link.type);
      const right = lowerValue(lw, link.right);
      if (link.kind === 'comparison') return fromPredicate(lw.out, compare(lw, link, left, right));
      return arithmetic(lw, link.operator, link.type, left, right);
    },
    lowerValue(lw, first),
  );
}

function lowerNegation(lw: Lowerer, { type, operand }: ExprOf<'negate'>): Operand {
  const value = lowerValue(lw, operand);
  if (type.kind === 'floating') return lw.out.compute('fneg', type.format, [value]);
  return arithmetic(lw, '-', type, intConstant(integerRegister(type), 0), value);
}

function lowerLogical(lw: Lowerer, expr: Expr): Operand {
  const { out } = lw;
  const [ifTrue, ifFalse, done] = [out.block(), out.block(), out.block()];
  const result = out.reg('i32');
  branchOn(lw, expr, ifTrue, ifFalse);
  for (const block of [ifTrue, ifFalse]) {
    out.start(block);
    out.emit('mov', [result], [intConstant('i32', block === ifTrue ? 1 : 0)]);
    out.jump(done);
  }
  out.start(done);
  return result;
}

/** `a ? b : c ? d : …` leans right, and is walked in a loop. */
function lowerConditional(lw: Lowerer, expr: Expr, needed: boolean): Operand | undefined {
  const { out } = lw;
  const result = needed ? out.reg(isScalar(expr.type) ? registerType(expr.type) : out.word) : undefined;
  const done = out.block();
  const choose = (arm: Expr): void => {
    if (result) out.emit('mov', [result], [lowerValue(lw, arm)]);
    else lowerEffect(lw, arm);
    out.jump(done);
  };
  let rest = expr;
  for (; rest.kind === 'conditional'; rest = rest.ifFalse) {
    const [ifTrue, ifFalse] = [out.block(), out.block()];
    branchOn(lw, rest.test, ifTrue, ifFalse);
    out.start(ifTrue);
    choose(rest.ifTrue);
    out.start(ifFalse);
  }
  choose(rest);
  out.start(done);
  return result;
}

function lowerAssignment(lw: Lowerer, { target, value }: ExprOf<'assign'>, needed: boolean): Operand | undefined {
  let place: Place | undefined;
  const scalar = assign(lw, () => (place = placeOf(lw, target)), value);
  return scalar ?? (needed && place ? load(lw, place) : undefined);
}

/** Retries a compare-and-exchange until nothing has changed the object in between. */
function updateAtomically(lw: Lowerer, { type, address }: MemoryPlace, expr: ExprOf<'update'>): Operand {
  const { out } = lw;
  const memory = rawAccess(lw, sizeOf(type), true);
  const [retry, done] = [out.block(), out.block()];
  out.start(retry);
  const bits = out.compute('load', integerRegister(type), [address], { memory });
  const old = fromBits(out, bits, type);
  lw.bound.set(expr.old, old);
  const value = lowerValue(lw, expr.value);
  const found = out.compute('cmpxchg', bits.type, [address, bits, toBits(out, value, type)], { memory });
  out.branch(out.compute('eq', 'pred', [found, bits]), done, retry);
  out.start(done);
  return expr.postfix ? old : value;
}

function lowerUpdate(lw: Lowerer, expr: ExprOf<'update'>, needed: boolean): Operand {
  const place = placeOf(lw, expr.target);
  if (place.kind === 'memory' && place.type.qualifiers & ATOMIC) return updateAtomically(lw, place, expr);
  const current = load(lw, place);
  const old =
    needed && expr.postfix && place.kind === 'register' ? lw.out.compute('mov', current.type, [current]) : current;
  lw.bound.set(expr.old, old);
  const value = lowerValue(lw, expr.value);
  store(lw, place, value);
  return expr.postfix ? old : value;
}

function lowerOperation(lw: Lowerer, { opcode, type, args, memory }: ExprOf<'operation'>): Operand | undefined {
  const { out } = lw;
  const srcs = args.map(lw.value);
  if (opcode === 'funordered') return fromPredicate(out, out.compute(opcode, 'pred', srcs));
  const dest = isScalar(type) ? out.reg(registerType(type)) : undefined;
  out.emit(opcode, dest ? [dest] : [], srcs, { memory });
  return dest;
}

function lowerArrayLength(lw: Lowerer, { length, value }: ExprOf<'arrayLength'>): Operand | undefined {
  return value ? assign(lw, () => hiddenWord(lw, length), value) : load(lw, hiddenWord(lw, length));
}

/** Gives nothing for `void`, and may give nothing where the value is not `needed`. */
function lowerNode(lw: Lowerer, expr: Expr, needed: boolean): Operand | undefined {
  const { out } = lw;
  switch (expr.kind) {
    case 'integer':
      return intConstant(integerRegister(expr.type), expr.value);
    case 'float':
      return expr.type.kind === 'floating' ? floatConstant(expr.type.format, expr.value) : undefined;
    case 'load':
      return load(lw, placeOf(lw, expr.operand));
    case 'address':
      return inMemory(placeOf(lw, expr.operand)).address;
    case 'convert':
      if (needed && isScalar(expr.type)) return lowerChain(lw, expr);
      return lower(lw, expr.operand, needed);
    case 'arithmetic':
    case 'comparison':
      return lowerChain(lw, expr);
    case 'negate':
      return lowerNegation(lw, expr);
    case 'complement':
      return normalize(out, out.withConstant('xor', lowerValue(lw, expr.operand), -1), expr.type);
    case 'not':
      return fromPredicate(out, isNonZero(out, lowerValue(lw, expr.operand), expr.operand.type, true));
    case 'logical':
      return lowerLogical(lw, expr);
    case 'conditional':
      return lowerConditional(lw, expr, needed);
    case 'assign':
      return lowerAssignment(lw, expr, needed);
    case 'update':
      return lowerUpdate(lw, expr, needed);
    case 'let':
      lw.bound.set(expr.name, lowerValue(lw, expr.value));
      return lower(lw, expr.body, needed);
    case 'bound':
      return lw.bound.get(expr);
    case 'sequence':
      for (const item of expr.items.slice(0, -1)) lowerEffect(lw, item);
      return lower(lw, expr.items[expr.items.length - 1], needed);
    case 'call':
      return lowerCall(lw, expr, needed);
    case 'statements':
      lw.statement(expr.body);
      return needed && expr.result ? load(lw, variablePlace(lw, expr.result)) : undefined;
    case 'operation':
      return lowerOperation(lw, expr);
    case 'expect':
      return lower(lw, expr.operand, needed);
    case 'arrayLength':
      return lowerArrayLength(lw, expr);
    case 'variable':
    case 'function':
    case 'dereference':
    case 'member':
    case 'compoundLiteral':
      throw new InternalError(`an lvalue (${expr.kind}) is used as a value`);
  }
}

function lower(lw: Lowerer, expr: Expr, needed: boolean): Operand | undefined {
  const outer = lw.out.at;
  lw.out.at = expr.at;
  const result = lowerNode(lw, expr, needed);
  lw.out.at = outer;
  return result;
}

export function lowerValue(lw: Lowerer, expr: Expr): Operand {
  return required(lower(lw, expr, true), 'value of an expression');
}

export function lowerEffect(lw: Lowerer, expr: Expr): void {
  lower(lw, expr, false);
}
