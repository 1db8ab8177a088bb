/** Holds a simulated run against the Lcode interpreter, so that a wrong answer never passes for a fast one. */
import { cached, digest } from '../driver/cache.js';
import { beginCompilation } from '../driver/compilation.js';
import { optimizedModule } from '../driver/compile.js';
import { readInput } from '../driver/options.js';
import { interpretModules } from '../driver/simulate.js';
import { inputError } from '../support/diagnostics.js';
import { type Behaviour, describeDifference, runIsolated } from './isolated-run.js';
import type { CodeOptions, Point } from './point.js';
import { dialectKey } from './point-key.js';

export const DEFAULT_MAX_CYCLES = 1e9;

/** Unoptimised Lcode takes many operations for each cycle of a wide machine. */
const OPERATIONS_PER_CYCLE = 64;

const EXACT_ARITHMETIC: CodeOptions = { contract: false, fastMath: false };

function interpreted({ program, machine, maxCycles = DEFAULT_MAX_CYCLES }: Point, options: CodeOptions): Behaviour {
  const compilation = beginCompilation({ ...options, machine });
  const modules = program.files.map((file) => optimizedModule(compilation, readInput(file)));
  const { result, behaviour } = runIsolated(program, (process) =>
    interpretModules(compilation, modules, { ...process, maxCycles: maxCycles * OPERATIONS_PER_CYCLE }),
  );
  if (result.reachedCycleLimit) throw inputError('its answer could not be checked: the interpreter did not finish');
  return behaviour;
}

/** No optimisation has a part in it, so one run serves every machine on which the program means the same. */
function reference(point: Point, content: string, cacheFolder: string): Behaviour {
  const { core: _core, window: _window, renaming: _renaming, ramping: _ramping, ...language } = point.options;
  const options: CodeOptions = { ...language, ...EXACT_ARITHMETIC, level: 0, disabled: [], scheduler: 'auto' };
  const key = digest('reference', content, dialectKey(point.machine), JSON.stringify(options));
  return JSON.parse(cached(key, () => JSON.stringify(interpreted(point, options)), cacheFolder));
}

/** The optimised Lcode gives the run's answer, and gives the reference once nothing may be fused or reassociated. */
function differsOnlyByRounding(point: Point, got: Behaviour, expected: Behaviour): boolean {
  return (
    !describeDifference(got, interpreted(point, point.options)) &&
    !describeDifference(interpreted(point, { ...point.options, ...EXACT_ARITHMETIC }), expected)
  );
}

/** What is wrong with a run, if anything. `content` is the program's content key. */
export function wrongAnswer(point: Point, got: Behaviour, content: string, cacheFolder: string): string | undefined {
  const expected = reference(point, content, cacheFolder);
  const difference = describeDifference(got, expected);
  return difference && !differsOnlyByRounding(point, got, expected) ? `wrong answer: ${difference}` : undefined;
}
