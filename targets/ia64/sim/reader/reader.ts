/** Reads IA-64 assembly, in GNU as's syntax, into an object with bundles. */
import { type Assembler, floats, strings } from '../../../../src/sim/assembly/directives.js';
import type { ObjectFile, Section } from '../../../../src/sim/assembly/object.js';
import { errorAt, type Mark } from '../../../../src/sim/assembly/scanner.js';
import { createAssembler, type InstructionReader, readStatements } from '../../../../src/sim/assembly/statements.js';
import { FLOAT_FORMATS } from '../../../../src/support/exact-float.js';
import type { SourceText } from '../../../../src/support/source-text.js';
import { effectsOf, Group } from '../effects.js';
import type { Instruction } from '../form.js';
import type { InstructionTable } from '../instructions/table.js';
import { BR, FIRST_ROTATING_FLOAT, FIRST_ROTATING_PREDICATE, FIRST_STACKED, FR, MAX_FRAME, PR } from '../registers.js';
import { BUNDLE_BYTES } from '../state/layout.js';
import { type Bundle, type Constraint, FINAL_STOP, type Pending, pack, TEMPLATES } from './bundler.js';
import { DIALECT, IGNORED_DIRECTIVES } from './dialect.js';
import { chooseForm, RegisterNames, readOperands } from './operands.js';

export interface Ia64Object extends ObjectFile {
  /** By section, and then by offset in bundles. */
  readonly bundles: ReadonlyMap<Section, readonly (Bundle | undefined)[]>;
  readonly usesAlat: boolean;
}

const TEMPLATE_DIRECTIVES: ReadonlyMap<string, string> = new Map(
  TEMPLATES.map((name) => [`.${name.toLowerCase()}`, name]),
);
const ROTATING_REGIONS: Readonly<Record<string, readonly [number, number]>> = {
  '.rotr': [FIRST_STACKED, FR],
  '.rotf': [FIRST_ROTATING_FLOAT, PR],
  '.rotp': [FIRST_ROTATING_PREDICATE, BR],
};

class Reader implements InstructionReader {
  readonly bundles = new Map<Section, (Bundle | undefined)[]>();
  usesAlat = false;
  /** Where the bundle being read began, if it has braces. */
  openBrace: Mark | undefined;
  private readonly names: RegisterNames;
  private queue: Pending[] = [];
  private constraint: Constraint = {};
  /** Kept after `.auto`, to place stops. */
  private group: Group | undefined;

  constructor(
    private readonly assembler: Assembler,
    private readonly table: InstructionTable,
  ) {
    this.names = new RegisterNames(assembler);
  }

  flush(): void {
    const { queue, constraint } = this;
    if (queue.length === 0) return;
    [this.queue, this.constraint] = [[], {}];
    const { section } = this.assembler.object;
    const placed = this.bundles.get(section) ?? [];
    this.bundles.set(section, placed);
    section.align(BUNDLE_BYTES);
    for (const bundle of pack(queue, constraint)) {
      placed[section.size / BUNDLE_BYTES] = bundle;
      section.size += BUNDLE_BYTES;
    }
    if (constraint.brace && this.openBrace) throw errorAt(constraint.brace, 'a label or directive splits this bundle');
  }

  private stop(): void {
    this.group?.clear();
    const last = this.queue.at(-1);
    const placed = this.bundles.get(this.assembler.object.section)?.at(-1);
    if (last) last.hasStop = true;
    else if (placed) placed.stops |= FINAL_STOP;
  }

  punctuation(): boolean {
    const { scanner } = this.assembler;
    const next = scanner.peek();
    if (next === '(') this.guardedInstruction();
    else if (next === '{' || next === '}') this.brace(next);
    else if (next === '[') this.tag();
    else if (scanner.accept(';;')) this.stop();
    else return false;
    return true;
  }

  private brace(brace: '{' | '}'): void {
    const { scanner } = this.assembler;
    const [mark, wasOpen] = [scanner.mark(), this.openBrace !== undefined];
    scanner.expect(brace);
    this.openBrace = undefined;
    this.flush();
    this.openBrace = brace === '{' ? mark : undefined;
    this.constraint = { brace: this.openBrace, template: brace === '{' ? this.constraint.template : undefined };
    if (wasOpen === (brace === '{'))
      throw errorAt(mark, wasOpen ? 'the previous bundle is not closed' : 'no bundle is open');
  }

  /** `[name:]` marks a slot for debuggers and hints; here it means the next bundle to be placed. */
  private tag(): void {
    const { scanner, object } = this.assembler;
    scanner.expect('[');
    const mark = scanner.mark();
    const number = scanner.digits();
    if (number === undefined) object.label(scanner.symbol(), mark);
    else object.defineNumberedLabel(number, mark);
    scanner.expect(':');
    scanner.expect(']');
  }

  private guardedInstruction(): void {
    const { scanner } = this.assembler;
    const mark = scanner.mark();
    scanner.expect('(');
    const guard = this.names.expect('p');
    scanner.expect(')');
    const nameMark = scanner.mark();
    const name = scanner.word();
    if (name === undefined) throw scanner.unexpected('an instruction');
    this.instruction(guard, name, mark, nameMark);
    if (!scanner.atStatementEnd()) throw scanner.unexpected('the end of the statement');
  }

