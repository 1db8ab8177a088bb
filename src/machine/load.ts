/** Tells a description's format by its content, loads it, and checks it against its target. */
import { InputError } from '../support/diagnostics.js';
import { unknownNameMessage } from '../support/nearest-name.js';
import type { SourceText } from '../support/source-text.js';
import {
  type DescriptionFormat,
  diagnosticAt,
  errorAt,
  LIMITS,
  type LoadContext,
  type LoadedMachine,
} from './format.js';
import { HMDES_FORMAT, HMDES2_FORMAT } from './hmdes/format.js';
import type { Machine, MachineRequirements, Organisation } from './machine.js';
import { NATIVE_FORMAT } from './native/format.js';
import { VLIWINFO_FORMAT } from './vliwinfo/format.js';

const FORMATS: readonly DescriptionFormat[] = [NATIVE_FORMAT, HMDES_FORMAT, HMDES2_FORMAT, VLIWINFO_FORMAT];

export function loadDescription(source: SourceText, context: LoadContext): LoadedMachine {
  // The native parser has the most to say about text that is in no format.
  const format = FORMATS.find((candidate) => candidate.recognises(source.text)) ?? NATIVE_FORMAT;
  const open: LoadContext['open'] = (name, place) => ofSaneSize(context.open(name, place));
  return format.load(ofSaneSize(source), { ...context, open });
}

function ofSaneSize(source: SourceText): SourceText {
  if (source.text.length <= LIMITS.characters) return source;
  throw errorAt({ source, line: 1, column: 1 }, `a description may have at most ${LIMITS.characters} characters`);
}

const ORGANISATIONS: Readonly<Record<Organisation, string>> = {
  clusters: 'to move values between clusters',
  lanes: 'for registers with lanes',
  loopBuffer: 'for a loop buffer',
};

function foreignOrganisations(machine: Machine, { target, organisations = [] }: MachineRequirements): string[] {
  return (Object.keys(ORGANISATIONS) as Organisation[])
    .filter((name) => machine[name] && !organisations.includes(name))
    .map((name) => `target ${target} has no instructions ${ORGANISATIONS[name]}`);
}

export function checkAgainstTarget(loaded: LoadedMachine, targets: readonly MachineRequirements[]): Machine {
  const { machine, headerPlace, targetPlace, operationPlaces } = loaded;
  const requirements = targets.find(({ target }) => target === machine.target);
  if (!requirements) {
    const names = targets.map(({ target }) => target);
    throw errorAt(targetPlace, unknownNameMessage('target', machine.target, names));
  }
  const known = [...requirements.operationClasses, ...(requirements.optionalClasses ?? [])];
  for (const [name, place] of operationPlaces) {
    if (!known.includes(name)) throw errorAt(place, unknownNameMessage(`${machine.target} operation`, name, known));
  }
  const missing = requirements.operationClasses.filter((name) => !machine.operations.has(name));
  if (missing.length > 0) {
    throw errorAt(
      headerPlace,
      `no unit runs ${missing.join(', ')}: target ${machine.target} needs an operation for each`,
    );
  }
  const problems = [...foreignOrganisations(machine, requirements), ...requirements.check(machine)];
  if (problems.length > 0) throw new InputError(problems.map((problem) => diagnosticAt(headerPlace, problem)));
  return machine;
}
