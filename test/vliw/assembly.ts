/** Runs a few lines of assembly on a machine that is described in a few lines. */
import { loadMachineText } from '../../src/driver/machines.js';
import { simulate } from '../../src/index.js';

const BASE = {
  int: 'registers int 32 x 32',
  float: 'registers float 32 x 64',
  predicate: 'registers predicate 16 x 1',
  slot: 'resource slot[2]',
  alu: 'operation alu latency 1 uses slot',
  load: 'operation load latency 3 uses slot',
};

export function machineWith(lines = {}) {
  return loadMachineText({
    file: 'test.mdes',
    text: ['machine test target vliw', ...Object.values({ ...BASE, ...lines }), ''].join('\n'),
  });
}

const EXIT = 'lda r31, 1025\nnative r0, r31, r9, r0, r0, r0';
const EXIT_CYCLES = 2;

/** `;` separates lines. The program exits with `r9`; `cycles` leaves out the two that doing so takes. */
export function runAssembly(code, lines = {}, options = {}) {
  const text = `.global _start\n_start:\n${code.replaceAll(';', '\n')}\n${EXIT}\n`;
  const result = simulate({
    files: [{ file: 'test.s', text }],
    machine: machineWith(lines),
    maxCycles: 1e6,
    ...options,
  });
  const error = result.diagnostics[0]?.message ?? result.fault?.message;
  return {
    ...result,
    error,
    cycles: (result.statistics?.cycles ?? 0) - EXIT_CYCLES,
    stalls: result.statistics?.stalls,
  };
}
