/** Turns a study into its machine configurations, and refuses a bad one before any work starts. */
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { DEFAULT_MACHINE } from '../driver/compilation.js';
import { loadMachine } from '../driver/machines.js';
import { kindOf } from '../driver/options.js';
import { optionalPassNames } from '../driver/pass-names.js';
import type { Settings } from '../machine/format.js';
import { coreProblem } from '../sim/core/design.js';
import { inputError } from '../support/diagnostics.js';
import { unknownNameMessage } from '../support/nearest-name.js';
import { describeFileError } from '../support/source-text.js';
import { energyWeights } from './energy.js';
import type { CodeOptions, Program, RunSettings } from './point.js';
import { filesOf } from './point-key.js';

export interface Study extends RunSettings {
  readonly title?: string;
  readonly programs: readonly Program[];
  /** Shipped names or files; `itanium2` by default. */
  readonly machines?: readonly string[];
  /** Each parameter, here and in `vary`, applies to the machines that have it. */
  readonly set?: Settings;
  readonly vary?: Readonly<Record<string, readonly (number | string)[]>>;
  /** Sets of compiler options to compare; the defaults alone by default. */
  readonly variants?: readonly Variant[];
}

export interface Variant {
  readonly name: string;
  readonly options: CodeOptions;
}

export interface Configuration {
  /** What `loadMachine` takes. */
  readonly source: string;
  /** The machine's name, or its file where two have one name. */
  readonly machine: string;
  readonly params: Readonly<Record<string, number>>;
}

export interface Plan extends RunSettings {
  readonly programs: readonly Program[];
  readonly variants: readonly Variant[];
  readonly configurations: readonly Configuration[];
}

const MAX_POINTS = 1_000_000;

function refuseRepeats(what: string, names: readonly (string | number)[]): void {
  const seen = new Set<string | number>();
  for (const name of names) {
    if (seen.has(name)) throw inputError(`${what} '${name}' is given twice`);
    seen.add(name);
  }
}

function checkIsFile(file: string): void {
  try {
    if (!statSync(file).isFile()) throw new Error('it is not a plain file');
  } catch (error) {
    throw inputError(`cannot read '${file}': ${describeFileError(error)}`);
  }
}

function checkProgram(program: Program): void {
  filesOf(program).forEach(checkIsFile);
  refuseRepeats(
    'the data file',
    (program.data ?? []).map((file) => basename(file)),
  );
  const other = program.files.find((file) => kindOf(file) !== 'c' && kindOf(file) !== 'lcode');
  if (other) throw inputError(`'${other}' is neither C nor Lcode, so the interpreter could not check its answer`);
}

function checkVariant({ name, options }: Variant): void {
  const passes = optionalPassNames();
  const unknown = options.disabled?.find((pass) => !passes.includes(pass));
  if (unknown !== undefined) throw inputError(`options '${name}': ${unknownNameMessage('pass', unknown, passes)}`);
  const problem = coreProblem(options);
  if (problem) throw inputError(name === '' ? problem : `options '${name}': ${problem}`);
}

function wholeValues(name: string, values: readonly (number | string)[]): number[] {
  if (values.length === 0) throw inputError(`the parameter ${name} has no values`);
  const numbers = values.map((value) => {
    if (/^\s*[+-]?\d{1,15}\s*$/.test(String(value))) return Number(value);
    throw inputError(`cannot set ${name} to '${value}': it takes a whole number`);
  });
  refuseRepeats(`for ${name}, the value`, numbers);
  return numbers;
}

type Axis = readonly [name: string, values: readonly number[]];

function axesOf({ set = {}, vary = {} }: Study): Axis[] {
  const axes = [...Object.entries(set).map(([name, value]) => [name, [value]] as const), ...Object.entries(vary)];
  refuseRepeats(
    'the parameter',
    axes.map(([name]) => name),
  );
  return axes.map(([name, values]) => [name, wholeValues(name, values)]);
}

/** The last axis changes fastest. */
function combinations(axes: readonly Axis[]): Record<string, number>[] {
  return axes.reduce<Record<string, number>[]>(
    (earlier, [name, values]) => earlier.flatMap((params) => values.map((value) => ({ ...params, [name]: value }))),
    [{}],
  );
}

function configurationsOf(study: Study, pointsEach: number): Configuration[] {
  const sources = study.machines?.length ? study.machines : [DEFAULT_MACHINE];
  refuseRepeats('the machine', sources);
  if (sources.includes('-')) throw inputError('a sweep reads a machine many times, so it cannot be standard input');
  const machines = sources.map((source) => loadMachine(source));
  machines.forEach(energyWeights);
  const axes = axesOf(study);
  const known = machines.flatMap(({ params }) => Object.keys(params));
  for (const [name] of axes) {
    if (!known.includes(name)) throw inputError(`cannot set ${unknownNameMessage('parameter', name, known)}`);
  }
  const ownAxes = machines.map(({ params }) => axes.filter(([name]) => Object.hasOwn(params, name)));
  const points = ownAxes.reduce((sum, own) => sum + own.reduce((n, [, values]) => n * values.length, pointsEach), 0);
  if (points > MAX_POINTS) throw inputError(`this sweep has ${points} points; the limit is ${MAX_POINTS}`);
  return machines.flatMap(({ name }, index) => {
    const source = sources[index];
    const machine = machines.filter((other) => other.name === name).length > 1 ? source : name;
    return combinations(ownAxes[index]).map((params) => ({ source, machine, params }));
  });
}

/** Throws an `InputError`. */
export function planStudy(study: Study): Plan {
  const { programs, timing = 'ideal', maxCycles } = study;
  const variants = study.variants?.length ? study.variants : [{ name: '', options: {} }];
  if (programs.length === 0) throw inputError('there are no programs to run');
  refuseRepeats(
    'the program',
    programs.map(({ name }) => name),
  );
  refuseRepeats(
    'the set of options',
    variants.map(({ name }) => name),
  );
  programs.forEach(checkProgram);
  variants.forEach(checkVariant);
  const configurations = configurationsOf(study, programs.length * variants.length);
  return { programs, variants, configurations, timing, maxCycles };
}
