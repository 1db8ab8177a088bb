/** Reads the generic target's assembly: `[||] [(pN)] mnemonic[@UNIT] operands`, with GNU as's directives. */
import { LIMITS } from '../../../src/machine/format.js';
import type { Assembler } from '../../../src/sim/assembly/directives.js';
import type { Dialect, ObjectFile, Section } from '../../../src/sim/assembly/object.js';
import { errorAt, type Mark } from '../../../src/sim/assembly/scanner.js';
import { createAssembler, type InstructionReader, readStatements } from '../../../src/sim/assembly/statements.js';
import { once } from '../../../src/support/memo.js';
import { unknownNameMessage } from '../../../src/support/nearest-name.js';
import type { SourceText } from '../../../src/support/source-text.js';
import { INSTRUCTION_BYTES, type VliwForm, type VliwInstruction } from './context.js';
import type { FileLetter, Operand, Register } from './instruction.js';
import { controlForms } from './instructions/control.js';
import { floatForms } from './instructions/float.js';
import { integerForms } from './instructions/integer.js';
import { memoryForms } from './instructions/memory.js';

export interface VliwObject extends ObjectFile {
  /** By section, and then by offset in instructions. */
  readonly instructions: ReadonlyMap<Section, readonly (VliwInstruction | undefined)[]>;
}

export const DIALECT: Dialect = {
  constants: new Map(),
  relocations: new Set(),
  globalPointer: '__gp',
  dataDirectives: new Map(
    Object.entries({ '.short': 2, '.word': 4, '.quad': 8 }).map(([name, size]) => [name, { size, isAligned: true }]),
  ),
};

