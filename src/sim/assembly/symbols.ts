/** Decides which object's definition each global name means. */
import { type Diagnostic, InputError } from '../../support/diagnostics.js';
import type { Definition, ObjectFile } from './object.js';
import { errorAt } from './scanner.js';

export interface OwnedDefinition {
  readonly object: ObjectFile;
  readonly definition: Definition;
}

const STRENGTHS = { weak: 0, common: 1, strong: 2 } as const;

function strength(name: string, { object, definition }: OwnedDefinition): number {
  if (object.bindings.get(name) === 'weak') return STRENGTHS.weak;
  return definition.kind === 'common' ? STRENGTHS.common : STRENGTHS.strong;
}

function preferred(name: string, first: OwnedDefinition, second: OwnedDefinition): OwnedDefinition {
  const [a, b] = [first.definition, second.definition];
  if (a.kind === 'common' && b.kind === 'common') {
    const merged = { ...a, size: Math.max(a.size, b.size), alignment: Math.max(a.alignment, b.alignment) };
    return { object: first.object, definition: merged };
  }
  return strength(name, second) > strength(name, first) ? second : first;
}

/** Throws an `InputError` at duplicate and undefined symbols. */
export function resolveGlobals(objects: readonly ObjectFile[]): Map<string, OwnedDefinition> {
  const globals = new Map<string, OwnedDefinition>();
  const problems: Diagnostic[] = [];
  for (const object of objects) {
    for (const name of object.defines) {
      const definition = object.definitions.get(name);
      if (!definition) continue;
      const [earlier, later] = [globals.get(name), { object, definition }];
      if (earlier && Math.min(strength(name, earlier), strength(name, later)) === STRENGTHS.strong) {
        problems.push(
          ...errorAt(definition.mark, `'${name}' is already defined in ${earlier.object.file}`).diagnostics,
        );
      }
      globals.set(name, earlier ? preferred(name, earlier, later) : later);
    }
  }
  for (const { needs, references } of objects) {
    for (const name of needs) {
      const mark = references.get(name);
      if (mark && !globals.has(name)) problems.push(...errorAt(mark, `undefined symbol '${name}'`).diagnostics);
    }
  }
  if (problems.length > 0) throw new InputError(problems);
  return globals;
}
