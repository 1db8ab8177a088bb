/** What a description of an FVLIW machine must say. The draft fixes everything but the timing. */
import type { Machine, MachineRequirements, UnitKind } from '../../src/machine/machine.js';

/** `branch` is conditional; `jump` also covers calls, returns and system calls. */
export const CLASS_NAMES = ['alu', 'mul', 'div', 'load', 'store', 'compare', 'branch', 'jump'] as const;
export type ClassName = (typeof CLASS_NAMES)[number];

function check({ registers: { int, ...others }, features, operations, bundling }: Machine): string[] {
  const problems = [...features].map((feature) => `target fvliw has no '${feature}'`);
  if (int?.count !== 32 || int.bits !== 32 || int.rotating > 0)
    problems.push("target fvliw needs the line 'registers int 32 x 32': its encoding fixes them");
  for (const [name, file] of Object.entries(others)) if (file) problems.push(`target fvliw has no ${name} registers`);
  for (const { name, unitLatencies } of operations.values())
    if (unitLatencies) problems.push(`target fvliw cannot choose a unit, so '${name}' must have one latency`);
  if (bundling) problems.push('target fvliw has no bundle templates');
  return problems;
}

const UNIT_KINDS: Readonly<Record<string, UnitKind>> = {
  ...{ mul: 'multiply', div: 'multiply', load: 'memory', store: 'memory' },
  ...{ branch: 'branch', jump: 'branch' },
};

export const FVLIW_REQUIREMENTS: MachineRequirements = {
  target: 'fvliw',
  operationClasses: CLASS_NAMES,
  unitKindOf: (className) => UNIT_KINDS[className] ?? 'integer',
  check,
};
