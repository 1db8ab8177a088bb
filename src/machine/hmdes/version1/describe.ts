/** Resolves the names of an HMDES description. Each entry may use only those before it. */
import { getOrMake, once } from '../../../support/memo.js';
import { unknownNameMessage } from '../../../support/nearest-name.js';
import type { SourceText } from '../../../support/source-text.js';
import { errorAt, LIMITS, type Place } from '../../format.js';
import { shown, wholeNumber } from '../../grammar.js';
import type { RegisterFile } from '../../machine.js';
import type { Name } from '../../native/syntax.js';
import {
  type Alternative,
  Budget,
  type Choice,
  type Description,
  isLiteralType,
  type OperandTimes,
  rangeOf,
  type Tree,
} from '../description.js';
import type { Macros } from '../macros.js';
import { HmdesParser } from './parser.js';
import { preprocess } from './preprocess.js';
import type { AlternativeNames, Entry, EntryOf, Span, Units, Use } from './syntax.js';

const parser = once(() => new HmdesParser());

class SymbolTable<Value> {
  private readonly symbols = new Map<string, { readonly line: number; readonly value: Value }>();

  constructor(private readonly kind: string) {}

  define({ text, place }: Name, value: Value): void {
    const earlier = this.symbols.get(text);
    if (earlier) throw errorAt(place, `${this.kind} ${shown(text)} is already defined on line ${earlier.line}`);
    this.symbols.set(text, { line: place.line, value });
  }

  get({ text, place }: Name): Value {
    const symbol = this.symbols.get(text);
    if (!symbol) throw errorAt(place, unknownNameMessage(this.kind, text, this.symbols.keys()));
    return symbol.value;
  }
}

function numbersOf({ first, last = first }: Span, what: string, most: number): number[] {
  return rangeOf(wholeNumber(first, what, 0, most), wholeNumber(last, what, 0, most), first.place);
}

function registerFileOf(entry: EntryOf<'register file'>): RegisterFile & { place: Place } {
  const [fixed, rotating] = [entry.fixed, entry.rotating].map((n) =>
    wholeNumber(n, 'the capacity', 0, LIMITS.registers),
  );
  const bits = wholeNumber(entry.bits, 'the width', 0, LIMITS.registerBits);
  return { count: fixed + rotating, bits, rotating, place: entry.name.place };
}

/** The first sync operand is the one for memory. */
function operandTimesOf({ times }: EntryOf<'latency'>): OperandTimes {
  const [guards = [], results = [], sources = [], syncsOut = [], syncsIn = []] = times.map((list) =>
    list.map((time) => (time.text === '-' ? 0 : wholeNumber(time, 'the time', -LIMITS.cycles, LIMITS.cycles))),
  );
  return { results, sources, guard: guards[0] ?? 0, memoryWrite: syncsOut[0] ?? 0, memoryRead: syncsIn[0] ?? 0 };
}

class Resolver {
  readonly registerFiles = new Map<string, RegisterFile & { place: Place }>();
  readonly opcodes = new Map<string, Alternative[]>();
  /** For these two, whether they call for a literal. */
  private readonly operandTypes = new SymbolTable<boolean>('IO set or register file');
  private readonly ioItems = new SymbolTable<boolean>('IO item');
  private readonly resources = new SymbolTable<ReadonlySet<number>>('resource');
  private readonly trees = new SymbolTable<Tree>('reservation table');
  private readonly latencies = new SymbolTable<OperandTimes>('latency');
  private readonly classes = new SymbolTable<Omit<Alternative, 'silent'>[]>('operation class');
  private readonly budget = new Budget();

  add(entry: Entry): void {
    const { name } = entry;
    switch (entry.kind) {
      case 'register file':
        this.operandTypes.define(name, isLiteralType(name.text));
        this.registerFiles.set(name.text, registerFileOf(entry));
        break;
      case 'IO set':
        this.operandTypes.define(name, !this.literalFlags(entry.members).includes(false));
        break;
      case 'IO item':
        this.literalFlags(entry.others);
        this.ioItems.define(name, this.literalFlags(entry.sources).includes(true));
        break;
      case 'resource':
        this.resources.define(name, new Set(entry.indices.length > 0 ? this.indicesOf(entry) : [0]));
        break;
      case 'reservation table':
        this.trees.define(name, { name, choices: entry.uses.map((use) => this.choiceOf(use)) });
        break;
      case 'latency':
        this.latencies.define(name, operandTimesOf(entry));
        break;
      case 'operation class':
        this.classes.define(name, this.alternativesOf(entry.alternatives));
        break;
      case 'operation':
        this.addOperation(entry);
    }
  }

  private literalFlags(operands: readonly Name[]): boolean[] {
    return operands.map((operand) => operand.text !== '-' && this.operandTypes.get(operand));
  }

  private indicesOf({ name, indices }: Units): number[] {
    return indices.flatMap((span) => {
      const numbers = numbersOf(span, 'the index', LIMITS.units - 1);
      this.budget.spend(numbers.length, name.place);
      return numbers;
    });
  }

  private unitsOf(units: Units): string[] {
    const { text, place } = units.name;
    const declared = this.resources.get(units.name);
    this.budget.spend(declared.size, place);
    const indices = units.indices.length > 0 ? this.indicesOf(units) : [...declared];
    const stray = indices.find((index) => !declared.has(index));
    if (stray !== undefined) throw errorAt(place, `resource ${shown(text)} has no unit ${stray}`);
    return indices.map((index) => `${text}[${index}]`);
  }

  private choiceOf(use: Use): Choice {
    const { place } = use.cycles.first;
    const units = use.units.flatMap((some) => this.unitsOf(some));
    const cycles = numbersOf(use.cycles, 'the cycle', LIMITS.cycles);
    if (cycles[0] > cycles[cycles.length - 1]) throw errorAt(place, 'the last cycle comes before the first');
    this.budget.spend(units.length * cycles.length, place);
    return units.map((unit) => cycles.map((cycle) => ({ unit, cycle })));
  }

  private alternativesOf(names: readonly AlternativeNames[]): Omit<Alternative, 'silent'>[] {
    return names.map(({ operands, table, latency }) => ({
      needsLiteral: this.ioItems.get(operands),
      tree: this.trees.get(table),
      times: this.latencies.get(latency),
    }));
  }

  private addOperation({ name, flags, body }: EntryOf<'operation'>): void {
    const alternatives = 'text' in body ? this.classes.get(body) : this.alternativesOf(body);
    const has = (flag: string): boolean => flags.some(({ text }) => text === flag);
    if (alternatives.length === 0)
      throw errorAt(name.place, `no unit can run ${shown(name.text)}: it has no alternatives`);
    if (has('IGNORE')) return;
    this.budget.spend(alternatives.length, name.place);
    const [known, silent] = [getOrMake(this.opcodes, name.text, () => []), has('SILENT')];
    for (const alternative of alternatives) known.push({ ...alternative, silent });
  }
}

export function describeVersion1(source: SourceText, macros: Macros): Description {
  const entries = parser().read(preprocess(source, macros));
  const resolver = new Resolver();
  for (const entry of entries) resolver.add(entry);
  const opcodesPlace = entries.find(({ kind }) => kind === 'operation')?.name.place ?? { source, line: 1, column: 1 };
  return { opcodes: resolver.opcodes, opcodesPlace, registerFiles: resolver.registerFiles };
}
