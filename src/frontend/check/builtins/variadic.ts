/** `va_start`, `va_arg` and their kin, as arithmetic on a pointer that walks the arguments' slots. */
import type { Token } from '../../preprocess/token.js';
import { fail } from '../../report.js';
import type { Expression, ExpressionOf } from '../../syntax/ast.js';
import { describe } from '../../types/describe.js';
import { VOID } from '../../types/standard-types.js';
import { hasRuntimeSize, isComplete, naturalAlignOf, roundUp, sizeOf, unqualified } from '../../types/types.js';
import { assign, convert, load, operation, sequence, update, withConstant } from '../build.js';
import type { Checker } from '../context.js';
import type { Expr } from '../tree.js';
import { checkValue, dereference, isLvalue } from '../values.js';
import { asArgument, type Builtin, type BuiltinTable, requireCount, valuesOf } from './builtin.js';

function checkList(cx: Checker, at: Token, node: Expression): Expr {
  const list = cx.expression(node);
  if (!isLvalue(list) || list.type.kind !== 'pointer')
    fail(node.at, `the first argument of '${at.image}' must be a va_list`);
  return list;
}

export function checkVaArg(cx: Checker, node: ExpressionOf<'vaArg'>): Expr {
  const { at } = node;
  const list = checkList(cx, at, node.list);
  const lengths: Expr[] = [];
  const wanted = unqualified(cx.typeName(node.type, lengths));
  if (!isComplete(wanted) || wanted.kind === 'array' || hasRuntimeSize(wanted)) {
    fail(at, `no argument can have the type ${describe(wanted)}`);
  }
  const type = cx.types.promotedArgument(wanted);
  const slot = cx.types.size.size;
  const size = roundUp(sizeOf(type), slot);
  const align = size > 0 && naturalAlignOf(type) > slot ? 2 * slot : slot;
  const aligned = (pointer: Expr): Expr => {
    if (align === slot) return pointer;
    return convert(
      withConstant('&', withConstant('+', convert(pointer, cx.types.size), align - 1), -align),
      pointer.type,
    );
  };
  const start = aligned(update(at, list, true, (old) => withConstant('+', aligned(old), size)));
  const pointer = convert(start, cx.types.pointerTo({ ...type, accessAlign: align, mayAlias: true }));
  return sequence(lengths, convert(load(dereference(at, pointer)), wanted));
}

export const VARIADIC_BUILTINS: BuiltinTable = Object.entries<Builtin>({
  __builtin_va_start: (cx, at, args) => {
    requireCount(at, args, 1, 2);
    if (!cx.function?.symbol.type.variadic) fail(at, "'va_start' is used in a function without '...'");
    const list = checkList(cx, at, args[0]);
    return convert(assign(at, list, operation(at, 'vastart', list.type, [])), VOID);
  },
  __builtin_va_copy: (cx, at, args) => {
    requireCount(at, args, 2);
    const list = checkList(cx, at, args[0]);
    return convert(assign(at, list, asArgument(cx, at, checkValue(cx, args[1]), list.type)), VOID);
  },
  __builtin_va_end: (cx, at, args) => convert(valuesOf(cx, at, args, 1)[0], VOID),
});
