/** Random machines run random loops. The host gives the answers, and the simulator faults at any violated hazard. */
import { expect, test } from 'vitest';
import { loadMachineText } from '../../src/driver/machines.js';
import { formatDiagnostic, simulate } from '../../src/index.js';
import { packageFile } from '../../src/support/package-files.js';
import { fuzz } from '../generator/fuzz.js';
import { runOnHost } from '../support/host-program.js';
import { randomDescriptions } from './random-machine.js';

/** A longer or different run: EPICC_MACHINES=200 EPICC_SEED=7. */
const COUNT = Number(process.env.EPICC_MACHINES ?? 6);
const SEED = Number(process.env.EPICC_SEED ?? 1);

const PRINTF = packageFile('test', 'vliw', 'small-printf.c');
const CONVENTIONS = packageFile('test', 'vliw', 'conventions.c');
const EXPECTED = runOnHost(CONVENTIONS, '').stdout;

function output(file, options) {
  const result = simulate({ ...options, files: [file, PRINTF], maxCycles: 2e9, builtins: false });
  if (!result.built) throw new Error(result.diagnostics.map(formatDiagnostic).join('\n'));
  if (result.exitCode !== 0) throw new Error(`exit ${result.exitCode}: ${JSON.stringify(result.fault)}`);
  return result.stdout;
}

const run = ({ source, contract, configuration }) =>
  output({ file: 'generated.c', text: source }, { ...configuration, contract });

for (const [index, text] of randomDescriptions(SEED, COUNT).entries()) {
  test(`random machine ${index}`, () => {
    const machine = loadMachineText({ file: 'random.mdes', text });
    const stressSeed = index % 2 === 0 ? index : undefined;
    const configuration = { machine, level: 2, stressSeed, interruptSeed: machine.loopBuffer && index };
    const seed = 1000 * SEED + index;
    const { kernels, failure } = fuzz({
      seed,
      runs: 1,
      kernels: 6,
      configurations: [configuration],
      shrinkSteps: 0,
      run,
    });
    expect(failure?.problem, `${text}\n${failure?.source}`).toBeUndefined();
    expect(kernels).toBeGreaterThan(0);
    if (index % 2 === 1)
      expect(output(CONVENTIONS, { machine, level: index % 3, contract: false }), text).toBe(EXPECTED);
  });
}
