/** Builds the bundle model from the `bundles`, `dispersal` and `split` statements. */
import { unknownNameMessage } from '../../support/nearest-name.js';
import { errorAt, LIMITS } from '../format.js';
import { BUNDLE_TEMPLATES, type Bundling, type SlotDispersal } from '../machine.js';
import type { Declarations } from './declarations.js';
import type { ResourceScope } from './operations.js';
import type { Name } from './syntax.js';

const SLOT_KINDS = ['M', 'I', 'F', 'B'];

function templatesNamed(names: readonly Name[]): Set<string> {
  const templates = names.flatMap(({ text, place }) => {
    if (text === 'any') return BUNDLE_TEMPLATES;
    if (BUNDLE_TEMPLATES.includes(text)) return [text];
    throw errorAt(place, unknownNameMessage('template', text, [...BUNDLE_TEMPLATES, 'any']));
  });
  return new Set(templates);
}

export function buildBundling(
  { bundles, dispersal, splits }: Declarations,
  scope: ResourceScope,
): Bundling | undefined {
  if (!bundles) {
    const stray = [...dispersal.values()].at(0)?.name ?? splits.at(0)?.first[0];
    if (stray) throw errorAt(stray.place, "this statement needs a 'bundles' statement");
    return undefined;
  }
  const slots: Record<string, SlotDispersal> = {};
  for (const { name, ports, inOrder, overflow } of dispersal.values()) {
    if (!SLOT_KINDS.includes(name.text)) throw errorAt(name.place, unknownNameMessage('slot', name.text, SLOT_KINDS));
    slots[name.text] = { ports: scope.resourcesNamed(ports), inOrder, overflow: scope.resourcesNamed(overflow) };
  }
  const splitPairs = new Set<string>();
  for (const { first, second } of splits) {
    for (const earlier of templatesNamed(first)) {
      for (const later of templatesNamed(second)) splitPairs.add(`${earlier} ${later}`);
    }
  }
  const bundlesPerCycle = scope.parameters.within(bundles, 'the number of bundles', 1, LIMITS.bundlesPerCycle);
  return { bundlesPerCycle, slots, splitPairs };
}
