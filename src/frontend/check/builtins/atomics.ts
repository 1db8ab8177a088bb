/** GCC's `__sync` and `__atomic` builtins. Every memory order is taken as sequentially consistent. */
import type { Opcode } from '../../../lcode/opcodes.js';
import type { ArithmeticOperator } from '../../operators.js';
import type { Token } from '../../preprocess/token.js';
import { fail, unsupported } from '../../report.js';
import type { Expression } from '../../syntax/ast.js';
import { describe } from '../../types/describe.js';
import { BOOL, INT, UNSIGNED_CHAR, VOID } from '../../types/standard-types.js';
import { ATOMIC, type CType, type IntegerType, isScalar, qualified, sizeOf, unqualified } from '../../types/types.js';
import {
  arithmetic,
  assign,
  bind,
  comparison,
  complement,
  conditional,
  convert,
  integer,
  load,
  negate,
  operation,
  sequence,
  update,
} from '../build.js';
import type { Checker } from '../context.js';
import type { Expr } from '../tree.js';
import { dereference, promote, requireScalar } from '../values.js';
import { type Builtin, type BuiltinTable, valuesOf } from './builtin.js';

/** The object that a builtin works on, seen as an unsigned integer of its size. */
class Cell {
  readonly type: CType;
  readonly bits: IntegerType;

  constructor(
    private readonly cx: Checker,
    readonly at: Token,
    readonly pointer: Expr,
  ) {
    this.type = unqualified(dereference(at, pointer).type);
    if (![1, 2, 4, 8].includes(sizeOf(this.type))) unsupported(at, `an atomic operation on ${describe(this.type)}`);
    this.bits = cx.types.integerOfSize(sizeOf(this.type), false);
  }

  /** An object of the cell's size, as bits. */
  view(pointer: Expr, qualifiers = 0): Expr {
    if (pointer.type.kind !== 'pointer') fail(pointer.at, `'${this.at.image}' needs a pointer here`);
    const target = qualified({ ...this.bits, mayAlias: true }, qualifiers);
    return dereference(this.at, convert(pointer, this.cx.types.pointerTo(target)));
  }

  get object(): Expr {
    return this.view(this.pointer, ATOMIC);
  }

  toBits(value: Expr): Expr {
    return convert(convert(requireScalar(value), this.integral()), this.bits);
  }

  fromBits(value: Expr): Expr {
    return convert(convert(value, this.bits), this.integral());
  }

  /** Gives the old bits. */
  apply(opcode: Opcode, ...operands: Expr[]): Expr {
    return operation(this.at, opcode, this.bits, [this.pointer, ...operands], { size: this.bits.size, volatile: true });
  }

  private integral(): CType {
    if (isScalar(this.type) && this.type.kind !== 'floating') return this.type;
    return fail(this.at, `'${this.at.image}' works on integers and pointers, not ${describe(this.type)}`);
  }
}

/** `count` operands follow the pointer; any further arguments are memory orders. */
function onCell(count: number, expand: (cell: Cell, operands: Expr[], cx: Checker) => Expr): Builtin {
  return (cx: Checker, at: Token, args: readonly Expression[]) => {
    const [pointer, ...rest] = valuesOf(cx, at, args, count + 1, count + 4);
    const orders = rest.slice(count).filter((order) => order.kind !== 'integer');
    return sequence(orders, expand(new Cell(cx, at, pointer), rest, cx));
  };
}

function readModifyWrite(operator: ArithmeticOperator | 'nand', givesOld: boolean): Builtin {
  return onCell(1, (cell, [value], cx) =>
    bind(promote(cx, cell.toBits(value)), (operand) => {
      const { at } = cell;
      const combine = (old: Expr): Expr => {
        const result = arithmetic(at, operator === 'nand' ? '&' : operator, promote(cx, old), operand);
        return operator === 'nand' ? complement(at, result) : result;
      };
      if (operator !== '+' && operator !== '-') return cell.fromBits(update(at, cell.object, givesOld, combine));
      const old = cell.apply('fetchadd', convert(operator === '+' ? operand : negate(at, operand), cell.bits));
      return cell.fromBits(givesOld ? old : combine(old));
    }),
  );
}

