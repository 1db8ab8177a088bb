/** Library functions whose calls become operations. */
import { squareRoot } from '../../../support/exact-float.js';
import type { Token } from '../../preprocess/token.js';
import { VOID } from '../../types/standard-types.js';
import { accessAlignOf, sizeOf } from '../../types/types.js';
import { arithmetic, bind, convert, float, integer, operation, sequence, withConstant } from '../build.js';
import { type Checker, currentFunction } from '../context.js';
import type { Expr } from '../tree.js';
import { absolute, copySign } from './floats.js';

/** A block operation is left to the library past this many aligned pieces. */
const MOST_PIECES = 16;

/** Programs pass misaligned pointers to `memcpy` on purpose, so only a named object's alignment is trusted. */
function knownAlign(pointer: Expr): number {
  if (pointer.kind === 'convert' && pointer.operand.type.kind === 'pointer') return knownAlign(pointer.operand);
  if (pointer.kind !== 'address') return 1;
  let whole = pointer.operand;
  while (whole.kind === 'member') whole = whole.base;
  return whole.kind === 'variable' ? accessAlignOf(pointer.operand.type) : 1;
}

function blockOperation(at: Token, opcode: 'copyblock' | 'clearblock', pointers: Expr[], size: Expr): Expr | undefined {
  const align = Math.min(8, ...pointers.map(knownAlign));
  if (size.kind !== 'integer' || size.value === 0n || size.value > MOST_PIECES * align) return undefined;
  const memory = { size: Number(size.value), align };
  return bind(pointers[0], (target) =>
    sequence([operation(at, opcode, VOID, [target, ...pointers.slice(1)], memory)], target),
  );
}

function integerAbsolute(cx: Checker, at: Token, value: Expr): Expr {
  const size = sizeOf(value.type);
  const unsigned = cx.types.integerOfSize(size, false);
  return bind(value, (x) =>
    bind(convert(withConstant('>>', x, size * 8 - 1), unsigned), (sign) =>
      convert(arithmetic(at, '-', arithmetic(at, '^', convert(x, unsigned), sign), sign), x.type),
    ),
  );
}

function allocate(cx: Checker, at: Token, size: Expr): Expr {
  for (let scope = currentFunction(cx, at, "'alloca'").stackScope; scope; scope = scope.parent) scope.keepsStack = true;
  return operation(at, 'alloca', cx.types.voidPointer, [size]);
}

function root(at: Token, value: Expr): Expr {
  const { type } = value;
  if (value.kind === 'float' && type.kind === 'floating') return float(at, type, squareRoot(value.value));
  return operation(at, 'fsqrt', type, [value]);
}

function literalLength(cx: Checker, at: Token, pointer: Expr): Expr | undefined {
  const address = pointer.kind === 'convert' ? pointer.operand : pointer;
  const variable =
    address.kind === 'address' && address.operand.kind === 'variable' ? address.operand.variable : undefined;
  return variable?.isLiteral && variable.image
    ? integer(at, cx.types.size, variable.image.bytes.indexOf(0))
    : undefined;
}

/** The arguments have the types of the function's prototype. */
export function inlineLibraryCall(cx: Checker, at: Token, name: string, args: readonly Expr[]): Expr | undefined {
  const [first, second, third] = args;
  if (/^sqrt[fl]?$/.test(name)) return root(at, first);
  if (/^fabs[fl]?$/.test(name)) return absolute(first);
  if (/^fma[fl]?$/.test(name)) return operation(at, 'fma', first.type, args);
  if (/^copysign[fl]?$/.test(name)) return copySign(first, second);
  if (/^l{0,2}abs$/.test(name)) return integerAbsolute(cx, at, first);
  if (name === 'alloca') return allocate(cx, at, first);
  if (name === 'strlen') return literalLength(cx, at, first);
  if (name === 'memcpy') return blockOperation(at, 'copyblock', [first, second], third);
  const clears = name === 'memset' && second.kind === 'integer' && second.value === 0n;
  return clears ? blockOperation(at, 'clearblock', [first], third) : undefined;
}
