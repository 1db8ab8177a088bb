/** The FVLIW target: Sergey Dubovyk's draft of 2017, read as docs/target-fvliw.md says. */
import { ILP32 } from '../../src/lcode/data-layout.js';
import type { SlotAddress } from '../../src/lcode/ir.js';
import type { Machine } from '../../src/machine/machine.js';
import type { CodeGenerator } from '../../src/mcode/code-generator.js';
import type { Target } from '../../src/mcode/target.js';
import { required } from '../../src/support/diagnostics.js';
import { packageFile } from '../../src/support/package-files.js';
import { FVLIW_IMAGES } from './assembly/images.js';
import { emitFunction, emitModule } from './emit.js';
import { finishFrame, registerModel } from './frame.js';
import { FVLIW_COUNTERS, FVLIW_INSTRUCTION_SET } from './instruction-set.js';
import { selectFunction } from './select/select.js';
import { fvliwSimulator } from './sim/simulator.js';
import { FVLIW_TRAITS } from './traits.js';

const RUNTIME: Readonly<Record<string, readonly string[]>> = {
  'start.s': ['_start'],
  'setjmp.s': ['setjmp', '_setjmp', 'longjmp', '_longjmp'],
  'tables.s': ['__powers_of_two', '__right_shifts', '__byte_places', '__bytes_to_top'],
};

function codeGenerator(machine: Machine): CodeGenerator {
  return {
    isa: FVLIW_INSTRUCTION_SET,
    counters: FVLIW_COUNTERS,
    kernelRegisters: { int: 23, float: 0, predicate: 0 },
    select(source, _module, options) {
      const { func, frame } = selectFunction(source, { machine, layout: ILP32, traits: FVLIW_TRAITS, options });
      let displacementOf: ((address: SlotAddress) => number) | undefined;
      return {
        func,
        registerModel: () => registerModel(func),
        finishFrame() {
          displacementOf = finishFrame(func, frame);
        },
        emit: (files) => emitFunction(func, required(displacementOf, 'frame'), files),
      };
    },
    emitModule,
  };
}

export const fvliwTarget: Target = {
  name: 'fvliw',
  layout: () => ILP32,
  macros: () => ({ __fvliw__: '1' }),
  traits: () => FVLIW_TRAITS,
  codeGenerator,
  simulator: fvliwSimulator,
  runtime: () =>
    new Map(
      Object.entries(RUNTIME).flatMap(([file, symbols]) =>
        symbols.map((symbol) => [symbol, packageFile('targets', 'fvliw', 'runtime', file)]),
      ),
    ),
  images: FVLIW_IMAGES,
};
