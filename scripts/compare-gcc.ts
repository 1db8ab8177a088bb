/** Times epicc's code beside GCC's on the Itanium 2 simulator. Exits 1 if any program fails or the outputs differ. */
import { Command } from 'commander';
import type { OptimizationLevel } from '../src/opt/pass.js';
import { compare, type Setup, summarize } from './compare/comparison.js';
import { longPrograms, measure } from './compare/long-runs.js';
import { findPeer, PeerError } from './compare/peer.js';
import { formatSuite, type SuiteResult } from './compare/report.js';
import { disabledPass, EXIT_USAGE, optimizationLevel } from './script-options.js';
import { coremarkPrograms } from './suites/coremark.js';
import { embenchPrograms } from './suites/embench.js';
import { polybenchPrograms } from './suites/polybench.js';
import { SuiteError, type SuiteProgram } from './suites/program.js';
import { shippedPrograms } from './suites/shipped.js';
import { streamingPrograms } from './suites/streaming.js';

interface Options {
  readonly gcc: string;
  readonly best?: boolean;
  readonly O: OptimizationLevel;
  readonly f: readonly string[];
  readonly fastMath?: boolean;
  readonly contract: boolean;
  readonly polybench?: string;
  readonly embench?: string;
  readonly coremark?: string;
  readonly streaming?: boolean;
  readonly benchmarks?: boolean;
  readonly json?: boolean;
}

interface Suite {
  readonly suite: string;
  readonly programs: readonly SuiteProgram[];
}

function readCommand(): Command {
  return new Command('compare-gcc')
    .description("Time epicc's code beside GCC's on the Itanium 2 simulator.")
    .argument('[names...]', 'only programs whose names contain one of these')
    .option('--gcc <path>', 'GCC for IA-64', 'ia64-linux-gnu-gcc')
    .option('--best', "also find GCC's best of five flag sets for each program")
    .option('-O <level>', "epicc's optimisation level", optimizationLevel, 3)
    .option('-f <no-pass>', 'turn a pass of epicc off, as in -fno-unroll', disabledPass, [])
    .option('--fast-math', 'give both compilers -ffast-math')
    .option('--no-contract', 'give both compilers -ffp-contract=off')
    .option('--polybench <folder>', 'run PolyBench/C, on its small data set')
    .option('--embench <folder>', 'run Embench-IoT')
    .option('--coremark <folder>', 'run CoreMark')
    .option('--streaming', 'run kernels larger than the caches, with full timing')
    .option('--benchmarks', 'run benchmarks/, which is the default where no other suite is named')
    .option('--json', 'print JSON')
    .exitOverride((error) => process.exit(error.exitCode === 0 ? 0 : EXIT_USAGE))
    .parse();
}

function chooseSuites(
  { polybench, embench, coremark, streaming, benchmarks }: Options,
  names: readonly string[],
): Suite[] {
  const hasOthers = polybench || embench || coremark || streaming;
  const embedded = [...(embench ? embenchPrograms(embench) : []), ...(coremark ? coremarkPrograms(coremark) : [])];
  const suites = [
    { suite: 'benchmarks', programs: benchmarks || !hasOthers ? shippedPrograms() : [] },
    { suite: 'PolyBench/C', programs: polybench ? polybenchPrograms(polybench) : [] },
    { suite: [embench && 'Embench-IoT', coremark && 'CoreMark'].filter(Boolean).join(' and '), programs: embedded },
    { suite: 'streaming, with full timing', programs: streaming ? streamingPrograms() : [] },
  ];
  const all = suites.flatMap(({ programs }) => programs);
  const unmatched = names.find((part) => !all.some(({ name }) => name.includes(part)));
  if (unmatched !== undefined) throw new SuiteError(`no program's name contains '${unmatched}'`);
  const wanted = ({ name }: SuiteProgram): boolean => names.length === 0 || names.some((part) => name.includes(part));
  return suites
    .map(({ suite, programs }) => ({ suite, programs: programs.filter(wanted) }))
    .filter(({ programs }) => programs.length > 0);
}

function setUp({ gcc, best = false, O: level, f: disabled, fastMath, contract }: Options): Setup {
  const rules = [...(fastMath ? ['-ffast-math'] : []), `-ffp-contract=${contract ? 'fast' : 'off'}`];
  const meter = { instructions: 0, cpuSeconds: 0 };
  return { peer: findPeer(gcc, rules), own: { level, disabled, fastMath, contract }, best, meter };
}

function runSuite(setup: Setup, { suite, programs }: Suite): SuiteResult {
  const progress = (text: string): void => void (process.stderr.isTTY && process.stderr.write(`\r\x1b[K${text}`));
  const results = programs.map((program) => {
    progress(program.name);
    return compare(setup, program);
  });
  progress('');
  return { suite, results, summary: summarize(results) };
}

function main(options: Options, names: readonly string[]): number {
  const chosen = chooseSuites(options, names);
  const setup = setUp(options);
  const suites = chosen.map((suite) => runSuite(setup, suite));
  const { instructions, cpuSeconds } = setup.meter;
  const rate = instructions === 0 ? 0 : instructions / cpuSeconds;
  const sustained = longPrograms().map(([program, assembly]) => {
    const run = measure(assembly, 'ideal');
    return { program, instructionsPerSecond: run.instructions / run.seconds };
  });
  if (options.json) {
    const simulator = { instructions, cpuSeconds, instructionsPerSecond: rate, sustained };
    console.log(JSON.stringify({ version: 1, gcc: setup.peer.version, epicc: setup.own, suites, simulator }, null, 2));
  } else {
    console.log(`Cycles of the measured function: epicc -O${options.O} and ${setup.peer.version}\n`);
    for (const suite of suites) console.log(formatSuite(suite));
    const millions = (count: number): string => (count / 1e6).toFixed(1);
    const rates = sustained.map(
      ({ program, instructionsPerSecond }) => `${millions(instructionsPerSecond)} on ${program}`,
    );
    console.log(`simulator, million instructions a CPU second: ${rates.join(', ')}`);
    console.log(`on the programs above, start-up included: ${millions(rate)}`);
  }
  return suites.some(({ summary }) => summary.failed > 0) ? 1 : 0;
}

try {
  const command = readCommand();
  process.exitCode = main(command.opts<Options>(), command.args);
} catch (error) {
  if (!(error instanceof SuiteError || error instanceof PeerError)) throw error;
  console.error(`compare-gcc: ${error.message}`);
  process.exitCode = 1;
}
