/** WebAssembly as immutable trees: `x.set(y.add(1))`. A tree that is used twice is evaluated twice. */

export type ValueType = 'i32' | 'i64' | 'f64';
export type Code = Node | undefined | readonly Code[];
/** A plain number takes the type of its context, and an i32 is zero-extended where an i64 is wanted. */
export type Operand = Value | number | bigint;

export const OPCODES = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  drop: 0x1a,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  firstAccess: 0x28,
  lastAccess: 0x3e,
  i32Const: 0x41,
  i64Const: 0x42,
} as const;

export interface Signature {
  readonly params: readonly ValueType[];
  readonly result?: ValueType;
}

export interface FunctionBody {
  /** The parameters come first. */
  readonly locals: readonly ValueType[];
  readonly code: Code;
}

/** A function that is built when something first needs it. */
export interface Routine extends Signature {
  define(): FunctionBody;
}

/** Its operands are encoded first, then the opcode and its immediate; a block encloses its operands instead. */
export class Node {
  constructor(
    readonly opcode: number,
    readonly first?: Code,
    readonly second?: Code,
    readonly third?: Code,
    readonly immediate?: number | bigint | Label | Signature,
  ) {}
}

/** The i64 form of an operation is this far after its i32 form. */
const ARITHMETIC_STRIDE = 0x12;
const COMPARISON_STRIDE = 0x0b;

export class Value extends Node {
  constructor(
    readonly type: ValueType,
    opcode: number,
    first?: Code,
    second?: Code,
    immediate?: number | bigint | Signature,
    third?: Code,
  ) {
    super(opcode, first, second, third, immediate);
  }

  /** Whether this is the constant 0. */
  get isNothing(): boolean {
    return this.immediate === 0 && (this.opcode === OPCODES.i32Const || this.opcode === OPCODES.i64Const);
  }

  private arithmetic(opcode: number, other?: Operand): Value {
    const second = other === undefined ? undefined : coerce(this.type, other);
    return new Value(this.type, this.type === 'i32' ? opcode : opcode + ARITHMETIC_STRIDE, this, second);
  }

  private unlessNothing(opcode: number, other: Operand): Value {
    return other === 0 || (other instanceof Value && other.isNothing) ? this : this.arithmetic(opcode, other);
  }

  private comparison(opcode: number, other?: Operand): Value {
    const second = other === undefined ? undefined : coerce(this.type, other);
    return new Value('i32', this.type === 'i32' ? opcode : opcode + COMPARISON_STRIDE, this, second);
  }

  add(other: Operand): Value {
    return this.isNothing ? coerce(this.type, other) : this.unlessNothing(0x6a, other);
  }
  sub(other: Operand): Value {
    return this.unlessNothing(0x6b, other);
  }
  mul(other: Operand): Value {
    return this.arithmetic(0x6c, other);
  }
  divS(other: Operand): Value {
    return this.arithmetic(0x6d, other);
  }
  divU(other: Operand): Value {
    return this.arithmetic(0x6e, other);
  }
  remU(other: Operand): Value {
    return this.arithmetic(0x70, other);
  }
  and(other: Operand): Value {
    return this.arithmetic(0x71, other);
  }
  or(other: Operand): Value {
    return this.isNothing ? coerce(this.type, other) : this.unlessNothing(0x72, other);
  }
  xor(other: Operand): Value {
    return this.unlessNothing(0x73, other);
  }
  not(): Value {
    return this.xor(-1);
  }
  /** Shift counts are taken modulo the width. */
  shl(other: Operand): Value {
    return this.unlessNothing(0x74, other);
  }
  shrS(other: Operand): Value {
    return this.unlessNothing(0x75, other);
  }
  shrU(other: Operand): Value {
    return this.unlessNothing(0x76, other);
  }
  leadingZeros(): Value {
    return this.arithmetic(0x67);
  }
  trailingZeros(): Value {
    return this.arithmetic(0x68);
  }
  countOnes(): Value {
    return this.arithmetic(0x69);
  }
  isZero(): Value {
    return this.comparison(0x45);
  }
  eq(other: Operand): Value {
    return this.comparison(0x46, other);
  }
  ne(other: Operand): Value {
    return this.comparison(0x47, other);
  }
  ltS(other: Operand): Value {
    return this.comparison(0x48, other);
  }
  ltU(other: Operand): Value {
    return this.comparison(0x49, other);
  }
  gtS(other: Operand): Value {
    return this.comparison(0x4a, other);
  }
  gtU(other: Operand): Value {
    return this.comparison(0x4b, other);
  }
  leS(other: Operand): Value {
    return this.comparison(0x4c, other);
  }
  leU(other: Operand): Value {
    return this.comparison(0x4d, other);
  }
  geS(other: Operand): Value {
    return this.comparison(0x4e, other);
  }
  geU(other: Operand): Value {
    return this.comparison(0x4f, other);
  }
  wide(): Value {
    return this.type === 'i64' ? this : new Value('i64', 0xad, this);
  }
  /** An i32 as an i64 with the same sign. */
  signExtended(): Value {
    return new Value('i64', 0xac, this);
  }
  narrow(): Value {
    return this.type === 'i32' ? this : new Value('i32', 0xa7, this);
  }

  /** `length` bits from bit `position` up, zero-extended. */
  bits(position: number, length: number): Value {
    const shifted = this.shrU(position);
    if (position + length >= (this.type === 'i32' ? 32 : 64)) return shifted;
    return shifted.and(length < 31 ? (1 << length) - 1 : (1n << BigInt(length)) - 1n);
  }

