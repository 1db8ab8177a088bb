/** Lets a function use the constants that its calls pass: in place where all calls agree, or else in a copy. */
import { agreesWithCallee, buildCallGraph } from '../analysis/call-graph.js';
import { computeDominators } from '../analysis/dominators.js';
import { findLoops } from '../analysis/loops.js';
import { newFunction } from '../lcode/builder.js';
import type { Func, Module, Op, Operand, Reg } from '../lcode/ir.js';
import type { Opcode } from '../lcode/opcodes.js';
import { getOrMake } from '../support/memo.js';
import { countOps, countUses, replaceUses, sameOperand } from './edit.js';
import { copyBody } from './inline-call.js';

/** Copies for constants other than functions may add this share of the module's operations. */
const GROWTH = 0.3;
const MIN_GROWTH = 200;

/** For each parameter, the constant that a call passes, if it does. */
type Constants = (Operand | undefined)[];

function constantsOf({ srcs }: Op, { signature }: Func): Constants {
  return signature.params.map((type, index) => {
    const argument = srcs[index + 1];
    return typeof type === 'string' && argument.kind !== 'reg' && argument.kind !== 'slot' ? argument : undefined;
  });
}

/** A recursive call that passes a parameter on agrees with any value of it. */
function passes({ srcs }: Op, { params }: Func, index: number, value: Operand): boolean {
  return srcs[index + 1] === params[index] || sameOperand(srcs[index + 1], value);
}

function sharedConstants(calls: readonly Op[], func: Func): Constants {
  const all = calls.map((call) => constantsOf(call, func));
  return func.params.map((_, index) => {
    const value = all.find((constants) => constants[index])?.[index];
    return value && calls.every((call) => passes(call, func, index, value)) ? value : undefined;
  });
}

function substitute(func: Func, constants: Constants): void {
  const replacements = new Map<Reg, Operand>();
  for (const [index, value] of constants.entries()) if (value) replacements.set(func.params[index], value);
  replaceUses(func, replacements);
}

function removeUnusedParameters(func: Func, calls: readonly Op[]): void {
  const uses = countUses(func);
  const isUsed = func.params.map(({ id }) => uses[id] > 0);
  const stays = (_: unknown, index: number): boolean => isUsed[index] ?? true;
  func.params = func.params.filter(stays);
  func.signature = { ...func.signature, params: func.signature.params.filter(stays) };
  for (const call of calls) {
    call.srcs = [call.srcs[0], ...call.srcs.slice(1).filter(stays)];
    call.signature &&= { ...call.signature, params: func.signature.params, namedParams: undefined };
  }
}

/** Callers come first, so that a constant travels down a chain of calls. */
export function propagateArguments(module: Module): void {
  const graph = buildCallGraph(module);
  for (const func of graph.groups.flat().reverse()) {
    const calls = graph.callsTo.get(func) ?? [];
    if (!graph.isPrivate(func) || func.attributes.has('noipa') || !calls.every((call) => agreesWithCallee(call, func)))
      continue;
    substitute(func, sharedConstants(calls, func));
    if (func.signature.namedParams === undefined) removeUnusedParameters(func, calls);
  }
}

function copyFunction(func: Func, name: string): Func {
  const { attributes, position, nextRegId, calls } = func;
  // The scopes of `restrict` keep their numbers, which came from the supply of register ids.
  const copy: Func = { ...newFunction<Opcode>(name, 'local', func.signature), ssa: true, position, nextRegId, calls };
  if (attributes.has('inline')) copy.attributes.add('inline');
  return Object.assign(copy, copyBody(copy, func));
}

function mayBeCopied({ attributes }: Func): boolean {
  return [...attributes].every((attribute) => attribute === 'inline');
}

const isFunction = (value: Operand | undefined): boolean => value?.kind === 'symbol' && value.isFunction;

/** The calls that deserve a copy, and the constants that they share. */
function chooseCalls(func: Func, calls: readonly Op[], isAffordable: boolean): { chosen: Op[]; constants: Constants } {
  const uses = countUses(func);
  const isUsed = (value: Operand | undefined, index: number): boolean =>
    value !== undefined && uses[func.params[index].id] > 0;
  const withFunctions = calls.filter((call) =>
    constantsOf(call, func).some((value, index) => isFunction(value) && isUsed(value, index)),
  );
  const hasLoops = (): boolean => findLoops(computeDominators(func)).loops.length > 0;
  const chosen =
    withFunctions.length > 0 || !isAffordable || !hasLoops()
      ? withFunctions
      : calls.filter((call) => constantsOf(call, func).some(isUsed));
  const constants = sharedConstants(chosen, func);
  // A recursive call from the general function cannot count on the parameters that it passes on.
  const isExact = (call: Op): boolean =>
    constants.every((value, index) => !value || sameOperand(call.srcs[index + 1], value));
  return { chosen: constants.some(isUsed) ? chosen.filter(isExact) : [], constants };
}

export function specialiseFunctions(module: Module): void {
  const graph = buildCallGraph(module);
  const names = new Set([...module.functions, ...module.data].map(({ name }) => name));
  const callsFromCopies = new Map<Func, Op[]>();
  let budget = Math.max(MIN_GROWTH, GROWTH * countOps(module.functions.flatMap(({ blocks }) => blocks)));
  for (const func of graph.groups.flat().reverse().filter(mayBeCopied)) {
    const name = `${func.name}.specialised`;
    const allCalls = (graph.callsTo.get(func) ?? []).concat(callsFromCopies.get(func) ?? []);
    const calls = allCalls.filter((call) => agreesWithCallee(call, func));
    const size = countOps(func.blocks);
    const { chosen, constants } = chooseCalls(func, calls, size <= budget);
    if (chosen.length === 0 || names.has(name)) continue;
    if (!graph.isPrivate(func) || chosen.length < allCalls.length) budget -= size;
    const copy = copyFunction(func, name);
    substitute(copy, constants);
    module.functions.push(copy);
    for (const op of copy.blocks.flatMap(({ ops }) => ops)) {
      const callee = graph.calleeOf(op);
      const isAlike =
        callee === func &&
        agreesWithCallee(op, func) &&
        constants.every((value, index) => !value || passes(op, copy, index, value));
      if (isAlike) chosen.push(op);
      else if (callee) getOrMake(callsFromCopies, callee, () => []).push(op);
    }
    for (const call of chosen)
      call.srcs[0] = { kind: 'symbol', type: module.layout.pointer, name, offset: 0n, isFunction: true };
  }
}
