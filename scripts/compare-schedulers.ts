/**
 * Compiles the benchmarks at -O3, counts the loops with a proved optimal II, and then gives each loop's problem to
 * each scheduler alone. Prints Markdown.
 * Usage: npx tsx scripts/compare-schedulers.ts [MACHINE...]
 */
import { readdirSync } from 'node:fs';
import { relative } from 'node:path';
import { AutomatonCache } from '../src/hazards/automaton.js';
import { compile, formatDiagnostic, loadMachine, type Machine } from '../src/index.js';
import type { PipelinedLoop } from '../src/schedule/loop-report.js';
import { sequentialIi } from '../src/schedule/modulo/bounds.js';
import { maxLive, stageCount } from '../src/schedule/modulo/measures.js';
import { moduloSchedule } from '../src/schedule/modulo/schedule.js';
import type { ModuloProblem, ModuloRequest, ModuloResult, ModuloSchedule } from '../src/schedule/modulo-problem.js';
import { required } from '../src/support/diagnostics.js';
import { packageFile } from '../src/support/package-files.js';
import { Solver } from '../src/support/solver.js';

type Contender = Omit<ModuloRequest, 'maxIi'>;
type Outcome = ModuloResult & { readonly problem: ModuloProblem; readonly schedule: ModuloSchedule };

const SUITE = packageFile('benchmarks');
const MACHINES = ['itanium2', 'hazards'];
const WARM_UP_LOOPS = 60;

/** Without the loops of the header that every benchmark includes. */
function pipelinedLoops(machine: Machine): PipelinedLoop[] {
  const names = readdirSync(SUITE, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.c'));
  return names.sort().flatMap((name) => {
    const file = packageFile('benchmarks', name);
    const { output, diagnostics, loops } = compile(file, { machine, level: 3 });
    if (output === undefined) throw new Error(diagnostics.map(formatDiagnostic).join('\n'));
    return loops.filter((loop) => loop.pipelined).filter((loop) => loop.file === file);
  });
}

function contenders(hasHazards: boolean, solver: Solver): [string, Contender][] {
  const coSchedulers: [string, Contender][] = [
    ['ecs', { scheduler: 'ecs' }],
    ['ecs, rand', { scheduler: 'ecs', offsetSets: 'rand' }],
    ['ecs, pick', { scheduler: 'ecs', offsetSets: 'pick' }],
    ['ecs, pick-card', { scheduler: 'ecs', offsetSets: 'pick-card' }],
  ];
  return [
    ['ims', { scheduler: 'ims' }],
    ['ims, by automata', { scheduler: 'ims', automata: new AutomatonCache() }],
    ['swing', { scheduler: 'swing' }],
    ['slack', { scheduler: 'slack' }],
    ...(hasHazards ? coSchedulers : coSchedulers.slice(0, 1)),
    ['auto', { scheduler: 'auto' }],
    ['exact', { scheduler: 'exact', solver }],
  ];
}

function run(problems: readonly ModuloProblem[], contender: Contender): { outcomes: Outcome[]; milliseconds: number } {
  const started = process.cpuUsage();
  const outcomes = problems.map((problem) => {
    const result = moduloSchedule(problem, { ...contender, maxIi: sequentialIi(problem) });
    return { ...result, problem, schedule: required(result.schedule, 'schedule') };
  });
  const { user, system } = process.cpuUsage(started);
  return { outcomes, milliseconds: (user + system) / 1000 };
}

function percent(part: number, whole: number): string {
  return `${((100 * part) / whole).toFixed(1)}%`;
}

function figures(outcomes: readonly Outcome[], { scheduler }: Contender): string[] {
  const sum = (measure: (outcome: Outcome) => number | boolean): number =>
    outcomes.reduce((total, outcome) => total + Number(measure(outcome)), 0);
  const overBound = ({ schedule, bounds }: Outcome): number => schedule.ii / Math.max(bounds.resMii, bounds.recMii);
  const operations = sum(({ problem }) => problem.operations.length);
  return [
    percent(
      sum((outcome) => overBound(outcome) === 1),
      outcomes.length,
    ),
    (sum(overBound) / outcomes.length).toFixed(4),
    String(scheduler === 'auto' ? 0 : sum((outcome) => outcome.scheduler !== scheduler)),
    (sum(({ effort }) => effort.trials) / operations).toFixed(1),
    (sum(({ effort }) => effort.ejections) / operations).toFixed(2),
    (sum(({ schedule }) => stageCount(schedule)) / outcomes.length).toFixed(2),
    (sum(({ problem, schedule }) => maxLive(problem, schedule)) / outcomes.length).toFixed(1),
  ];
}

function compare(machine: Machine, solver: Solver): void {
  const loops = pipelinedLoops(machine);
  const open = loops.filter(({ optimal }) => !optimal);
  const proved = loops.length - open.length;
  console.log(
    `\n${machine.name}: ${proved} of ${loops.length} loops proved optimal (${percent(proved, loops.length)})\n`,
  );
  for (const { file, line, ii, limit, working } of open) {
    console.log(`- ${relative(SUITE, file)}:${line}: II ${ii}, at least ${working.result.lowerBound}; ${limit}`);
  }
  const problems = loops.map(({ working }) => working.problem);
  const hasHazards = [...machine.operations.values()].some(({ alternatives }) =>
    alternatives[0].some(({ cycle }) => cycle > 0),
  );
  const iis = new Map<string, number[]>();
  console.log('\n| Machine | Scheduler | At MII | II ÷ MII | Gave up | Trials | Ejections | Stages | MaxLive | ms |');
  console.log(`|---|---${'|--:'.repeat(8)}|`);
  for (const [name, contender] of contenders(hasHazards, solver)) {
    // The first run warms up the JavaScript compiler and loads the solver.
    run(problems.slice(0, WARM_UP_LOOPS), contender);
    const { outcomes, milliseconds } = run(problems, contender);
    iis.set(
      name,
      outcomes.map(({ schedule }) => schedule.ii),
    );
    const time = (milliseconds / problems.length).toFixed(2);
    console.log(`| ${[machine.name, name, ...figures(outcomes, contender), time].join(' | ')} |`);
  }
  const gains = required(iis.get('slack'), 'slack').map((ii, index) => ii - required(iis.get('ecs'), 'ecs')[index]);
  const [better, worse] = [gains.filter((gain) => gain > 0), gains.filter((gain) => gain < 0)];
  console.log(`\necs has a smaller II than slack on ${better.length} loops, and a larger one on ${worse.length}.`);
}

const solver = new Solver();
for (const name of process.argv.length > 2 ? process.argv.slice(2) : MACHINES) compare(loadMachine(name), solver);
solver.close();
