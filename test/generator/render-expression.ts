/** Expressions and conditions as C. None has a side effect, so the order of evaluation does not matter. */
import { type Condition, type Element, type Expression, MOST_OUTER_TRIPS, type Subscript } from './model.js';
import { type Scope, useScalar, useStream, useWalker } from './scope.js';
import { anyOf, asInteger, choose, convert, literal, operate, type Value } from './values.js';

const times = (factor: number, text: string): string => (factor === 1 ? text : `${factor} * ${text}`);

function reach({ usage }: Scope, subscript: number): void {
  usage.greatestSubscript = Math.max(usage.greatestSubscript, subscript);
}

function affineSubscript(scope: Scope, subscript: Extract<Subscript, { kind: 'affine' }>): string {
  const { stride, offset, fromTripCount } = subscript;
  const { value, bound, greatest } = scope.index;
  const outerStride = scope.kernel.nested ? subscript.outerStride : 0;
  reach(scope, Math.abs(stride) * greatest + outerStride * MOST_OUTER_TRIPS + offset);
  const terms = [
    stride > 0 && times(stride, value.text),
    stride < 0 && times(-stride, `(${fromTripCount ? bound : greatest} - ${value.text})`),
    outerStride > 0 && times(outerStride, 'j'),
    offset > 0 && `${offset}`,
  ];
  return terms.filter(Boolean).join(' + ') || '0';
}

function renderElement(scope: Scope, { stream, subscript }: Element): string {
  switch (subscript.kind) {
    case 'affine':
      return `${useStream(scope, stream)}[${affineSubscript(scope, subscript)}]`;
    case 'indirect':
      reach(scope, subscript.mask);
      return `${useStream(scope, stream)}[${renderInteger(scope, subscript.index)} & ${subscript.mask}]`;
    case 'walker':
      useWalker(scope, stream);
      reach(scope, subscript.offset);
      return `w${stream}[${subscript.offset}]`;
  }
}

export function renderExpression(scope: Scope, expression: Expression): Value {
  const render = (operand: Expression): Value => renderExpression(scope, operand);
  switch (expression.kind) {
    case 'constant':
      return literal(expression.value);
    case 'index':
      return scope.index.value;
    case 'item':
      return scope.item;
    case 'scalar':
      return anyOf(scope.kernel.scalars[expression.scalar].type, useScalar(scope, expression.scalar));
    case 'element':
      return anyOf(scope.streams[expression.stream].type, renderElement(scope, expression));
    case 'binary':
      return operate(expression.operator, render(expression.left), render(expression.right), scope.contract);
    case 'cast':
      return convert(render(expression.operand), expression.type);
    case 'truth':
      return { text: `(${renderCondition(scope, expression.condition)})`, type: 'int32_t', bits: 0 };
    case 'select':
      return choose(renderCondition(scope, expression.condition), render(expression.yes), render(expression.no));
  }
}

export function renderInteger(scope: Scope, expression: Expression): string {
  return asInteger(renderExpression(scope, expression)).text;
}

export function renderCondition(scope: Scope, condition: Condition): string {
  switch (condition.kind) {
    case 'compare': {
      const [left, right] = [renderExpression(scope, condition.left), renderExpression(scope, condition.right)];
      return `${left.text} ${condition.comparison} ${right.text}`;
    }
    case 'rare':
      return `(${renderInteger(scope, condition.operand)} & ${condition.mask}) == ${condition.mask - 2}`;
    case 'not':
      return `!(${renderCondition(scope, condition.operand)})`;
    case 'logical':
      return `(${renderCondition(scope, condition.left)} ${condition.operator} ${renderCondition(scope, condition.right)})`;
  }
}
