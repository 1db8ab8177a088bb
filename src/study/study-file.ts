/** The study file: a sweep written down in YAML or JSON. Its paths are relative to its own folder. */
import { dirname, isAbsolute, join } from 'node:path';
import * as v from 'valibot';
import { shippedMachines } from '../driver/machines.js';
import { SCHEDULER_NAMES } from '../schedule/modulo-problem.js';
import { InputError } from '../support/diagnostics.js';
import { readSourceText } from '../support/source-text.js';
import { CORES, RAMPINGS } from '../system/process.js';
import { errorAtPath, fields, readDocument, wholeNumber } from './document.js';
import type { Study } from './plan.js';
import type { CodeOptions, Program } from './point.js';
import { benchmarksNamed } from './shipped-suite.js';

const texts = v.array(v.string());
const flag = v.optional(v.boolean());

const PROGRAM = fields({
  name: v.optional(v.string()),
  files: v.pipe(texts, v.nonEmpty('a program needs a file')),
  args: v.optional(v.array(v.union([v.string(), v.number()]))),
  input: v.optional(v.string()),
  data: v.optional(texts),
  measure: v.optional(v.string()),
});

const OPTIONS = fields({
  level: v.optional(v.picklist([0, 1, 2, 3])),
  disable: v.optional(texts),
  scheduler: v.optional(v.picklist(SCHEDULER_NAMES)),
  define: v.optional(texts),
  includeFolders: v.optional(texts),
  standard: v.optional(v.string()),
  fastMath: flag,
  contract: flag,
  wrapv: flag,
  strictAliasing: flag,
  prefetch: flag,
  core: v.optional(v.picklist(CORES)),
  window: v.optional(wholeNumber(1)),
  renaming: flag,
  ramping: v.optional(v.picklist(RAMPINGS)),
});

/** A list would pass for a mapping whose keys are numbers. */
const mapping = <Value extends v.GenericSchema>(value: Value) =>
  v.pipe(
    v.unknown(),
    v.check((input) => !Array.isArray(input), 'expected keys and values, not a list'),
    v.record(v.string(), value),
  );

const STUDY = fields({
  version: v.number(),
  title: v.optional(v.string()),
  programs: v.optional(v.array(v.union([v.string(), PROGRAM])), []),
  benchmarks: v.optional(texts, []),
  machines: v.optional(texts),
  set: v.optional(mapping(v.number())),
  vary: v.optional(mapping(v.array(v.number()))),
  options: v.optional(mapping(v.nullable(OPTIONS, {})), {}),
  timing: v.optional(v.picklist(['ideal', 'full'])),
  maxCycles: v.optional(wholeNumber(1)),
});

type Locate = (path: string) => string;

function programOf(entry: string | v.InferOutput<typeof PROGRAM>, locate: Locate): Program {
  if (typeof entry === 'string') return { name: entry, files: [locate(entry)] };
  const { files, name = files[0], args, input, data, measure } = entry;
  return {
    name,
    files: files.map(locate),
    args: args?.map(String),
    input: input === undefined ? undefined : locate(input),
    data: data?.map(locate),
    measure,
  };
}

function optionsOf(
  { disable, define, includeFolders, ...rest }: v.InferOutput<typeof OPTIONS>,
  locate: Locate,
): CodeOptions {
  const macros = define?.map((macro) => ({ define: macro }));
  return { ...rest, disabled: disable, macros, includeFolders: includeFolders?.map(locate) };
}

/** Throws an `InputError`. */
export function readStudy(file: string): Study {
  const source = readSourceText(file);
  const { version: _, programs, benchmarks, machines, options, ...rest } = readDocument(source, 'study', STUDY);
  const locate: Locate = (path) => (isAbsolute(path) ? path : join(dirname(file), path));
  const shipped = benchmarks.flatMap((name, index) => {
    try {
      return benchmarksNamed(name);
    } catch (error) {
      throw error instanceof InputError
        ? errorAtPath(source, ['benchmarks', index], error.diagnostics[0].message)
        : error;
    }
  });
  // Joining drops the `./` that tells a file from the shipped machine of its name.
  const locateMachine: Locate = (name) =>
    dirname(file) === '.' || shippedMachines().includes(name) ? name : locate(name);
  return {
    ...rest,
    programs: [...programs.map((entry) => programOf(entry, locate)), ...shipped],
    machines: machines?.map(locateMachine),
    variants: Object.entries(options).map(([name, given]) => ({ name, options: optionsOf(given, locate) })),
  };
}
