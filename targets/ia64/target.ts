/** The IA-64 target, with the Linux ABI. */
import { LP64 } from '../../src/lcode/data-layout.js';
import type { Machine } from '../../src/machine/machine.js';
import type { Target } from '../../src/mcode/target.js';
import type { TargetTraits } from '../../src/opt/pass.js';
import { packageFile } from '../../src/support/package-files.js';
import { ia64CodeGenerator } from './code-generator.js';
import { operationClasses } from './operation-classes.js';
import { ia64Simulator } from './sim/simulator.js';
import { superwordTraits } from './superwords.js';

const MACROS = ['__ia64__', '__ia64', '__itanium__', '__linux__', '__unix__', '__ELF__'];

const RUNTIME: Readonly<Record<string, readonly string[]>> = {
  'start.s': ['_start'],
  'setjmp.s': ['setjmp', '_setjmp', 'longjmp', '_longjmp'],
};

function traits(machine: Machine): TargetTraits {
  const latency = (name: string): number => machine.operations.get(name)?.latency ?? 1;
  return {
    displacementAddressing: false,
    multiplyLatency: latency('setf') + latency('multiply') + latency('getf'),
    halfwordMultiply: true,
    superwords: superwordTraits(machine),
    operationClasses,
  };
}

export const ia64Target: Target = {
  name: 'ia64',
  layout: () => LP64,
  macros: () => Object.fromEntries(MACROS.map((name) => [name, '1'])),
  traits,
  codeGenerator: ia64CodeGenerator,
  simulator: ia64Simulator,
  runtime: () =>
    new Map(
      Object.entries(RUNTIME).flatMap(([file, symbols]) =>
        symbols.map((symbol) => [symbol, packageFile('targets', 'ia64', 'runtime', file)]),
      ),
    ),
  binutils: { prefix: 'ia64-linux-gnu-', debianPackage: 'binutils-ia64-linux-gnu', assemblerFlags: ['-x'] },
};
