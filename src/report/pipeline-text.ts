/** The text view of a pipeline's analysis. */
import type { DelayAnalysis, PipelineAnalysis } from '../hazards/pipeline/analysis.js';
import type { ListedArc, ModuloAnalysis } from '../hazards/pipeline/modulo-analysis.js';
import { functionMarks, reservationGrid } from './reservation-grid.js';
import { type Cell, joinLines, section, textTable } from './text-table.js';

const SHOWN_STATES = 32;
const SHOWN_ITEMS = 24;

/** The mark to print for a function's name: empty where there is only one. */
type Marker = (name: string) => string;

function rounded(value: number): string {
  return String(Number(value.toFixed(3)));
}

function listed(values: readonly Cell[]): string {
  return values.join(', ') || 'none';
}

function abridged(items: readonly string[], total = items.length): string {
  const rest = total > SHOWN_ITEMS ? [`and ${total - SHOWN_ITEMS} more`] : [];
  return listed([...items.slice(0, SHOWN_ITEMS), ...rest]);
}

function cycleText(latencies: readonly number[]): string {
  return `(${latencies.join(', ')})`;
}

function arcText(arc: ListedArc, mark: Marker, suffix = ''): string {
  return `${mark(arc.function)}${arc.latency}${suffix} → ${arc.to}`;
}

function summary(analysis: PipelineAnalysis): string[] {
  const { forbidden, collisionVector, malCycle, greedyCycles } = analysis;
  const greedy = greedyCycles.map(
    (cycle) => `${cycleText(cycle)} averages ${rounded(cycle.reduce((a, b) => a + b) / cycle.length)}`,
  );
  return textTable([
    ['Forbidden latencies', listed(forbidden)],
    ['Collision vector', collisionVector || 'empty'],
    ['States', analysis.states],
    ['Greedy cycles', abridged(greedy)],
    ['Minimum average latency', rounded(analysis.mal) + (malCycle ? `, by ${cycleText(malCycle)}` : '')],
    ['Its bounds', `${rounded(analysis.lowerBound)} to ${analysis.upperBound}`],
    ['Least constant latency', analysis.constantLatency],
  ]);
}

function stateDiagram({ diagram = [], collisionVector }: PipelineAnalysis, mark: Marker): string[] {
  const arcsText = (arcs: readonly ListedArc[]): string =>
    listed(arcs.map((arc) => arcText(arc, mark, arc.latency > collisionVector.length ? '+' : '')));
  const rows = diagram.map(({ vectors, arcs }, index) => [index, vectors.join(' '), arcsText(arcs)]);
  return section('State diagram (latency → state)', rows.length <= SHOWN_STATES ? textTable(rows) : []);
}

function multifunction({ pipeline, collisionMatrices, goodCycles, mix }: PipelineAnalysis, mark: Marker): string[] {
  if (!collisionMatrices || !goodCycles || !mix) return [];
  const marks = functionMarks(pipeline);
  const matrices = collisionMatrices.map((vectors, fn) => [`after ${marks[fn]}`, ...vectors]);
  const cycles = goodCycles.map(({ initiations, averageLatency, share }) => [
    `(${listed(initiations.map((initiation) => mark(initiation.function) + initiation.latency))})`,
    rounded(averageLatency),
    `${rounded(100 * share)}%`,
  ]);
  return [
    ...section('Collision matrices', textTable([['', ...marks], ...matrices])),
    ...section(
      `Good cycles, for the mix ${listed(marks.map((name, fn) => `${name}=${mix[fn]}`))}`,
      textTable([['Cycle', 'Average latency', 'Share of tasks'], ...cycles]),
    ),
  ];
}

function moduloText(modulo: ModuloAnalysis, mark: Marker): string[] {
  const { ii, offsetSets, offsetFunctions, initiationBound, diagram = [] } = modulo;
  const sets = offsetSets
    .slice(0, SHOWN_ITEMS)
    .map((set, index) => `{${listed(set.map((offset, nth) => mark(offsetFunctions?.[index][nth] ?? '') + offset))}}`);
  const states = diagram.map(({ arcs }, index) => [
    index,
    arcs.map((arc) => arcText(arc, mark, arc.primary ? '*' : '')).join(', ') || 'final',
  ]);
  return [
    ...section(`Cyclic reservation table at II ${ii}`, reservationGrid(modulo.pipeline, ii)),
    ...section(`At II ${ii}`, [
      ...modulo.selfColliding.map((name) => `${mark(name) || 'The table'} collides with its own next iteration.`),
      ...textTable([
        ['Forbidden latencies', listed(modulo.forbidden)],
        ['MS-state diagram', `${modulo.states} states, ${modulo.exactPaths} paths`],
        ['Reduced diagram', `${modulo.reducedStates} states, ${modulo.primaryPaths} primary paths`],
        ['Offset sets', abridged(sets, modulo.primaryPaths)],
        ['Most initiations', modulo.maxInitiations + (initiationBound ? ` (bound ${initiationBound})` : '')],
      ]),
    ]),
    ...section('MS-state diagram (* is on a primary path)', states.length <= SHOWN_STATES ? textTable(states) : []),
  ];
}

function delaysText({ pipeline, addedCycles, shortest, forbidden, collisionVector, mal }: DelayAnalysis): string[] {
  if (addedCycles === 0) return section('With delays', ['None are needed: the table meets its lower bound.']);
  return section('With delays', [
    ...reservationGrid(pipeline),
    '',
    ...textTable([
      [
        'Cycles added',
        `${addedCycles}${shortest ? ', the fewest possible' : '; the search ended before proving that the fewest'}`,
      ],
      ['Forbidden latencies', listed(forbidden)],
      ['Collision vector', collisionVector],
      ['Minimum average latency', mal],
    ]),
  ]);
}

function bufferingText({ buffering, pipeline }: PipelineAnalysis): string[] {
  if (!buffering) return [];
  const rows = buffering.map(({ scheme, steady, throughput, longestTask, buffers }) => [
    scheme,
    rounded(throughput) + (steady ? '' : ' (not yet steady)'),
    longestTask,
    buffers.join(' '),
  ]);
  const head = ['Priority', 'Tasks a cycle', 'Longest task', `Buffers at ${listed(pipeline.stages)}`];
  return section('With internal buffers', textTable([head, ...rows]));
}

export function pipelineText(analysis: PipelineAnalysis): string {
  const { pipeline, modulo, delays } = analysis;
  const marks = functionMarks(pipeline);
  const names = pipeline.functions.map(({ name }) => name);
  const mark: Marker = (name) => (names.length > 1 ? marks[names.indexOf(name)] : '');
  const legend = names.flatMap((name, fn) => (name === marks[fn] ? [] : [`${marks[fn]} is ${name}`]));
  return joinLines([
    ...section(`Reservation table${legend.length > 0 ? ` (${listed(legend)})` : ''}`, reservationGrid(pipeline)),
    '',
    ...summary(analysis),
    ...multifunction(analysis, mark),
    ...stateDiagram(analysis, mark),
    ...(modulo ? moduloText(modulo, mark) : []),
    ...(delays ? delaysText(delays) : []),
    ...bufferingText(analysis),
  ]);
}
