/** Takes a module through the Lcode passes, selection and the Mcode passes to assembly. */
import { AutomatonCache } from '../hazards/automaton.js';
import type { Func, Module } from '../lcode/ir.js';
import { printFunction } from '../lcode/printer.js';
import type { CodeGenerator, SelectedFunction, SourceFiles } from '../mcode/code-generator.js';
import { layOutBlocks } from '../mcode/layout.js';
import { findCountedLoops, prepareForSelection } from '../mcode/prepare.js';
import { pooledMachine } from '../opt/pooled-clusters.js';
import { Clustering } from '../schedule/clusters/clustering.js';
import { type Demands, demandsOf } from '../schedule/clusters/demands.js';
import { splitLoop } from '../schedule/clusters/split-loop.js';
import { type ListScheduler, listScheduler } from '../schedule/list-scheduler.js';
import type { LoopBody } from '../schedule/loop-body.js';
import type { LoopReport } from '../schedule/loop-report.js';
import { memoize } from '../support/memo.js';
import type { Compilation } from './compilation.js';
import { measureLoopCode, spillsIn } from './loop-code.js';
import { compiledLoops, mergeReports, sourceLoops, withOutcome } from './loop-reports.js';
import { machineKey } from './machine-key.js';
import { type BackEndState, MCODE_PASSES, PASS_OPTIONS } from './mcode-passes.js';
import { dumpAfter, isEnabled, runLcodePasses, runStep } from './run-passes.js';

interface Tools extends CodeGenerator {
  readonly scheduleList: ListScheduler;
  readonly automata?: AutomatonCache;
  readonly demands?: Demands;
}

/** They learn about their machine as they work, so they are kept from one compilation to the next. */
const toolsFor = memoize(
  ({ machine, options }: Compilation) => `${machineKey(machine)} ${options.hazards}`,
  ({ machine, target, options }): Tools => {
    const generator = target.codeGenerator(machine);
    const automata = options.hazards === 'automata' ? new AutomatonCache() : undefined;
    const { isa, wholeMachine } = generator;
    const scheduleList = listScheduler({ machine: wholeMachine ?? machine, isa }, automata);
    return { ...generator, automata, scheduleList, demands: wholeMachine && demandsOf(wholeMachine) };
  },
);

function knownTripCounts(func: Func): Map<number, number> {
  const counts = new Map<number, number>();
  for (const { branch, start } of findCountedLoops(func)) {
    if (start.kind === 'int' && start.value >= 0n && branch.targets)
      counts.set(branch.targets[0].id, Number(start.value) + 1);
  }
  return counts;
}

function whyNotPipelined({ context: { options } }: Compilation): string {
  if (options.level < 2) return 'pipelining begins at -O2';
  if (options.disabled.has('pipeline')) return 'pipelining is turned off';
  return options.disabled.has('if-convert')
    ? 'it has branches, and if-conversion is turned off'
    : 'its branches could not be turned into predicates';
}

function compileFunction(
  compilation: Compilation,
  module: Module,
  source: Func,
  reports: LoopReport[],
): SelectedFunction {
  const { options, context } = compilation;
  const tools = toolsFor(compilation);
  const { isa, demands, wholeMachine: machine = compilation.machine } = tools;
  const isOn = (name: string): boolean =>
    [...MCODE_PASSES, ...PASS_OPTIONS].some((pass) => pass.name === name && isEnabled(compilation, pass));

  const loops = compiledLoops(source, module.file, whyNotPipelined(compilation));
  const state = runStep(compilation, 'select', source.name, (): BackEndState => {
    prepareForSelection(source);
    layOutBlocks(source);
    const tripCounts = knownTripCounts(source);
    const selected = tools.select(source, module, context.options);
    const clustering = demands && isOn('clusters') ? new Clustering(selected, { machine, isa }, demands) : undefined;
    return {
      ...tools,
      ...selected,
      machine,
      clustering,
      ...(clustering && {
        spread: (body: LoopBody, trips?: number) => splitLoop(selected.func, clustering, body, trips),
      }),
      speculation: {
        support: tools.speculation,
        control: isOn('control-speculation') && machine.features.has('speculation'),
        silent: !isOn('speculation-checks'),
        data: isOn('data-speculation') && machine.features.has('data-speculation'),
      },
      request: {
        scheduler: options.scheduler ?? 'auto',
        closeGaps: context.options.level === 3,
        automata: tools.automata,
      },
      tripCounts,
      isOn,
      outcomes: new Map(),
    };
  });
  const { func } = state;
  dumpAfter(compilation, 'select', func);
  for (const pass of MCODE_PASSES) {
    if (!isEnabled(compilation, pass)) continue;
    runStep(compilation, pass.name, func.name, () => pass.run(func, state));
    dumpAfter(compilation, pass.name, func);
  }
  const measures = options.measureLoops ? measureLoopCode(func) : undefined;
  for (const [header, report] of loops) {
    reports.push(withOutcome({ ...report, code: measures?.get(header) }, state.outcomes.get(header)));
  }
  const { spills } = compilation.findings;
  if (func.spills.size > 0) spills.set(func.name, (spills.get(func.name) ?? 0) + spillsIn(func, func.spills.keys()));
  return state;
}

export function generateCode(compilation: Compilation, module: Module, emit: 'mcode' | 'assembly'): string {
  const written = sourceLoops(module);
  const { context } = compilation;
  runLcodePasses({ ...compilation, context: { ...context, machine: pooledMachine(context.machine) } }, module);
  const reports: LoopReport[] = [];
  const files: SourceFiles = new Map();
  const functions = module.functions
    .filter((func) => !func.attributes.has('inline_only'))
    .map((source) => {
      const selected = compileFunction(compilation, module, source, reports);
      if (emit === 'mcode') return printFunction(selected.func);
      const assembly = runStep(compilation, 'emit', source.name, () => selected.emit(files));
      compilation.onEmitted?.(selected.func, assembly);
      return assembly;
    });
  for (const report of mergeReports(written, reports)) compilation.findings.loops.push(report);
  return emit === 'mcode' ? functions.join('\n') : toolsFor(compilation).emitModule(module, functions, files);
}
