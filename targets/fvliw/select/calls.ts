/** The part of the calling convention that goes through registers. */
import { newReg } from '../../../src/lcode/builder.js';
import type { Operand, Reg } from '../../../src/lcode/ir.js';
import type { Opcode } from '../../../src/lcode/opcodes.js';
import { required } from '../../../src/support/diagnostics.js';
import { ARGUMENTS, RESULT_ADDRESS } from '../registers.js';
import { wordsOf } from './arithmetic.js';
import { relativeToBase } from './branches.js';
import type { Rule, Selector } from './selector.js';
import { shiftRight } from './shifts.js';
import { placesOf } from './stack-arguments.js';

type Passed = readonly [value: Operand, registers: readonly number[]];

function send(s: Selector, passed: readonly Passed[]): Reg[] {
  return passed.flatMap(([value, registers]) =>
    wordsOf(s, value)
      .slice(0, registers.length)
      .map((word, index) => {
        const reg = s.machineReg(registers[index]);
        s.moveTo(reg, word);
        return reg;
      }),
  );
}

function receive(s: Selector, dest: Reg, registers: readonly number[]): void {
  const words = dest.type === 'i64' ? [newReg(s.func, 'i32'), newReg(s.func, 'i32')] : [dest];
  for (const [index, word] of words.entries()) s.values.set(word, s.make('copy', [s.machineReg(registers[index])]));
  if (dest.type === 'i64') s.pairs.set(dest, words);
}

export function selectEntry(s: Selector, resultAddress: Reg | undefined): void {
  for (const [index, { registers }] of placesOf(s.source.signature).entries())
    if (registers.length > 0) receive(s, s.source.params[index], registers);
  if (resultAddress) receive(s, resultAddress, [RESULT_ADDRESS]);
}

const resultRegisters = (s: Selector, dest: Reg | undefined): Reg[] =>
  ARGUMENTS.slice(0, dest ? (dest.type === 'i64' ? 2 : 1) : 0).map((number) => s.machineReg(number));

const call: Rule = (s, { dests: [dest], srcs: [callee, ...args], signature: given }) => {
  const signature = required(given, 'signature');
  const passed = placesOf(signature).map(({ registers }, index): Passed => [args[index], registers]);
  if (typeof signature.result === 'object') passed.push([args[args.length - 1], [RESULT_ADDRESS]]);
  const target = callee.kind === 'symbol' ? callee : relativeToBase(s, shiftRight(s, s.reg(callee), 2));
  s.push(callee.kind === 'symbol' ? 'call' : 'call.indirect', resultRegisters(s, dest), [target, ...send(s, passed)]);
  if (dest) receive(s, dest, ARGUMENTS);
  return undefined;
};

const systemCall: Rule = (s, { dests: [dest], srcs }) => {
  const passed = srcs.map((value, index): Passed => [value, [ARGUMENTS[index]]]);
  s.push('syscall', resultRegisters(s, dest), send(s, passed));
  receive(s, dest, ARGUMENTS);
  return undefined;
};

const trap: Rule = (s) => void s.push('trap', [], []);

export const CALL_RULES: Readonly<Partial<Record<Opcode, Rule>>> = {
  call,
  syscall: systemCall,
  ret: (s, { srcs }) => void s.push('ret', [], srcs.length > 0 ? send(s, [[srcs[0], ARGUMENTS]]) : []),
  trap,
  unreachable: trap,
};
