/** An `asm` with no instructions is a barrier that hides its operands from the optimiser. Any other is refused. */
import { stringText } from '../preprocess/literals.js';
import { fail, unsupported } from '../report.js';
import type { AsmOperand, AsmStatement } from '../syntax/ast.js';
import { VOID } from '../types/standard-types.js';
import { isScalar } from '../types/types.js';
import { assign, convert, operation, update } from './build.js';
import type { Checker } from './context.js';
import type { Expr } from './tree.js';
import { addressOf, checkValue, isBitField, isLvalue, requireModifiable, requireScalar, rvalue } from './values.js';

function launder(value: Expr): Expr {
  return operation(value.at, 'launder', value.type, [value]);
}

/** An object that is passed by its address escapes, so the barrier covers it. */
function expose(cx: Checker, object: Expr): Expr {
  return launder(addressOf(cx, object));
}

function inMemory(object: Expr, constraint: string): boolean {
  return isLvalue(object) && !isBitField(object) && (/^[=+&]*[mo]+$/.test(constraint) || object.type.kind === 'record');
}

function checkInput(cx: Checker, { constraint, value: node }: AsmOperand): Expr {
  const object = cx.expression(node);
  if (inMemory(object, stringText(constraint))) return expose(cx, object);
  const value = rvalue(cx, object);
  return isScalar(value.type) ? launder(value) : value;
}

function checkOutput(cx: Checker, output: AsmOperand, tied: AsmOperand | undefined): Expr {
  const constraint = stringText(output.constraint);
  const object = cx.expression(output.value);
  const { at } = object;
  if (!/^[=+]/.test(constraint) || !isLvalue(object))
    fail(at, "an output of 'asm' needs an lvalue and a constraint with '=' or '+'");
  if (object.kind === 'variable') object.variable.reassigned = true;
  if (tied) {
    const value = requireScalar(checkValue(cx, tied.value));
    if ((value.type.kind === 'floating') !== (requireScalar(object).type.kind === 'floating')) {
      unsupported(at, "tying an integer to a floating operand of 'asm'");
    }
    return assign(at, requireModifiable(object, at), convert(launder(value), object.type));
  }
  return inMemory(object, constraint) || !isScalar(object.type)
    ? expose(cx, object)
    : update(at, object, false, launder);
}

/** Gives the effects of the statement, in order. */
export function checkAsm(cx: Checker, { at, template, outputs, inputs }: AsmStatement): Expr[] {
  if (stringText(template).trim() !== '') unsupported(at, "'asm' with instructions in it");
  const tiedTo = outputs.map((_, index) => inputs.find(({ constraint }) => stringText(constraint) === `${index}`));
  return [
    ...inputs.filter((input) => !tiedTo.includes(input)).map((input) => checkInput(cx, input)),
    ...outputs.map((output, index) => checkOutput(cx, output, tiedTo[index])),
    operation(at, 'barrier', VOID, []),
  ];
}
