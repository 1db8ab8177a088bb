/** Reads the general characteristics at the head of a vliwinfo file. Of two lines of one kind, the last counts. */
import { unknownNameMessage } from '../../support/nearest-name.js';
import { errorAt, LIMITS } from '../format.js';
import { shown, wholeNumber } from '../grammar.js';
import type { Machine, RegisterFile } from '../machine.js';
import type { Name } from '../native/syntax.js';
import { isOpcodeName } from './opcodes.js';
import type { Line } from './parser.js';

type OptionLine = Extract<Line, { kind: 'option' }>;
type Category = 'clusters' | 'int' | 'float' | 'predicate' | 'units' | 'loads' | 'transfers' | 'mode';
export type Options = ReadonlyMap<Category, OptionLine>;

/** Each option's words, and the numbers that come before them. */
const FORMS: readonly (readonly [Category, phrase: string, numbers: string])[] = [
  ['clusters', 'clusters', '1 '],
  ['clusters', 'lanes', '1 '],
  ['int', 'GPRs', '32 32-bit '],
  ['float', 'FPRs', '32 64-bit '],
  ['predicate', 'predicate registers', '32 '],
  ['units', 'functional units', '4 '],
  ['loads', 'Unrestricted loads', ''],
  ['loads', 'Restricted loads', ''],
  ['transfers', 'Unrestricted transfers', ''],
  ['transfers', 'Restricted transfers', ''],
  ['mode', 'VLIW mode', ''],
  ['mode', 'SIMD mode', ''],
];

function canonical(phrase: string): string {
  return phrase.toLowerCase().replace(/s\b|[ _-]/g, '');
}

function categoryOf({ count, bits, phrase: { text, place } }: OptionLine): Category {
  const form = FORMS.find(([, phrase]) => canonical(phrase) === canonical(text));
  if (!form) {
    if (isOpcodeName(text)) throw errorAt(place, `'${text}' needs a delay and a latency after it, as in '${text} 1 3'`);
    const phrases = FORMS.map(([, phrase]) => phrase);
    throw errorAt(place, unknownNameMessage('option', text, phrases));
  }
  const [category, phrase, numbers] = form;
  if ((count !== undefined) !== (numbers !== '') || (bits !== undefined) !== numbers.includes('bit')) {
    throw errorAt((count ?? { place }).place, `this option is written as in '${numbers}${phrase}'`);
  }
  return category;
}

export function readOptions(lines: readonly Line[]): Options {
  return new Map(lines.filter((line) => line.kind === 'option').map((line) => [categoryOf(line), line]));
}

/** With one cluster, the mode and the restrictions change nothing; with lanes, the restrictions do not. */
export function copiesOf(options: Options): Pick<Machine, 'clusters' | 'lanes'> {
  const says = (category: Category, word: RegExp): boolean => word.test(options.get(category)?.phrase.text ?? '');
  const inLanes = says('mode', /^simd/i) || says('clusters', /^lane/i);
  const given = options.get('clusters')?.count;
  const count = given ? wholeNumber(given, `the number of ${inLanes ? 'lanes' : 'clusters'}`, 1, LIMITS.copies) : 1;
  if (count === 1) return {};
  if (inLanes) return { lanes: { count } };
  const interconnect = says('transfers', /^restricted/i) ? 'bus' : 'crossbar';
  return { clusters: { count, interconnect, restrictedLoads: says('loads', /^restricted/i) } };
}

const DEFAULT_REGISTERS = 32;

function registerCount({ count, phrase }: OptionLine, fewest: number): number {
  if (!count) return DEFAULT_REGISTERS;
  const value = wholeNumber(count, 'the number of registers', 0, LIMITS.registers);
  if (value >= fewest) return value;
  throw errorAt(count.place, `too few registers: the calling convention needs ${fewest} ${phrase.text}, not ${value}`);
}

function registerWidth(bits: Name, widths: readonly number[]): number {
  if (widths.includes(Number(bits.text))) return Number(bits.text);
  throw errorAt(
    bits.place,
    `these registers have ${widths.toSorted((a, b) => a - b).join(' or ')} bits, not ${shown(bits.text)}`,
  );
}

/** The first of `widths` is the default. */
function registerFile(line: OptionLine | undefined, fewest: number, widths: readonly number[]): RegisterFile {
  return {
    count: line ? registerCount(line, fewest) : DEFAULT_REGISTERS,
    bits: line?.bits ? registerWidth(line.bits, widths) : widths[0],
    rotating: 0,
  };
}

export function registersOf(options: Options): Machine['registers'] {
  return {
    int: registerFile(options.get('int'), 10, [32, 64]),
    float: registerFile(options.get('float'), 7, [64, 32, 128]),
    predicate: registerFile(options.get('predicate'), 4, [1]),
  };
}
