/** Views of a machine for `epicc machine`. */
import type { Machine, OperationClass } from '../machine/machine.js';
import { bundlingStatements } from '../machine/native/print.js';
import { formatCycles, type GroupedUse, groupAlternatives } from '../machine/tables.js';
import { hardwareCost } from '../study/hardware-cost.js';
import { costSection } from './cost-text.js';
import { reservationGrid } from './reservation-grid.js';
import { joinLines, jsonDocument, section, textTable } from './text-table.js';

/** Longer tables are clearer as the ranges that the list of operations shows. */
const WIDEST_GRID = 40;

export function machineListText(machines: readonly Machine[]): string {
  const rows = machines.map(({ name, target, summary }) => [name, target, summary]);
  return joinLines(textTable([['Machine', 'Target', 'Summary'], ...rows]));
}

export function machineListJson(machines: readonly Machine[]): string {
  return jsonDocument({
    machines: machines.map(({ name, target, summary, params }) => ({ name, target, summary, params })),
  });
}

function choiceName(machine: Machine, { resources }: GroupedUse): string {
  return resources.map((index) => machine.resources[index].name).join('|');
}

function usesText(machine: Machine, { alternatives }: OperationClass): string {
  const describe = (use: GroupedUse): string => choiceName(machine, use) + formatCycles(use.cycles);
  return groupAlternatives(alternatives)
    .map((uses) => uses.map(describe).join('  ') || 'nothing')
    .join('  or  ');
}

function grids(machine: Machine): string[] {
  const sharers = new Map<string, string[]>();
  for (const { name, alternatives } of machine.operations.values()) {
    const [uses] = groupAlternatives(alternatives);
    const table = uses.flatMap(({ cycles }, resource) => cycles.map((cycle) => ({ resource, cycle })));
    if (table.every(({ cycle }) => cycle === 0) || table.some(({ cycle }) => cycle >= WIDEST_GRID)) continue;
    const stages = uses.map((use) => choiceName(machine, use));
    const grid = reservationGrid({ stages, functions: [{ name: 'x', table }] }).join('\n');
    sharers.set(grid, [...(sharers.get(grid) ?? []), name]);
  }
  return [...sharers].flatMap(([grid, names]) => section(`Reservation table of ${names.join(', ')}`, grid.split('\n')));
}

function copiesSection({ clusters, lanes }: Machine): string[] {
  const each = 'each with the registers and units below';
  if (!clusters) return section('SIMD lanes', lanes ? [`${lanes.count}, ${each}`] : []);
  return section('Clusters', [
    `${clusters.count}, ${each}`,
    clusters.interconnect === 'bus' ? 'joined by a bus: one transfer a cycle' : 'joined by a crossbar',
    clusters.restrictedLoads ? 'only cluster 0 loads and stores' : 'any cluster loads and stores',
  ]);
}

export function machineText(machine: Machine): string {
  const { name, target, summary, params, features, registers, resources, operations, bypasses, loopBuffer } = machine;
  const registerRows = Object.entries(registers).map(([file, { count, bits, rotating }]) => [
    file,
    `${count} × ${bits} bits`,
    rotating > 0 ? `${rotating} rotating` : '',
  ]);
  const operationRows = [...operations.values()].map((operation) => [
    operation.name,
    operation.bubbles > 0 ? `${operation.latency} (+${operation.bubbles} if taken)` : operation.latency,
    usesText(machine, operation),
  ]);
  const bypassRows = bypasses.map(({ from, to, latency }) => [
    latency,
    `${from.join(', ')} → ${[to].flat().join(', ')}`,
  ]);
  return joinLines([
    `${name}, for target ${target}${summary && `: ${summary}`}`,
    ...section('Parameters', textTable(Object.entries(params))),
    ...section('Features', [[...features].join(', ') || 'none']),
    ...copiesSection(machine),
    ...section('Loop buffer', loopBuffer ? [`II up to ${loopBuffer.maxIi}, ${loopBuffer.maxStages} stages`] : []),
    ...section('Registers', textTable(registerRows)),
    ...section('Units', [
      resources.map((unit) => (unit.count === 1 ? unit.name : `${unit.name} × ${unit.count}`)).join(', '),
    ]),
    ...section('Bundles', bundlingStatements(machine)),
    ...section('Operations', textTable([['Class', 'Latency', 'Uses'], ...operationRows])),
    ...section('Other latencies', textTable(bypassRows)),
    ...grids(machine),
    ...costSection(hardwareCost(machine)),
  ]);
}

export function machineJson(machine: Machine): string {
  const { features, operations, bundling } = machine;
  return jsonDocument({
    ...machine,
    cost: hardwareCost(machine),
    features: [...features],
    operations: [...operations.values()],
    bundling: bundling && { ...bundling, splitPairs: [...bundling.splitPairs] },
  });
}
