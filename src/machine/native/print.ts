/** Writes any Machine as a native description that loads back into the same one, with its parameters applied. */
import type { Bundling, Machine } from '../machine.js';
import { formatCycles, type GroupedUse, groupAlternatives } from '../tables.js';
import { FORMAT_VERSION } from './declarations.js';
import { dynamicStatements } from './dynamics.js';
import { organisationStatements } from './organisation.js';

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&').replace(/\p{Cc}/gu, ' ')}"`;
}

function heading({ name, target, summary, params }: Machine): string[] {
  const applied = Object.entries(params).map(([param, value]) => `${param} = ${value}`);
  return [
    `mdes ${FORMAT_VERSION}`,
    `machine ${name} target ${target}`,
    ...(summary ? [`summary ${quoted(summary)}`] : []),
    ...(applied.length > 0 ? [`# Made with ${applied.join(', ')}`] : []),
  ];
}

function resourceList({ resources }: Machine, indices: readonly number[]): string {
  return indices.map((index) => resources[index].name).join(', ');
}

function operationsAndGroups(machine: Machine): { groups: string[]; operations: string[] } {
  const groups = new Map<string, string>();
  const taken = new Set(machine.resources.map(({ name }) => name));
  function nameOf({ resources }: GroupedUse): string {
    const members = resourceList(machine, resources);
    if (resources.length === 1) return members;
    let name = groups.get(members) ?? `any_${members.replaceAll(', ', '_')}`;
    while (!groups.has(members) && taken.has(name)) name += '_';
    groups.set(members, name);
    taken.add(name);
    return name;
  }

  const width = [...machine.operations.keys()].reduce((most, { length }) => Math.max(most, length), 0);
  const operations = [...machine.operations.values()].map(({ name, latency, unitLatencies, alternatives, bubbles }) => {
    const grouped = unitLatencies
      ? alternatives.flatMap((table) => groupAlternatives([table]))
      : groupAlternatives(alternatives);
    const tables = grouped.map((uses, nth) => {
      const table = uses.map((use) => nameOf(use) + formatCycles(use.cycles)).join(' ') || 'nothing';
      return unitLatencies && unitLatencies[nth] !== latency ? `${table} takes ${unitLatencies[nth]}` : table;
    });
    const tail = bubbles > 0 ? ` bubbles ${bubbles}` : '';
    return `operation ${name.padEnd(width)} latency ${String(latency).padEnd(2)} uses ${tables.join(' | ')}${tail}`;
  });
  return { groups: [...groups].map(([members, name]) => `group ${name} = ${members}`), operations };
}

/** For each template that has any, those that cannot follow it in one cycle. */
function splitsByFirst({ splitPairs }: Bundling): Map<string, string[]> {
  const splits = new Map<string, string[]>();
  for (const [first, second] of [...splitPairs].map((pair) => pair.split(' '))) {
    splits.set(first, [...(splits.get(first) ?? []), second]);
  }
  return splits;
}

export function bundlingStatements(machine: Machine): string[] {
  const { bundling } = machine;
  if (!bundling) return [];
  const dispersals = Object.entries(bundling.slots).map(([slot, { ports, inOrder, overflow }]) => {
    const extra = overflow.length > 0 ? ` overflow ${resourceList(machine, overflow)}` : '';
    return `dispersal ${slot} to ${resourceList(machine, ports)}${inOrder ? ' in order' : ''}${extra}`;
  });
  const splits = [...splitsByFirst(bundling)].map(([first, seconds]) => `split ${first} before ${seconds.join(', ')}`);
  return [`bundles ${bundling.bundlesPerCycle}`, ...dispersals, ...splits];
}

export function printMachine(machine: Machine): string {
  const { features, registers, resources, bypasses } = machine;
  const { groups, operations } = operationsAndGroups(machine);
  const sections = [
    heading(machine),
    [`features ${[...features].join(', ') || 'none'}`, ...organisationStatements(machine)],
    Object.entries(registers).map(
      ([file, { count, bits, rotating }]) =>
        `registers ${file} ${count} x ${bits}${rotating ? ` rotating ${rotating}` : ''}`,
    ),
    resources.map(({ name, count }) => `resource ${name}${count === 1 ? '' : `[${count}]`}`),
    groups,
    bundlingStatements(machine),
    operations,
    bypasses.map(
      ({ from, to, latency }) => `bypass ${from.join(', ')} to ${[to].flat().join(', ')} latency ${latency}`,
    ),
    dynamicStatements(machine),
  ];
  return `${sections
    .filter(({ length }) => length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}
