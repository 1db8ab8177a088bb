/** The generic VLIW target: the instructions and calling convention of Maze's thesis, on any machine described. */
import type { Target } from '../../src/mcode/target.js';
import { packageFile } from '../../src/support/package-files.js';
import { layoutOf } from './architecture.js';
import { vliwCodeGenerator } from './code-generator.js';
import { vliwSimulator } from './sim/simulator.js';
import { vliwTraits } from './traits.js';

const RUNTIME = {
  _start: 'start.s',
  setjmp: 'setjmp.s',
  _setjmp: 'setjmp.s',
  longjmp: 'setjmp.s',
  _longjmp: 'setjmp.s',
};

export const vliwTarget: Target = {
  name: 'vliw',
  layout: layoutOf,
  macros: () => ({ __vliw__: '1' }),
  traits: vliwTraits,
  codeGenerator: vliwCodeGenerator,
  simulator: vliwSimulator,
  runtime: () =>
    new Map(Object.entries(RUNTIME).map(([symbol, file]) => [symbol, packageFile('targets', 'vliw', 'runtime', file)])),
};
