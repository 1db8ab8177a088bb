/** What an instruction reads and writes, its class, and the rules that the instructions of one group must keep. */
import { BASE, EXCEPTION_PC, STACK_POINTER, STATUS } from '../architecture.js';
import { type Instruction, textOf } from '../assembly/encoding.js';
import { ARGUMENTS } from '../registers.js';
import type { ClassName } from '../requirements.js';

/** The number, then the arguments. The result comes back in the first. */
export const SYSCALL_REGISTERS = ARGUMENTS.slice(0, 5);

export interface Effects {
  readonly className: ClassName;
  readonly reads: readonly number[];
  readonly writes: readonly number[];
  /** The register that holds the address of an access. */
  readonly address?: number;
  readonly setsFlags?: boolean;
}

export function effectsOf({ form: { action }, registers: { dest, a, b, target } }: Instruction): Effects {
  const reads = [a, b, target].filter((register) => register !== undefined);
  const writes = dest === undefined ? [] : [dest];
  switch (action.kind) {
    case 'arithmetic': {
      const className = action.operator === 'mul' || action.operator === 'div' ? action.operator : 'alu';
      return { className, reads, writes: className === 'mul' ? [...writes, writes[0] + 1] : writes, setsFlags: true };
    }
    case 'shift':
      return { className: 'alu', reads: writes, writes, setsFlags: true };
    case 'seti':
      return { className: 'alu', reads, writes };
    case 'cmp':
      return { className: 'compare', reads, writes, setsFlags: true };
    case 'load':
    case 'store':
      return { className: action.kind, reads: a === undefined ? [...reads, BASE] : reads, writes, address: a ?? BASE };
    case 'jump':
    case 'call': {
      const stack = action.kind === 'call' ? [STACK_POINTER] : [];
      const implied = [...stack, ...(action.isRelative ? [] : [BASE]), ...(action.onFlags ? [STATUS] : [])];
      return { className: action.condition ? 'branch' : 'jump', reads: [...reads, ...implied], writes: stack };
    }
    case 'ret':
      return { className: 'jump', reads: [STACK_POINTER], writes: [STACK_POINTER] };
    case 'syscall':
      return { className: 'jump', reads: SYSCALL_REGISTERS, writes: [SYSCALL_REGISTERS[0], EXCEPTION_PC] };
    case 'cprs':
      return { className: 'jump', reads, writes };
  }
}

const quote = (instruction: Instruction): string => `'${textOf({ ...instruction, endsGroup: false })}'`;

/** The instructions since the last dependence bit, which a wide enough processor would issue together. */
export class Group {
  private readonly writers = new Map<number, Instruction>();
  private comparison: Instruction | undefined;
  private flagSetter: Instruction | undefined;

  /** Whether the group has already used an ALU. */
  get hasSetFlags(): boolean {
    return this.flagSetter !== undefined;
  }

  /** Gives the rule that the instruction would break by joining. */
  objection({ className, reads, writes, setsFlags }: Effects): string | undefined {
    for (const register of [...reads, ...writes, ...(setsFlags && this.writers.has(STATUS) ? [STATUS] : [])]) {
      const writer = this.writers.get(register) ?? (register === STATUS ? this.flagSetter : undefined);
      const use = reads.includes(register) ? 'read' : 'written';
      if (writer)
        return `dependence violation: $r${register} is ${use} in the group in which ${quote(writer)} writes it`;
    }
    const isSecond = (className === 'compare' || className === 'branch') && this.comparison;
    return isSecond ? `a group holds one comparison, and this one already has ${quote(isSecond)}` : undefined;
  }

  add(instruction: Instruction, { className, writes, setsFlags }: Effects): void {
    for (const register of writes) this.writers.set(register, instruction);
    if (className === 'compare' || className === 'branch') this.comparison = instruction;
    if (setsFlags) this.flagSetter = instruction;
  }
}
