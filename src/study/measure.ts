/** Compiles, runs and checks one point, and keeps its outcome in the cache. */
import { writeEntry } from '../driver/cache.js';
import { beginCompilation, type Compilation } from '../driver/compilation.js';
import { type AssembledProgram, assembleProgram, linkAndRun } from '../driver/simulate.js';
import type { LoopReport } from '../schedule/loop-report.js';
import type { SimulationResult } from '../sim/simulator.js';
import { InputError, InternalError, required } from '../support/diagnostics.js';
import { DEFAULT_MAX_CYCLES, wrongAnswer } from './check-answer.js';
import { blockTotals } from './energy.js';
import { runIsolated } from './isolated-run.js';
import { failure, type LoopMeasures, type Outcome, type Point, type RunMeasures } from './point.js';
import { contentKey, pointKey } from './point-key.js';

function loopMeasures(loop: LoopReport): LoopMeasures {
  const { file, line, column, unroll, code } = loop;
  const place = { function: loop.function, file, line, column, unroll, ...code };
  if (!loop.pipelined) return { ...place, reason: loop.reason };
  return { ...place, schedule: { ii: loop.ii, bound: Math.max(loop.resMii, loop.recMii), stages: loop.stages } };
}

function badEnding({ fault, reachedCycleLimit, cycles }: SimulationResult): string | undefined {
  if (reachedCycleLimit) return `it was stopped after ${cycles} cycles`;
  if (!fault) return undefined;
  const place = fault.position ? `${fault.position.file}:${fault.position.line}: ` : '';
  return `${place}signal ${fault.signal} in '${fault.function}': ${fault.message}`;
}

/** Gives the reason where the run does not count. */
function checkedRun(
  point: Point,
  compilation: Compilation,
  assembled: AssembledProgram,
  check: { readonly content: string; readonly cacheFolder: string },
): RunMeasures | string {
  const { program, machine, timing, maxCycles = DEFAULT_MAX_CYCLES } = point;
  const { measure } = program;
  const { core, window, renaming, ramping } = point.options;
  const settings = { timing, maxCycles, core, window, renaming, ramping, countClasses: { within: measure } };
  const { result, behaviour } = runIsolated(program, (process) =>
    linkAndRun(compilation, assembled, { ...process, ...settings }),
  );
  const problem = badEnding(result) ?? wrongAnswer(point, behaviour, check.content, check.cacheFolder);
  if (problem) return problem;
  if (measure !== undefined && !Object.hasOwn(result.functions, measure)) {
    return `the measured function '${measure}' never ran; if it was inlined, give it __attribute__((noinline))`;
  }
  const { cycles } = measure === undefined ? result : result.functions[measure];
  const { issued = {}, energy } = result;
  const instructions = Object.values(issued).reduce((sum, count) => sum + count, 0);
  if (instructions === 0) throw new InternalError(`the simulator of '${machine.target}' counted no operation classes`);
  return { cycles, instructions, energyByBlock: blockTotals(required(energy, 'energy').blocks) };
}

function measureAndKeep(point: Point, cacheFolder: string): Outcome {
  const { program, machine, options, detail, timing } = point;
  const before = contentKey(program, []);
  const prefetch = options.prefetch ?? timing === 'full';
  const compilation = beginCompilation({ ...options, prefetch, machine, measureLoops: detail === 'loops' });
  const assembled = assembleProgram(compilation, program.files);
  const { includedFiles, spills, loops } = compilation.findings;
  const content = contentKey(program, includedFiles);
  const code = {
    codeBytes: assembled.objects.reduce((sum, { codeBytes }) => sum + codeBytes, 0),
    spills: [...spills.values()].reduce((sum, count) => sum + count, 0),
    loops: detail === 'loops' ? loops.map(loopMeasures) : undefined,
  };
  const runs = detail === 'totals' || assembled.objects.some(({ defines }) => defines.includes('main'));
  const run = runs ? checkedRun(point, compilation, assembled, { content, cacheFolder }) : undefined;
  const outcome: Outcome = typeof run === 'string' ? failure(run) : { kind: 'measured', ...code, run };
  if (contentKey(program, []) !== before) return failure('its files changed while it was being measured');
  writeEntry(pointKey(point, content), cacheFolder, JSON.stringify(outcome));
  return outcome;
}

/** Never throws: a fault in epicc itself also costs only this point. */
export function measure(point: Point, cacheFolder: string): Outcome {
  try {
    return measureAndKeep(point, cacheFolder);
  } catch (error) {
    if (error instanceof InputError) return failure(error);
    return failure(`epicc: internal error: ${error instanceof Error ? error.message : error}`);
  }
}
