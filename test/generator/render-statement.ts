/** The statements of a loop's body as lines of C. */
import type { Block, CType, ScalarNumber, Statement } from './model.js';
import { renderCondition, renderExpression, renderInteger } from './render-expression.js';
import { indent, type Scope, useWalker } from './scope.js';
import { anyOf, asInteger, convert, literal, operate, type Value } from './values.js';

type Of<Kind extends Statement['kind']> = Extract<Statement, { kind: Kind }>;

const MOST_REPEATS = 3;
/** A call reaches this many elements past its subscript. */
export const CALL_REACH = 3;

function assignment(target: Value, value: Value): string {
  return `${target.text} = ${convert(value, target.type).text};`;
}

function renderRotate(scope: Scope, { length, value }: Of<'rotate'>): string[] {
  const numbers: ScalarNumber[] = [0, 1, 2, 3];
  const scalars = numbers.slice(0, length).map((scalar) => renderExpression(scope, { kind: 'scalar', scalar }));
  const incoming = value ? renderExpression(scope, value) : scalars[0];
  const sources = [...scalars.slice(1), { ...incoming, text: 'held' }];
  const copies = scalars.map((scalar, place) => assignment(scalar, sources[place]));
  return ['{', ...indent([`${incoming.type} held = ${incoming.text};`, ...copies]), '}'];
}

/** The callee reads through one pointer on both sides of a store through the other. */
function restrictCallee(name: string, type: CType, inline: boolean): string {
  const [to, from] = [anyOf(type, '*to'), anyOf(type, '*from')];
  return [
    `static ${inline ? 'inline' : '__attribute__((noinline))'} void ${name}(${type} *restrict to, ${type} *restrict from) {`,
    `  ${assignment(to, operate('+', from, literal(3n), false))}`,
    `  ${assignment(from, operate('-', literal(1n), from, false))}`,
    '}',
  ].join('\n');
}

function renderCall(scope: Scope, { element, distance, inline }: Of<'call'>): string[] {
  const { text, type } = renderExpression(scope, element);
  const name = `${inline ? 'inlined' : 'called'}_${type}`;
  scope.usage.helpers.add(restrictCallee(name, type, inline));
  const pair = [`&${text}`, `&${text} + ${Math.abs(distance)}`];
  return [`${name}(${(distance > 0 ? pair : pair.toReversed()).join(', ')});`];
}

function renderExit(scope: Scope, { how, condition }: Of<'exit'>): string[] {
  const test = `if (${renderCondition(scope, condition)})`;
  if (how === 'return') {
    const scalar = asInteger(renderExpression(scope, { kind: 'scalar', scalar: 0 }));
    return [`${test} return mix(${scope.index.value.text}, ${scalar.text});`];
  }
  if (how === 'goto') scope.usage.jumps = true;
  return [`${test} ${how === 'goto' ? 'goto left' : how};`];
}

function renderSwitch(scope: Scope, { value, cases }: Of<'switch'>): string[] {
  const arms = cases.flatMap(({ body, fallsThrough }, number) => [
    number === 2 ? 'default:;' : `case ${number}:;`,
    ...renderBlock(scope, body),
    ...(fallsThrough ? [] : ['  break;']),
  ]);
  return [`switch (${renderInteger(scope, value)} & ${cases.length > 3 ? 7 : 3}) {`, ...arms, '}'];
}

function renderRepeat(scope: Scope, { count, body }: Of<'repeat'>): string[] {
  const counter = `k${scope.repeats}`;
  return [
    `for (int ${counter} = 0; ${counter} < (${renderInteger(scope, count)} & ${MOST_REPEATS}); ${counter}++) {`,
    ...renderBlock({ ...scope, repeats: scope.repeats + 1 }, body),
    '}',
  ];
}

function renderStatement(scope: Scope, statement: Statement): string[] {
  switch (statement.kind) {
    case 'assign':
      return [assignment(renderExpression(scope, statement.target), renderExpression(scope, statement.value))];
    case 'update': {
      const [target, value] = [renderExpression(scope, statement.target), renderExpression(scope, statement.value)];
      return [assignment(target, operate(statement.operator, target, value, scope.contract))];
    }
    case 'accumulate':
      scope.usage.accumulates = true;
      return [`total += ${convert(renderExpression(scope, statement.value), 'int16_t').text};`];
    case 'rotate':
      return renderRotate(scope, statement);
    case 'step': {
      const distance = Math.abs(statement.by) * MOST_REPEATS ** scope.repeats;
      useWalker(scope, statement.stream)[statement.by < 0 ? 'down' : 'up'] += distance;
      return [`w${statement.stream} += ${statement.by};`];
    }
    case 'call':
      return renderCall(scope, statement);
    case 'exit':
      return renderExit(scope, statement);
    case 'if': {
      const otherwise = statement.no.length > 0 ? ['} else {', ...renderBlock(scope, statement.no)] : [];
      return [
        `if (${renderCondition(scope, statement.condition)}) {`,
        ...renderBlock(scope, statement.yes),
        ...otherwise,
        '}',
      ];
    }
    case 'switch':
      return renderSwitch(scope, statement);
    case 'repeat':
      return renderRepeat(scope, statement);
  }
}

export function renderBlock(scope: Scope, block: Block): string[] {
  return indent(block.flatMap((statement) => renderStatement(scope, statement)));
}
