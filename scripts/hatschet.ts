/**
 * Schedules the CHStone and MachSuite loops of HatScheT's benchmarks, and counts the valid and the proved optimal.
 * Usage: npx tsx scripts/hatschet.ts HATSCHET/benchmarks [SCHEDULER]
 */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { sequentialIi } from '../src/schedule/modulo/bounds.js';
import { checkSchedule } from '../src/schedule/modulo/check.js';
import { readGraphProblem } from '../src/schedule/modulo/graphml.js';
import { moduloSchedule } from '../src/schedule/modulo/schedule.js';
import { SCHEDULER_NAMES } from '../src/schedule/modulo-problem.js';
import { Solver } from '../src/support/solver.js';
import { readSourceText } from '../src/support/source-text.js';

const MODEL_SUFFIX = '_RM.xml';

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

const [folder, name = 'exact'] = process.argv.slice(2);
const scheduler = SCHEDULER_NAMES.find((candidate) => candidate === name);
if (!folder || !scheduler) {
  console.error(`usage: hatschet.ts FOLDER [${SCHEDULER_NAMES.join('|')}]`);
  process.exit(2);
}

const loops = ['ChStone', 'MachSuite'].flatMap((suite) =>
  readdirSync(join(folder, suite), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith(MODEL_SUFFIX))
    .map((file) => join(suite, file.slice(0, -MODEL_SUFFIX.length)))
    .sort(),
);
const solver = new Solver();
const counts = { valid: 0, atMii: 0, proved: 0 };
for (const loop of loops) {
  const started = cpuSeconds();
  const path = join(folder, loop);
  const problem = readGraphProblem(readSourceText(`${path}.graphml`), readSourceText(path + MODEL_SUFFIX));
  const request = { scheduler, maxIi: sequentialIi(problem), solver };
  const { bounds, schedule, optimal, lowerBound } = moduloSchedule(problem, request);
  const mii = Math.max(bounds.resMii, bounds.recMii);
  counts.valid += Number(schedule !== undefined && checkSchedule(problem, schedule).length === 0);
  counts.atMii += Number(schedule?.ii === mii);
  counts.proved += Number(optimal);
  const seconds = cpuSeconds() - started;
  if (optimal && seconds < 2) continue;
  const figures = `MII ${mii}, proved at least ${lowerBound}, II ${schedule?.ii ?? 'not found'}`;
  console.log(`${loop}: ${problem.operations.length} operations, ${figures}, ${seconds.toFixed(1)} s`);
}
solver.close();
console.log(
  `${loops.length} loops by ${scheduler}: ${counts.valid} valid, ${counts.atMii} at MII, ` +
    `${counts.proved} proved optimal, ${cpuSeconds().toFixed(0)} s of CPU time`,
);
process.exitCode = counts.valid === loops.length ? 0 : 1;
