/** Views of a program's run. */
import type { SimulateResult } from '../driver/simulate.js';
import type { EnergyStatistics, StepPower } from '../sim/simulator.js';
import { formatDiagnostic } from '../support/diagnostics.js';
import { nearestName } from '../support/nearest-name.js';
import { SIGNALS } from '../system/process.js';
import { loopTable } from './loops-text.js';
import { joinLines, jsonDocument, section, textTable } from './text-table.js';

const FUNCTIONS_SHOWN = 8;

/** Nothing, where the program ended by itself. */
export function describeEnding({ fault, reachedCycleLimit }: SimulateResult): string {
  if (reachedCycleLimit) return 'epicc: error: the program was stopped at --max-cycles\n';
  if (!fault || fault.signal === SIGNALS.SIGPIPE) return '';
  const signal = Object.entries(SIGNALS).find(([, number]) => number === fault.signal)?.[0] ?? `signal ${fault.signal}`;
  const message = `${signal} in '${fault.function}': ${fault.message}, at '${fault.instruction}'`;
  return `${formatDiagnostic({ severity: 'error', message, position: fault.position })}\n`;
}

/** Warns of the functions that were to be traced and never ran. */
export function describeUntraced({ statistics }: SimulateResult, names: readonly string[]): string {
  if (!statistics) return '';
  const ran = Object.keys(statistics.functions);
  const warning = (name: string): string => {
    const nearest = nearestName(name, ran);
    const hint = nearest ? `did you mean '${nearest}'?` : 'it may have been inlined, which -fno-inline prevents';
    return `${formatDiagnostic({ severity: 'warning', message: `no function '${name}' ran; ${hint}` })}\n`;
  };
  return names
    .filter((name) => !ran.includes(name))
    .map(warning)
    .join('');
}

export function statisticsJson({ exitCode, statistics }: SimulateResult): string {
  return jsonDocument({ machine: statistics?.machine, exitCode, ...statistics });
}

function energyLines({ total, blocks, ramping, floatSaving, stepPower }: EnergyStatistics): string[] {
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  const rows = Object.entries(blocks)
    .filter(([, { active, idle }]) => active + idle > 0)
    .map(([name, { active, idle }]) => [name, active, idle, percent((active + idle) / total)]);
  const steps = ({ mean, peak }: StepPower): string => `mean ${mean.toFixed(1)}, peak ${peak.toFixed(1)}`;
  const hasFloats = rows.some(([name]) => name === 'float');
  return [
    ...textTable([['block', 'active', 'idle', 'share'], ...rows]),
    ...(hasFloats && ramping !== 'always-on'
      ? [`${ramping} clocks save ${percent(floatSaving)} of the energy of floating units that are always on`]
      : []),
    ...(stepPower ? [`step power: ${steps(stepPower.all)}`] : []),
    ...(stepPower && hasFloats ? [`step power of the floating units: ${steps(stepPower.float)}`] : []),
  ];
}

export function runSummary({ loops, statistics }: SimulateResult): string {
  if (!statistics) return '';
  const { machine, cycles, instructions, functions, energy, loopBuffer } = statistics;
  const busiest = Object.entries(functions).sort(([, a], [, b]) => b.selfCycles - a.selfCycles);
  const rows = busiest
    .slice(0, FUNCTIONS_SHOWN)
    .map(([name, counts]) => [name, counts.calls, counts.cycles, counts.selfCycles]);
  const lines = [
    ...section('Pipelined loops', loopTable(loops.filter(({ pipelined }) => pipelined))),
    ...section('Functions', rows.length > 0 ? textTable([['function', 'calls', 'cycles', 'own cycles'], ...rows]) : []),
    ...(energy ? section(`Energy: ${energy.total}, in the machine's relative units`, energyLines(energy)) : []),
    '',
    ...(loopBuffer ? [`${(100 * loopBuffer.share).toFixed(1)}% of the cycles issued from the loop buffer`] : []),
    cycles > 0 ? `${cycles} cycles and ${instructions} instructions on ${machine}` : `${instructions} Lcode operations`,
  ];
  return `\n${joinLines(lines)}`;
}
