/** The state of one run of a program, which the steps share. */
import type { Kernel } from '../../system/process.js';
import type { CallStack } from './call-stack.js';
import type { FunctionDefinition, Program } from './link.js';
import type { Routine } from './routine.js';

export interface Runtime {
  readonly program: Program;
  readonly stack: CallStack;
  readonly kernel: Kernel;
  operations: number;
  /** Prepares a function when it is first called. */
  routineOf(definition: FunctionDefinition): Routine;
}
