/** Builtins that steer the compiler or reach the machine. */
import { INT, VOID } from '../../types/standard-types.js';
import type { CType } from '../../types/types.js';
import { bind, convert, integer, operation, sequence, truthOf } from '../build.js';
import type { Expr } from '../tree.js';
import { checkConstant } from '../values.js';
import { asArgument, type Builtin, type BuiltinTable, requireCount, valuesOf } from './builtin.js';

const expect: Builtin = (cx, at, args) => {
  const [value, expected] = valuesOf(cx, at, args, 2, 3).map((one) => asArgument(cx, at, one, cx.types.long));
  const likely = truthOf(expected);
  if (likely === undefined) return bind(value, (result) => sequence([expected], result));
  return value.kind === 'integer' ? value : { kind: 'expect', type: value.type, at, operand: value, likely };
};

function isConstant(value: Expr): boolean {
  if (value.kind === 'address') return value.operand.kind === 'variable' && value.operand.variable.isLiteral === true;
  return truthOf(value) !== undefined;
}

/** GCC's numbers. */
function typeClass(type: CType): number {
  if (type.kind === 'record') return type.definition.kind === 'struct' ? 12 : 13;
  return type.kind === 'floating' ? 8 : type.kind === 'integer' ? 1 : type.kind === 'void' ? 0 : 5;
}

export const GENERAL_BUILTINS: BuiltinTable = Object.entries<Builtin>({
  __builtin_expect: expect,
  __builtin_expect_with_probability: expect,
  __builtin_constant_p: (cx, at, args) => integer(at, INT, isConstant(valuesOf(cx, at, args, 1)[0])),
  __builtin_classify_type: (cx, at, args) => integer(at, INT, typeClass(valuesOf(cx, at, args, 1)[0].type)),
  __builtin_choose_expr: (cx, at, args) => {
    requireCount(at, args, 3);
    return cx.expression(args[checkConstant(cx, args[0], 'the condition') === 0n ? 2 : 1]);
  },
  __builtin_object_size: (cx, at, args) => {
    valuesOf(cx, at, args, 2);
    return integer(at, cx.types.size, checkConstant(cx, args[1], 'the kind of size') & 2n ? 0 : -1);
  },
  __builtin_assume_aligned: (cx, at, args) => {
    const [pointer, ...rest] = valuesOf(cx, at, args, 2, 3);
    return sequence(rest, asArgument(cx, at, pointer, cx.types.voidPointer));
  },
  __builtin_prefetch: (cx, at, args) => {
    const [pointer] = valuesOf(cx, at, args, 1, 3);
    return operation(at, 'prefetch', VOID, [asArgument(cx, at, pointer, cx.types.voidPointer)]);
  },
  __builtin_trap: (cx, at, args) => operation(at, 'trap', VOID, valuesOf(cx, at, args, 0)),
  __builtin_unreachable: (cx, at, args) => operation(at, 'unreachable', VOID, valuesOf(cx, at, args, 0)),
  __builtin_syscall: (cx, at, args) => {
    const { long } = cx.types;
    const values = valuesOf(cx, at, args, 5).map((one) => (one.type.kind === 'pointer' ? convert(one, long) : one));
    return operation(
      at,
      'syscall',
      long,
      values.map((one) => asArgument(cx, at, one, long)),
    );
  },
});
