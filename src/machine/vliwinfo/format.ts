/** The vliwinfo format, from section 3.3 of Maze, "A Flexible Compilation Infrastructure for VLIW and SIMD". */
import { inputError } from '../../support/diagnostics.js';
import { once } from '../../support/memo.js';
import type { SourceText } from '../../support/source-text.js';
import type { DescriptionFormat, LoadContext, LoadedMachine } from '../format.js';
import { genericMachine } from '../generic-machine.js';
import { placedSource, shown } from '../grammar.js';
import { familiesOf } from './opcodes.js';
import { copiesOf, readOptions, registersOf } from './options.js';
import { VliwinfoParser } from './parser.js';
import { buildOperations, readPools, resourceOf } from './units.js';

const parser = once(() => new VliwinfoParser());

function load(source: SourceText, { settings }: LoadContext): LoadedMachine {
  const [setting] = Object.keys(settings);
  if (setting) throw inputError(`cannot set ${shown(setting)}: a vliwinfo file has no parameters`);
  const text = placedSource(source);
  const lines = parser().read(text);
  const options = readOptions(lines);
  const unitCount = options.get('units')?.count;
  const copies = copiesOf(options);
  const families = familiesOf(copies);
  const pools = readPools(lines, unitCount, families);
  // All that is left for the target to refuse is a file of 32-bit FPRs that holds too few doubles.
  return genericMachine(source, options.get('float')?.count?.place ?? text.placeAt(0), {
    summary: 'From a vliwinfo file',
    params: {},
    features: new Set(['predication']),
    registers: registersOf(options),
    resources: pools.map(resourceOf),
    operations: buildOperations(pools, families, unitCount?.place ?? text.placeAt(0)),
    bypasses: [],
    ...copies,
  });
}

export const VLIWINFO_FORMAT: DescriptionFormat = {
  recognises: (text) =>
    /^[^\S\n]*(?:FU[^\S\n]*\d|\d{1,20}[^\S\n]*(?:cluster|functional|predicate|\d{1,3}\W{0,3}bit))/im.test(text),
  load,
};
