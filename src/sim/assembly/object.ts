/** An assembled file, apart from its instructions: sections of bytes, symbols, and what the linker must fill in. */
import type { SourcePosition } from '../../support/diagnostics.js';
import type { AssemblyObject } from '../simulator.js';
import type { Expression, ExpressionNames } from './expression.js';
import { errorAt, type Mark } from './scanner.js';

/** `small` data lies next to the global pointer; `unloaded` sections, such as debugging data, are dropped. */
export type SectionKind = 'code' | 'constant' | 'data' | 'small' | 'zero' | 'unloaded';

/** The most that a program's data and heap together may take. */
export const MAX_DATA_BYTES = 768 * 1024 * 1024;

export class Section {
  size = 0;
  alignment = 1;
  /** The bytes that are not zero, as runs, so that a large gap costs nothing. */
  readonly runs: { readonly offset: number; readonly bytes: number[] }[] = [];

  constructor(readonly kind: SectionKind) {}

  align(alignment: number): void {
    this.alignment = Math.max(this.alignment, alignment);
    this.size = Math.ceil(this.size / alignment) * alignment;
  }

  append(byte: number): void {
    const last = this.runs.at(-1);
    if (last && last.offset + last.bytes.length === this.size) last.bytes.push(byte);
    else this.runs.push({ offset: this.size, bytes: [byte] });
    this.size++;
  }
}

export interface Location {
  readonly section: Section;
  readonly offset: number;
}

export type Definition = { readonly mark: Mark } & (
  | ({ readonly kind: 'label' } & Location)
  | { readonly kind: 'alias'; readonly expression: Expression }
  | { readonly kind: 'common'; readonly size: number; readonly alignment: number }
);

/** A value that the linker checks against a range and, if it is data, stores. */
export interface Fixup {
  readonly expression: Expression;
  readonly mark: Mark;
  readonly range?: readonly [bigint, bigint];
  readonly data?: Location & { readonly size: number };
}

export interface ObjectFile extends AssemblyObject {
  readonly sections: readonly Section[];
  readonly definitions: ReadonlyMap<string, Definition>;
  readonly bindings: ReadonlyMap<string, 'global' | 'weak'>;
  /** Names that were declared to be functions. */
  readonly functions: ReadonlySet<string>;
  /** The first use of each name. */
  readonly references: ReadonlyMap<string, Mark>;
  readonly fixups: readonly Fixup[];
  /** How many `@name(...)` it has; each may need a slot in the linkage table. */
  readonly relocationCount: number;
}

/** What differs between targets in expressions and data. */
export interface Dialect {
  /** `@name` */
  readonly constants: ReadonlyMap<string, bigint>;
  /** `@name(...)` */
  readonly relocations: ReadonlySet<string>;
  /** The symbol that the linker defines as the global pointer. */
  readonly globalPointer: string;
  readonly dataDirectives: ReadonlyMap<string, { readonly size: number; readonly isAligned: boolean }>;
}

export class ObjectBuilder implements ExpressionNames {
  readonly sections = new Map<string, Section>([['.text', new Section('code')]]);
  section = this.sectionNamed('.text', 'code');
  previousSection = this.section;
  readonly sectionStack: Section[] = [];
  readonly definitions = new Map<string, Definition>();
  readonly bindings = new Map<string, 'global' | 'weak'>();
  readonly locals = new Set<string>();
  readonly functions = new Set<string>();
  readonly fixups: Fixup[] = [];
  readonly sourceFiles = new Map<number, string>();
  /** From the latest `.loc`. */
  sourcePosition: SourcePosition | undefined;
  private readonly references = new Map<string, Mark>();
  private readonly numberedLabels = new Map<string, number>();
  private relocationCount = 0;

  constructor(readonly dialect: Dialect) {}

  sectionNamed(name: string, kind: SectionKind): Section {
    const section = this.sections.get(name) ?? new Section(kind);
    this.sections.set(name, section);
    return section;
  }

  switchTo(section: Section): void {
    this.previousSection = this.section;
    this.section = section;
  }

  define(name: string, definition: Definition): void {
    const earlier = this.definitions.get(name);
    const isReplaceable = earlier?.kind === definition.kind && earlier.kind !== 'label';
    if (earlier && !isReplaceable) {
      throw errorAt(definition.mark, `'${name}' is already defined on line ${earlier.mark.line}`);
    }
    this.definitions.set(name, definition);
  }

  label(name: string, mark: Mark): void {
    this.define(name, { kind: 'label', section: this.section, offset: this.section.size, mark });
  }

  defineNumberedLabel(number: string, mark: Mark): void {
    const count = (this.numberedLabels.get(number) ?? 0) + 1;
    this.numberedLabels.set(number, count);
    this.label(`${number}:${count}`, mark);
  }

  numberedLabel(number: string, isForward: boolean, mark: Mark): Expression {
    return this.symbol(`${number}:${(this.numberedLabels.get(number) ?? 0) + (isForward ? 1 : 0)}`, mark);
  }

  symbol(name: string, mark: Mark): Expression {
    if (name === '.') {
      const here = `.:${this.definitions.size}`;
      this.label(here, mark);
      return { kind: 'symbol', name: here };
    }
    const known = this.definitions.get(name);
    if (known?.kind === 'alias' && typeof known.expression === 'bigint') return known.expression;
    if (!this.references.has(name)) this.references.set(name, mark);
    return { kind: 'symbol', name };
  }

  special(name: string, argument: Expression | undefined, mark: Mark): Expression {
    const constant = this.dialect.constants.get(name);
    if (argument === undefined && constant !== undefined) return constant;
    if (argument === undefined || !this.dialect.relocations.has(name)) {
      throw errorAt(mark, `'@${name}' is not supported here`);
    }
    this.relocationCount++;
    return { kind: 'relocation', name, argument };
  }

  finish(file: string): ObjectFile {
    const { definitions, bindings, functions, references, fixups, relocationCount } = this;
    const isNeeded = (name: string): boolean =>
      !definitions.has(name) && bindings.get(name) !== 'weak' && name !== this.dialect.globalPointer;
    const needs = [...references.keys()].filter(isNeeded);
    for (const [name, mark] of references) {
      if (isNeeded(name) && /^\.L|:/.test(name)) throw errorAt(mark, `undefined label '${name.replace(/:.*/, '')}'`);
    }
    const defines = [...bindings.keys()].filter((name) => definitions.has(name));
    const sections = [...this.sections.values()];
    const codeBytes = sections.reduce((sum, { kind, size }) => (kind === 'code' ? sum + size : sum), 0);
    return {
      file,
      defines,
      needs,
      codeBytes,
      sections,
      definitions,
      bindings,
      functions,
      references,
      fixups,
      relocationCount,
    };
  }
}
