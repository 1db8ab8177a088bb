/** What a description of a generic VLIW machine must say, and the combinations that no such machine has. */
import type { Machine, MachineRequirements } from '../../src/machine/machine.js';
import { FALLBACKS, REQUIRED_CLASSES, unitKindOf } from './operation-classes.js';
import { FEWEST, FEWEST_STORED, MOST_IN_A_COPY, namedFiles } from './register-files.js';

function widthProblems({ registers: { int, float, predicate, branch } }: Machine): string[] {
  if (!int) return ["the line 'registers int COUNT x BITS' is missing"];
  const problems: string[] = [];
  if (![32, 64].includes(int.bits)) problems.push(`int registers have 32 or 64 bits, not ${int.bits}`);
  if (float && ![32, 64, 128].includes(float.bits)) {
    problems.push(`float registers have 32, 64 or 128 bits, not ${float.bits}`);
  }
  if (predicate && predicate.bits !== 1) problems.push(`predicate registers have 1 bit, not ${predicate.bits}`);
  if (branch) problems.push('target vliw has no branch registers: it keeps return addresses in int registers');
  return problems;
}

function countProblems(machine: Machine): string[] {
  const files = namedFiles(machine);
  return (['int', 'float', 'predicate'] as const).flatMap((name) => {
    const described = machine.registers[name]?.count ?? 0;
    const { count } = files[name];
    if (count >= FEWEST[name]) return [];
    const fewest = name === 'int' && count === described ? FEWEST_STORED : FEWEST[name];
    const shortage = `too few ${name} registers: the calling convention needs at least ${fewest}`;
    if (count === described) return [`${shortage}, and there are ${count}`];
    if (name === 'float') return [`${shortage} that hold a double, and ${described} of 32 bits make ${count}`];
    return [`${shortage}, and ${described} leave ${Math.max(count, 0)} once floats and predicates have their share`];
  });
}

function featureProblems({ features, registers, bundling, loopBuffer, clusters }: Machine): string[] {
  const problems: string[] = [];
  if (features.has('exposed-eq') && features.has('exposed-le')) {
    problems.push("a pipeline is 'exposed-eq' or 'exposed-le', not both");
  }
  if (features.has('rotation') && !features.has('predication')) {
    problems.push("'rotation' needs 'predication': predicates turn a kernel's stages on and off");
  }
  if (features.has('rotation') && Object.values(registers).every(({ rotating }) => rotating === 0)) {
    problems.push("'rotation' needs registers that rotate, as in 'registers int 64 x 32 rotating 32'");
  }
  if (loopBuffer && !features.has('rotation')) {
    problems.push("a loop buffer needs 'rotation': it keeps each iteration's values apart by renaming");
  }
  if (loopBuffer && clusters) problems.push('a loop buffer feeds the units of one cluster, so there cannot be several');
  if (bundling)
    problems.push("target vliw has no bundle templates: limit the issue width with a resource, not 'bundles'");
  return problems;
}

function copyProblems({ clusters, lanes, registers }: Machine): string[] {
  if (clusters && lanes) {
    return [
      'a machine has clusters or lanes, not both: copies of the units run either their own operations or the same',
    ];
  }
  if (!clusters && !lanes) return [];
  return Object.entries(registers)
    .filter(([, { count }]) => count > MOST_IN_A_COPY)
    .map(
      ([name, { count }]) =>
        `with clusters or lanes, there are at most ${MOST_IN_A_COPY} ${name} registers, not ${count}`,
    );
}

function check(machine: Machine): string[] {
  const widths = widthProblems(machine);
  return [
    ...(widths.length > 0 ? widths : countProblems(machine)),
    ...featureProblems(machine),
    ...copyProblems(machine),
  ];
}

export const VLIW_REQUIREMENTS: MachineRequirements = {
  target: 'vliw',
  operationClasses: REQUIRED_CLASSES,
  optionalClasses: Object.keys(FALLBACKS),
  organisations: ['clusters', 'lanes', 'loopBuffer'],
  unitKindOf,
  check,
};