  statement(name: string, mark: Mark): void {
    const template = TEMPLATE_DIRECTIVES.get(name);
    if (template) {
      this.flush();
      this.constraint = { brace: this.openBrace, template };
      // An instruction may follow on the same line.
      const next = this.assembler.scanner.mark();
      const word = this.assembler.scanner.word();
      if (word !== undefined) this.instruction(PR, word, next, next);
      else if (this.assembler.scanner.peek() === '(') this.guardedInstruction();
    } else if (IGNORED_DIRECTIVES.has(name)) this.assembler.scanner.skipStatement();
    else if (name[0] === '.') this.directive(name, mark);
    else if (!this.data(name)) this.instruction(PR, name, mark, mark);
  }

  assignment(name: string): boolean {
    const register = this.names.read()?.register ?? -1;
    if (register >= 0) this.names.aliases.set(name, register);
    return register >= 0;
  }

  private data(name: string): boolean {
    if (name !== 'string' && name !== 'stringz' && name !== 'real4' && name !== 'real8') return false;
    this.flush();
    if (name === 'real4') floats(this.assembler, FLOAT_FORMATS.f32, 4);
    else if (name === 'real8') floats(this.assembler, FLOAT_FORMATS.f64, 8);
    else strings(this.assembler, name === 'stringz');
    return true;
  }

  private directive(name: string, mark: Mark): void {
    const { scanner, object } = this.assembler;
    if (name === '.proc') scanner.list(() => object.functions.add(scanner.symbol()));
    else if (name === '.endp') scanner.skipStatement();
    else if (name === '.auto') this.group = new Group();
    else if (name === '.explicit' || name === '.default') this.group = undefined;
    else if (name in ROTATING_REGIONS) this.rotatingNames(...ROTATING_REGIONS[name]);
    else if (name === '.regstk') this.frameSizes();
    else throw errorAt(mark, `unknown directive '${name}'`);
  }

  private frameSizes(): void {
    const { scanner, parser } = this.assembler;
    const mark = scanner.mark();
    const sizes: number[] = [];
    scanner.list(() => sizes.push(parser.number(0, MAX_FRAME)));
    const [inputs, locals, outputs] = sizes;
    if (sizes.length !== 4) throw errorAt(mark, 'expected the numbers of input, local, output and rotating registers');
    if (inputs + locals + outputs > MAX_FRAME) throw errorAt(mark, `a frame has at most ${MAX_FRAME} registers`);
    this.names.setFrame(inputs, locals, outputs);
  }

  /** The target of an `alloc` is named in the new frame, so the sizes are read first. */
  private previewAlloc(): void {
    const { scanner } = this.assembler;
    const start = scanner.mark();
    if (scanner.match(/[^,;\n]*,/y)) this.frameSizes();
    scanner.rewind(start);
  }

  private rotatingNames(first: number, end: number): void {
    const { scanner, parser } = this.assembler;
    let next = first;
    scanner.list(() => {
      const name = scanner.symbol();
      scanner.expect('[');
      const count = parser.number(1, end - next);
      scanner.expect(']');
      this.names.arrays.set(name, [next, count]);
      next += count;
    });
  }

  private instruction(guard: number, name: string, mark: Mark, nameMark: Mark): void {
    const { scanner, object } = this.assembler;
    const spelling = this.table.lookUp(name);
    if (!spelling) throw errorAt(nameMark, `unknown instruction '${name}'`);
    if (object.section.kind !== 'code') throw errorAt(mark, 'an instruction must be in a code section');
    if (name === 'alloc') this.previewAlloc();
    const labelCount = object.definitions.size;
    const written = readOperands(this.assembler, this.names);
    if (object.definitions.size > labelCount) throw errorAt(mark, "an instruction cannot refer to '.'; use a label");
    const form = chooseForm(spelling.forms, written, nameMark);
    if (guard !== PR && form.traits.refusesGuard) throw errorAt(mark, `${form.mnemonic} cannot have a guard`);
    const { operands, targetCount } = written;
    for (const [index, { value }] of operands.entries()) {
      const range = form.limits[index]?.range;
      if (range && typeof value !== 'bigint') object.fixups.push({ expression: value, mark, range });
    }
    const { statusField, prediction } = spelling;
    this.add({
      form,
      guard,
      operands,
      targetCount,
      statusField,
      prediction,
      mark,
      end: scanner.offset,
      sourcePosition: object.sourcePosition,
    });
  }

  private add(instruction: Instruction): void {
    const { traits } = instruction.form;
    this.usesAlat ||= traits.speculation === 'advanced' || traits.speculation === 'check-load';
    if (this.group) {
      const effects = effectsOf(instruction);
      if (traits.isFirstInGroup || this.group.conflicts(instruction, effects).length > 0) this.stop();
      this.group.add(instruction, effects);
    }
    this.queue.push({ instruction, hasStop: false });
    if (this.group && traits.isBarrier) this.stop();
  }
}

export function readAssembly(source: SourceText, table: InstructionTable): Ia64Object {
  const assembler = createAssembler(source, DIALECT);
  const reader = new Reader(assembler, table);
  readStatements(assembler, reader);
  if (reader.openBrace) throw errorAt(reader.openBrace, 'this bundle is not closed');
  return { ...assembler.object.finish(source.file), bundles: reader.bundles, usesAlat: reader.usesAlat };
}
