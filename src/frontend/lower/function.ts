/** Lowers one function definition. */
import { newFunction } from '../../lcode/builder.js';
import type { Func, Linkage, Operand } from '../../lcode/ir.js';
import type { FunctionBody, FunctionSymbol, Variable } from '../check/tree.js';
import type { FrontendOptions } from '../options.js';
import { positionOf } from '../preprocess/token.js';
import { INT } from '../types/standard-types.js';
import { alignOf, type CType, isScalar, naturalAlignOf } from '../types/types.js';
import { passedType, signatureOf } from './calls.js';
import type { Lowerer } from './context.js';
import { Emitter } from './emitter.js';
import { lowerEffect, lowerValue } from './expressions.js';
import { isRestricted } from './initialization.js';
import { store, variablePlace } from './places.js';
import { convertScalar, normalize, registerType } from './scalars.js';
import { lowerReturn, lowerStatement } from './statements.js';

export function linkageOf({ external, weak }: Variable | FunctionSymbol): Linkage {
  return !external ? 'local' : weak ? 'weak' : 'global';
}

function receive(lw: Lowerer, variable: Variable, passed: CType): void {
  const { out } = lw;
  const { type } = variable;
  out.at = variable.at;
  const param = out.reg(isScalar(passed) ? registerType(passed) : out.word);
  out.func.params.push(param);
  if (!isScalar(passed) && alignOf(type) <= naturalAlignOf(type)) {
    lw.storage.set(variable, { kind: 'memory', type, address: param, align: naturalAlignOf(type) });
    return;
  }
  const place = variablePlace(lw, variable);
  let value: Operand = isScalar(passed) ? convertScalar(out, normalize(out, param, passed), passed, type) : param;
  if (isRestricted(variable) && place.kind === 'register') value = out.compute('restrict', out.word, [value]);
  store(lw, place, value);
}

export function lowerFunction(
  symbol: FunctionSymbol,
  body: FunctionBody,
  options: FrontendOptions,
  constantData: Lowerer['constantData'],
): Func {
  const { parameters, passedTypes } = body;
  // Old programs declare `void main()`, and their exit status should still be 0.
  const result = symbol.name === 'main' && symbol.type.result.kind === 'void' ? INT : symbol.type.result;
  const signature = signatureOf(result, passedTypes, symbol.type.variadic ? passedTypes : undefined);
  const func: Func = newFunction(symbol.symbol, linkageOf(symbol), signature);
  func.position = positionOf(symbol.at);
  func.attributes = new Set(symbol.attributes);
  if (body.callsSetjmp) func.attributes.add('calls_setjmp');
  const lw: Lowerer = {
    options,
    out: new Emitter(func, options.layout.pointer, symbol.at),
    body,
    storage: new Map(),
    bound: new Map(),
    labels: new Map(),
    restrictScopes: undefined,
    constantData,
    value: (expr) => lowerValue(lw, expr),
    effect: (expr) => lowerEffect(lw, expr),
    statement: (stmt) => lowerStatement(lw, stmt),
  };
  parameters.forEach((variable, index) => {
    if (passedType(passedTypes[index])) receive(lw, variable, passedTypes[index]);
  });
  lowerStatement(lw, body.statement);
  lowerReturn(lw);
  // A label in an operand that is never evaluated may still have had its address taken.
  for (const block of lw.labels.values()) {
    if (block.ops.length > 0) continue;
    lw.out.start(block);
    lw.out.emit('trap', [], []);
  }
  lw.out.finish();
  return func;
}
