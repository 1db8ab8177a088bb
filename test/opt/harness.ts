import { LCODE_PASSES } from '../../src/driver/lcode-passes.js';
import { loadMachine } from '../../src/driver/machines.js';
import { targetOf } from '../../src/driver/targets.js';
import { interpret } from '../../src/lcode/interpreter/interpret.js';
import type { Module } from '../../src/lcode/ir.js';
import { parseModule } from '../../src/lcode/parser.js';
import { verifyModule } from '../../src/lcode/verifier.js';
import type { LcodePass, PassContext } from '../../src/opt/pass.js';
import { createKernel } from '../../src/system/kernel.js';

const itanium = loadMachine('itanium2');

export const parse = (text: string) => parseModule({ file: 'test.lc', text });

export function contextFor(
  module: Module,
  { predication = true, fastMath = false, contract = true } = {},
): PassContext {
  const features = new Set([...itanium.features].filter((feature) => predication || feature !== 'predication'));
  return {
    machine: { ...itanium, features },
    layout: module.layout,
    traits: targetOf(itanium).traits(itanium),
    options: { level: 2, disabled: new Set(), fastMath, contract },
  };
}

export function passNamed(name: string): LcodePass {
  const pass = LCODE_PASSES.find((each) => each.name === name);
  if (!pass) throw new Error(`no pass is named ${name}`);
  return pass;
}

export const ALL_PASSES = LCODE_PASSES;

/** Runs one pass, and the verifier after it. */
export function runPass(pass: LcodePass, module: Module, context: PassContext) {
  if ('onModule' in pass) pass.onModule(module, context);
  else for (const func of module.functions) pass.onFunction(func, context, module);
  const [problem] = verifyModule(module);
  if (problem) throw new Error(`after ${pass.name}: ${problem}`);
}

export function run(module: Module) {
  const chunks: Buffer[] = [];
  const write = (_descriptor: number, bytes: Uint8Array) => void chunks.push(Buffer.from(bytes));
  const kernel = createKernel({ streams: { input: Buffer.alloc(0), write } });
  const { exitCode } = interpret([module], { args: ['test'], kernel, maxCycles: 5_000_000 });
  kernel.close();
  return { exitCode, output: Buffer.concat(chunks) };
}
