/** The native `.mdes` format: from declarations to a Machine. */
import { unknownNameMessage } from '../../support/nearest-name.js';
import type { SourceText } from '../../support/source-text.js';
import { type DescriptionFormat, errorAt, LIMITS, type LoadContext, type LoadedMachine } from '../format.js';
import {
  type Bypass,
  type Machine,
  REGISTER_FILE_NAMES,
  type RegisterFile,
  type RegisterFileName,
} from '../machine.js';
import { buildBundling } from './bundling.js';
import { type Declarations, readDeclarations } from './declarations.js';
import { buildDynamics } from './dynamics.js';
import { listExpander } from './name-lists.js';
import { buildOperations, type ResourceScope } from './operations.js';
import { buildOrganisation } from './organisation.js';
import { Parameters } from './parameters.js';

function buildRegisters(declarations: Declarations, parameters: Parameters): Machine['registers'] {
  const files: Partial<Record<RegisterFileName, RegisterFile>> = {};
  for (const { name, ...sizes } of declarations.registers.values()) {
    const file = REGISTER_FILE_NAMES.find((candidate) => candidate === name.text);
    if (!file) throw errorAt(name.place, unknownNameMessage('register file', name.text, REGISTER_FILE_NAMES));
    const count = parameters.within(sizes.count, 'the number of registers', 1, LIMITS.registers);
    const bits = parameters.within(sizes.bits, 'the width of a register', 1, LIMITS.registerBits);
    const rotating = sizes.rotating ? parameters.within(sizes.rotating, 'the number that rotate', 0, count) : 0;
    files[file] = { count, bits, rotating };
  }
  return files;
}

function buildResources(declarations: Declarations, parameters: Parameters): ResourceScope {
  const resources = [...declarations.resource.values()].map(({ name, count }, index) => {
    if (index >= LIMITS.resources)
      throw errorAt(name.place, `a machine may have ${LIMITS.resources} resources at most`);
    if (name.text === 'nothing') throw errorAt(name.place, "a resource cannot be called 'nothing'");
    return {
      name: name.text,
      count: count ? parameters.within(count, `the count of '${name.text}'`, 0, LIMITS.units) : 1,
    };
  });
  const indices = new Map(resources.map(({ name }, index) => [name, index]));
  return { parameters, resources, resourcesNamed: listExpander('resource', indices, declarations.group) };
}

function buildBypasses(declarations: Declarations, parameters: Parameters): Bypass[] {
  const names = new Map([...declarations.operation.keys()].map((name) => [name, name]));
  const operationsNamed = listExpander('operation', names, declarations.class);
  return declarations.bypasses.map(({ from, to, latency }) => ({
    from: operationsNamed(from),
    to: to.length === 1 && to[0].text === 'address' ? 'address' : operationsNamed(to),
    latency: parameters.within(latency, 'the latency', 0, LIMITS.cycles),
  }));
}

function load(source: SourceText, context: LoadContext): LoadedMachine {
  const declarations = readDeclarations(source, context);
  const { machine: name, target, summary } = declarations;
  if (!name) throw errorAt({ source, line: 1, column: 1 }, "the line 'machine NAME target TARGET' is missing");
  if (!/^\w[\w.+-]{0,63}$/.test(name.text)) {
    throw errorAt(
      name.place,
      "a machine's name has up to 64 letters, digits, and '_', '-', '+' or '.' after the first",
    );
  }
  if (!target) throw errorAt(name.place, `machine '${name.text}' needs 'target TARGET' or 'extends MACHINE'`);
  const parameters = new Parameters(declarations.param, context.settings);
  const params = parameters.all();
  const scope = buildResources(declarations, parameters);
  const machine: Machine = {
    name: name.text,
    target: target.text,
    summary: summary?.text ?? '',
    params,
    features: declarations.features,
    registers: buildRegisters(declarations, parameters),
    resources: scope.resources,
    operations: buildOperations(declarations.operation.values(), scope),
    bypasses: buildBypasses(declarations, parameters),
    bundling: buildBundling(declarations, scope),
    dynamics: buildDynamics(declarations, parameters),
    ...buildOrganisation(declarations, parameters),
  };
  const operationPlaces = new Map([...declarations.operation].map(([text, { name }]) => [text, name.place]));
  return { machine, headerPlace: name.place, targetPlace: target.place, operationPlaces };
}

export const NATIVE_FORMAT: DescriptionFormat = {
  recognises: (text) => /^[ \t]*(?:mdes[ \t]+\d|machine[ \t]+\S+[ \t]+(?:target|extends)\b)/m.test(text),
  load,
};