  /** The same of an i64, sign-extended. */
  signedBits(position: number, length: number): Value {
    const kept = Math.min(length, 64 - position);
    return this.shl(64 - position - kept).shrS(64 - kept);
  }
}

export function constant(type: ValueType, value: number | bigint): Value {
  const opcode = type === 'i32' ? OPCODES.i32Const : OPCODES.i64Const;
  if (typeof value === 'number' && (value | 0) === value) return new Value(type, opcode, undefined, undefined, value);
  const exact = BigInt.asIntN(type === 'i32' ? 32 : 64, BigInt(value));
  const isSmall = exact >= -0x8000_0000n && exact <= 0x7fff_ffffn;
  return new Value(type, opcode, undefined, undefined, isSmall ? Number(exact) : exact);
}

export const i32 = (value: number): Value => constant('i32', value);
export const i64 = (value: number | bigint): Value => constant('i64', value);
export const FALSE = i32(0);
export const TRUE = i32(1);

export function coerce(type: ValueType, operand: Operand): Value {
  if (typeof operand !== 'object') return constant(type, operand);
  return type === 'i64' ? operand.wide() : operand;
}

/** The floor of the square root of an i32. */
export function squareRoot(value: Value): Value {
  const [convertUnsigned, root, truncateUnsigned] = [0xb8, 0x9f, 0xab];
  return new Value('i32', truncateUnsigned, new Value('f64', root, new Value('f64', convertUnsigned, value)));
}

/** Evaluates both alternatives. */
export function select(condition: Value, ifTrue: Value, ifFalse: Operand): Value {
  const other = coerce(ifTrue.type, ifFalse);
  return condition.isNothing ? other : new Value(ifTrue.type, OPCODES.select, ifTrue, other, undefined, condition);
}

export class Local extends Value {
  constructor(type: ValueType, index: number) {
    super(type, OPCODES.localGet, undefined, undefined, index);
  }

  set(value: Operand): Node {
    return new Node(OPCODES.localSet, coerce(this.type, value), undefined, undefined, this.immediate);
  }
}

/** Hands out the locals of one function. */
export class Scope {
  readonly locals: ValueType[] = [];

  local(type: ValueType): Local {
    return new Local(type, this.locals.push(type) - 1);
  }

  several(type: ValueType, count: number): Local[] {
    return Array.from({ length: count }, () => this.local(type));
  }
}

/** Narrow accesses extend with zeros. */
const ACCESSES = {
  i32: { 1: [0x2d, 0x3a], 2: [0x2f, 0x3b], 4: [0x28, 0x36], 8: [0x28, 0x36] },
  i64: { 1: [0x31, 0x3c], 2: [0x33, 0x3d], 4: [0x35, 0x3e], 8: [0x29, 0x37] },
} as const;
export type AccessSize = 1 | 2 | 4 | 8;

/** A place in memory, at `base + offset`. */
export class Cell extends Value {
  private readonly storeOpcode: number;

  constructor(
    type: 'i32' | 'i64',
    size: AccessSize,
    readonly offset: number,
    base: Value = FALSE,
  ) {
    super(type, ACCESSES[type][size][0], base, undefined, offset);
    this.storeOpcode = ACCESSES[type][size][1];
  }

  set(value: Operand): Node {
    return new Node(this.storeOpcode, this.first, coerce(this.type, value), undefined, this.offset);
  }

  increase(amount: Operand): Node {
    return this.set(this.add(amount));
  }
}

export const byteAt = (offset: number, base?: Value): Cell => new Cell('i32', 1, offset, base);
export const wordAt = (offset: number, base?: Value): Cell => new Cell('i32', 4, offset, base);
export const longAt = (offset: number, base?: Value): Cell => new Cell('i64', 8, offset, base);

/** Jumping to a block's label leaves it; jumping to a loop's repeats it. */
export class Label {
  jump(): Node {
    return new Node(OPCODES.br, undefined, undefined, undefined, this);
  }

  jumpIf(condition: Value): Node {
    return new Node(OPCODES.brIf, condition, undefined, undefined, this);
  }
}

export function block(label: Label, body: Code): Node {
  return new Node(OPCODES.block, body, undefined, undefined, label);
}

export function loop(label: Label, body: Code): Node {
  return new Node(OPCODES.loop, body, undefined, undefined, label);
}

export function when(condition: Value, then: Code, otherwise?: Code): Code {
  if (condition === TRUE) return then;
  return condition.isNothing ? otherwise : new Node(OPCODES.if, condition, then, otherwise);
}

export function repeatWhile(condition: Value, body: Code): Node {
  const again = new Label();
  return loop(again, when(condition, [body, again.jump()]));
}

export const UNREACHABLE = new Node(OPCODES.unreachable);
export const discard = (value: Value): Node => new Node(OPCODES.drop, value);
export const give = (value?: Value): Node => new Node(OPCODES.return, value);

/** A call of a routine without a result is a statement. */
export function call(callee: Routine, ...args: Operand[]): Value {
  const values = args.map((arg, index) => coerce(callee.params[index], arg));
  return new Value(callee.result ?? 'i32', OPCODES.call, values, undefined, callee);
}

/** Calls an entry of the table. Its entries take nothing and give an i32. */
export function callTable(index: Value): Value {
  return new Value('i32', OPCODES.callIndirect, index);
}

export function routine(
  params: readonly ValueType[],
  result: ValueType | undefined,
  build: (scope: Scope, ...params: Local[]) => Code,
): Routine {
  const define = (): FunctionBody => {
    const scope = new Scope();
    const code = build(scope, ...params.map((type) => scope.local(type)));
    return { locals: scope.locals, code };
  };
  return { params, result, define };
}
