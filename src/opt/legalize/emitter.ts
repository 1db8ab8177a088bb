/** What the legalising passes share: a writer of straight-line Lcode, and the walk that replaces operations. */
import { intConstant, isFloatType, isIntType, newOp } from '../../lcode/builder.js';
import type { FloatType, Func, IntType, Op, Operand, Type } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { emit } from '../edit.js';
import { fold } from '../fold.js';

/** A plain number takes the type of the operand before it. */
export type Term = Operand | number | bigint;

const COMPARISONS: ReadonlySet<Opcode> = new Set(['eq', 'ne', 'lt', 'le', 'ltu', 'leu']);

export class Emitter {
  readonly ops: Op[] = [];

  constructor(
    readonly func: Func,
    private readonly replaced: Op,
  ) {}

  make(opcode: Opcode, type: Type, srcs: Operand[]): Operand {
    const { position } = this.replaced;
    return fold(opcode, type, srcs) ?? emit(this.func, this.ops, opcode, type, srcs, { position });
  }

  /** An integer or predicate operation whose result has the type of its first source, or a comparison. */
  apply(opcode: Opcode, a: Operand, b?: Term): Operand {
    const type = isIntType(a.type) ? a.type : 'pred';
    const srcs = b === undefined ? [a] : [a, typeof b === 'object' ? b : intConstant(type, b)];
    return this.make(opcode, COMPARISONS.has(opcode) ? 'pred' : type, srcs);
  }

  select(condition: Operand, ifTrue: Operand, ifFalse: Operand): Operand {
    return this.make('select', ifTrue.type, [condition, ifTrue, ifFalse]);
  }

  /** `value` where the condition holds, else 0. */
  flag(condition: Operand, type: IntType, value: 1 | -1 = 1): Operand {
    return this.select(condition, intConstant(type, value), intConstant(type, 0));
  }

  /** Calls a routine of the C library that has no effects. */
  call(name: string, pointer: IntType, result: IntType | FloatType, args: Operand[]): Operand {
    const callee: Operand = { kind: 'symbol', type: pointer, name, offset: 0n, isFunction: true };
    const params = args.flatMap(({ type }) => (isIntType(type) || isFloatType(type) ? type : []));
    const details = { signature: { params, result }, position: this.replaced.position };
    return emit(this.func, this.ops, 'call', result, [callee, ...args], details);
  }

  /** An expansion has no guard, so a division whose guard is false must not see its divisor. */
  safeDivisor(): Operand {
    const { guard, srcs } = this.replaced;
    return guard ? this.select(guard, srcs[1], intConstant(srcs[1].type === 'i64' ? 'i64' : 'i32', 1)) : srcs[1];
  }
}

/** Gives the value of the operation's destination, or nothing where the operation may stay. */
export type Expansion = (e: Emitter, op: Op) => Operand | undefined;

/** What an expansion makes is expanded in its turn. */
export function expandOperations(func: Func, expansion: Expansion): void {
  const expand = (op: Op): Op | Op[] => {
    const e = new Emitter(func, op);
    const value = expansion(e, op);
    return value ? [...e.ops.flatMap(expand), newOp('mov', op.dests, [value])] : op;
  };
  for (const block of func.blocks) block.ops = block.ops.flatMap(expand);
}