/** On failure, writes what was found to where the expected value came from. */
function compareExchange(cell: Cell, expectedPointer: Expr, desired: Expr): Expr {
  const { at } = cell;
  const swap = (place: Expr, expected: Expr): Expr =>
    bind(cell.apply('cmpxchg', expected, desired), (found) => {
      const failed = sequence([assign(at, place, found)], integer(at, BOOL, 0));
      return conditional(at, comparison(at, '==', found, expected), integer(at, BOOL, 1), failed);
    });
  return bind(expectedPointer, (pointer) =>
    bind(load(cell.view(pointer)), (expected) => swap(cell.view(pointer), expected)),
  );
}

function write(target: Expr, value: Expr): Expr {
  return convert(assign(target.at, target, value), VOID);
}

function onByte(expand: (cell: Cell) => Expr): Builtin {
  return (cx, at, args) => {
    const pointer = requireScalar(valuesOf(cx, at, args, 2)[0]);
    return expand(new Cell(cx, at, convert(pointer, cx.types.pointerTo(UNSIGNED_CHAR))));
  };
}

const fence: Builtin = (cx, at, args) => sequence(valuesOf(cx, at, args, 0, 1), operation(at, 'fence', VOID, []));
const exchange = onCell(1, (cell, [value]) => cell.fromBits(cell.apply('xchg', cell.toBits(value))));
const clear = (cell: Cell): Expr => write(cell.object, integer(cell.at, cell.bits, 0));

const isLockFree: Builtin = (cx, at, args) => {
  const size = convert(requireScalar(valuesOf(cx, at, args, 2)[0]), INT);
  return integer(at, BOOL, size.kind === 'integer' && [1n, 2n, 4n, 8n].includes(size.value));
};

const OPERATORS = { add: '+', sub: '-', and: '&', or: '|', xor: '^', nand: 'nand' } as const;

export const ATOMIC_BUILTINS: BuiltinTable = [
  ...Object.entries(OPERATORS).flatMap(
    ([name, operator]): BuiltinTable => [
      [`__sync_fetch_and_${name}`, readModifyWrite(operator, true)],
      [`__sync_${name}_and_fetch`, readModifyWrite(operator, false)],
      [`__atomic_fetch_${name}`, readModifyWrite(operator, true)],
      [`__atomic_${name}_fetch`, readModifyWrite(operator, false)],
    ],
  ),
  ...Object.entries<Builtin>({
    __sync_val_compare_and_swap: onCell(2, (cell, [expected, desired]) =>
      cell.fromBits(cell.apply('cmpxchg', cell.toBits(expected), cell.toBits(desired))),
    ),
    __sync_bool_compare_and_swap: onCell(2, (cell, [expected, desired]) =>
      bind(cell.toBits(expected), (bits) =>
        convert(comparison(cell.at, '==', cell.apply('cmpxchg', bits, cell.toBits(desired)), bits), BOOL),
      ),
    ),
    __sync_lock_test_and_set: exchange,
    __sync_lock_release: onCell(0, clear),
    __sync_synchronize: fence,
    __atomic_load_n: onCell(0, (cell) => cell.fromBits(load(cell.object))),
    __atomic_load: onCell(1, (cell, [result]) => write(cell.view(result), load(cell.object))),
    __atomic_store_n: onCell(1, (cell, [value]) => write(cell.object, cell.toBits(value))),
    __atomic_store: onCell(1, (cell, [source]) => write(cell.object, load(cell.view(source)))),
    __atomic_exchange_n: exchange,
    __atomic_exchange: onCell(2, (cell, [source, result]) =>
      write(cell.view(result), cell.apply('xchg', load(cell.view(source)))),
    ),
    __atomic_compare_exchange_n: onCell(2, (cell, [expected, desired]) =>
      compareExchange(cell, expected, cell.toBits(desired)),
    ),
    __atomic_compare_exchange: onCell(2, (cell, [expected, desired]) =>
      compareExchange(cell, expected, load(cell.view(desired))),
    ),
    __atomic_test_and_set: onByte((cell) => convert(cell.apply('xchg', integer(cell.at, cell.bits, 1)), BOOL)),
    __atomic_clear: onByte(clear),
    __atomic_thread_fence: fence,
    __atomic_signal_fence: (cx, at, args) => sequence(valuesOf(cx, at, args, 1), operation(at, 'barrier', VOID, [])),
    __atomic_always_lock_free: isLockFree,
    __atomic_is_lock_free: isLockFree,
  }),
];
