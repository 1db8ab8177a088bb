/** The page of `epicc schedule --html`. */
import { basename } from 'node:path';
import type { ScheduledGraph } from '../../driver/schedule-graph.js';
import { maxLive } from '../../schedule/modulo/measures.js';
import { graphKernelView } from '../kernel-view.js';
import { loadGraphviz } from './graph-picture.js';
import { kernelCards } from './kernel-cards.js';
import { lineKeys } from './kernel-marks.js';
import { figures } from './parts.js';
import { schedulePage } from './schedule-frame.js';

function limitOf({ schedule: { ii }, bounds: { resMii, recMii }, optimal, lowerBound }: ScheduledGraph): string {
  if (ii === Math.max(resMii, recMii)) return recMii > resMii ? 'the recurrence' : 'the resources';
  return optimal
    ? 'no schedule fits the resources and the recurrences at once'
    : `the scheduler found none at a smaller II; none below ${lowerBound} is possible`;
}

export async function graphPage(graph: ScheduledGraph, file: string): Promise<string> {
  const { problem, schedule, bounds, optimal, scheduler } = graph;
  const kernel = { ...graphKernelView(graph), id: 'graph', keyOf: lineKeys() };
  const explanation = { bounds, optimal, limit: limitOf(graph), advice: [] };
  return schedulePage(`Schedule of ${basename(file)}`, `found by the ${scheduler} scheduler`, [
    figures([
      [schedule.ii, 'initiation interval'],
      [kernel.stages, 'stages'],
      [problem.operations.length, 'operations'],
      [maxLive(problem, schedule), 'values live at once'],
    ]),
    kernelCards(kernel, explanation, await loadGraphviz()),
  ]);
}