const REGISTER = /[rfp]\d+(?![\w.$#])/iy;
const MAX_IDLE_CYCLES = 1 << 16;

const isShort = (operand: Operand): boolean =>
  operand.kind === 'constant' &&
  typeof operand.value === 'bigint' &&
  BigInt.asIntN(16, operand.value) === operand.value;

/** For each letter of a shape, what it is called and what fits it. */
const OPERAND_KINDS: Readonly<Record<string, readonly [string, (operand: Operand) => boolean]>> = {
  r: ['an integer register', ({ kind }) => kind === 'r'],
  f: ['a floating-point register', ({ kind }) => kind === 'f'],
  p: ['a predicate', ({ kind }) => kind === 'p'],
  v: ['an integer or floating-point register', ({ kind }) => kind === 'r' || kind === 'f'],
  i: ['a constant or a label', ({ kind }) => kind === 'constant'],
  s: ['an integer register or a constant of 16 signed bits', (operand) => operand.kind === 'r' || isShort(operand)],
  m: ['an address such as 8(r1)', ({ kind }) => kind === 'memory'],
  a: ['a constant or an address', ({ kind }) => kind === 'constant' || kind === 'memory'],
  '+': ['an integer register or a constant', ({ kind }) => kind === 'r' || kind === 'constant'],
};

const allForms: () => ReadonlyMap<string, VliwForm> = once(
  () =>
    new Map(
      [...integerForms(), ...floatForms(), ...memoryForms(), ...controlForms()].map((form) => [form.mnemonic, form]),
    ),
);

class Reader implements InstructionReader {
  readonly instructions = new Map<Section, (VliwInstruction | undefined)[]>();
  /** The instruction that a `||` would join. A label or data ends a cycle. */
  private previous: VliwInstruction | undefined;

  constructor(private readonly assembler: Assembler) {}

  flush(): void {
    this.previous = undefined;
  }

  assignment(): boolean {
    return false;
  }

  punctuation(): boolean {
    const { scanner } = this.assembler;
    const start = scanner.mark();
    const isParallel = scanner.accept('||');
    if (isParallel && !this.previous?.form.className)
      throw errorAt(start, "'||' must follow an operation, with no label between");
    const mark = scanner.mark();
    const guard = scanner.accept('(') ? this.registerOf('p') : undefined;
    if (!isParallel && !guard) return false;
    if (guard) scanner.expect(')');
    const nameMark = scanner.mark();
    this.instruction(this.formOf(scanner.symbol(), nameMark), { mark, guard, isParallel });
    if (!scanner.atStatementEnd()) throw scanner.unexpected('the end of the statement');
    return true;
  }

  statement(name: string, mark: Mark): void {
    this.instruction(this.formOf(name, mark), { mark, isParallel: false });
  }

  private formOf(name: string, mark: Mark): VliwForm {
    const form = allForms().get(name.toLowerCase());
    if (form) return form;
    if (name.startsWith('.')) throw errorAt(mark, `unknown directive '${name}'`);
    throw errorAt(mark, unknownNameMessage('instruction', name, [...allForms().keys()]));
  }

  private register(): Register | undefined {
    const text = this.assembler.scanner.match(REGISTER);
    return text === undefined
      ? undefined
      : { kind: text[0].toLowerCase() as FileLetter, number: Number(text.slice(1)) };
  }

  private registerOf(kind: FileLetter): Register {
    const mark = this.assembler.scanner.mark();
    const register = this.register();
    if (register?.kind !== kind) throw errorAt(mark, `expected ${OPERAND_KINDS[kind][0]}`);
    return register;
  }

  private operand(letter: string): Operand {
    const { scanner, parser } = this.assembler;
    const mark = scanner.mark();
    let operand: Operand | undefined = this.register();
    operand ??= { kind: 'constant', value: parser.expression() };
    if (operand.kind === 'constant' && scanner.accept('(')) {
      operand = { kind: 'memory', displacement: operand.value, base: this.registerOf('r') };
      scanner.expect(')');
    }
    const [wanted, fits] = OPERAND_KINDS[letter];
    if (!fits(operand)) throw errorAt(mark, `expected ${wanted}`);
    return operand;
  }

  private operands({ shape, className }: VliwForm): Operand[] {
    const { scanner, parser } = this.assembler;
    const operands: Operand[] = [];
    for (const letter of shape.replace('=', '')) {
      if (letter === '+' && scanner.atStatementEnd()) break;
      if (operands.length > 0) scanner.expect(',');
      operands.push(
        className ? this.operand(letter) : { kind: 'constant', value: BigInt(parser.number(1, MAX_IDLE_CYCLES)) },
      );
    }
    return operands;
  }

  private unit(): number | undefined {
    const { scanner } = this.assembler;
    if (!scanner.accept('@')) return undefined;
    const mark = scanner.mark();
    const unit = Number(scanner.digits());
    if (!(unit >= 1 && unit <= LIMITS.alternatives)) throw errorAt(mark, "expected a unit's number, from 1");
    return unit - 1;
  }

  private instruction(form: VliwForm, prefix: Pick<VliwInstruction, 'mark' | 'guard' | 'isParallel'>): void {
    const { section, sourcePosition } = this.assembler.object;
    const { mark, guard, isParallel } = prefix;
    if (section.kind !== 'code') throw errorAt(mark, 'an instruction must be in a code section');
    if (!form.className && (guard || isParallel)) throw errorAt(mark, `'${form.mnemonic}' stands alone, with no guard`);
    if (form.rotates && guard) throw errorAt(mark, `'${form.mnemonic}' takes no guard`);
    if (isParallel && this.previous?.form.rotates) throw errorAt(mark, 'a branch that rotates must end its cycle');
    this.previous = { form, ...prefix, unit: this.unit(), operands: this.operands(form), sourcePosition };
    const placed = this.instructions.get(section) ?? [];
    this.instructions.set(section, placed);
    section.align(INSTRUCTION_BYTES);
    placed[section.size / INSTRUCTION_BYTES] = this.previous;
    section.size += INSTRUCTION_BYTES;
  }
}

export function readAssembly(source: SourceText): VliwObject {
  const assembler = createAssembler(source, DIALECT);
  const reader = new Reader(assembler);
  readStatements(assembler, reader);
  return { ...assembler.object.finish(source.file), instructions: reader.instructions };
}
