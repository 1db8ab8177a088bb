/** Reads the generic target's assembly: `[||] [[cN]] [(pN)] mnemonic[@UNIT] operands [{LANES}]`, and directives. */
import { LIMITS } from '../../../src/machine/format.js';
import type { Assembler } from '../../../src/sim/assembly/directives.js';
import type { Dialect, ObjectFile, Section } from '../../../src/sim/assembly/object.js';
import { errorAt, type Mark } from '../../../src/sim/assembly/scanner.js';
import { createAssembler, type InstructionReader, readStatements } from '../../../src/sim/assembly/statements.js';
import { once } from '../../../src/support/memo.js';
import { unknownNameMessage } from '../../../src/support/nearest-name.js';
import type { SourceText } from '../../../src/support/source-text.js';
import { INSTRUCTION_BYTES, type VliwForm, type VliwInstruction } from './context.js';
import { type FileLetter, nameOf, type Operand, type Register } from './instruction.js';
import { controlForms } from './instructions/control.js';
import { floatForms } from './instructions/float.js';
import { integerForms } from './instructions/integer.js';
import { memoryForms } from './instructions/memory.js';
import { transferForms } from './instructions/transfers.js';
import { vectorForm } from './lanes.js';
import { bufferForms } from './loop-buffer/forms.js';
import { withMemoryOperands } from './memory-operands.js';
import { withSpeculativeForms } from './speculative-forms.js';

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
  R: ['an integer register', ({ kind }) => kind === 'r'],
  F: ['a floating-point register', ({ kind }) => kind === 'f'],
  p: ['a predicate', ({ kind }) => kind === 'p'],
  v: ['an integer or floating-point register', ({ kind }) => kind === 'r' || kind === 'f'],
  i: ['a constant or a label', ({ kind }) => kind === 'constant'],
  s: ['an integer register or a constant of 16 signed bits', (operand) => operand.kind === 'r' || isShort(operand)],
  m: ['an address such as 8(r1)', ({ kind }) => kind === 'memory'],
  a: ['a constant or an address', ({ kind }) => kind === 'constant' || kind === 'memory'],
  '+': ['an integer register or a constant', ({ kind }) => kind === 'r' || kind === 'constant'],
};

const allForms: () => ReadonlyMap<string, VliwForm> = once(() => {
  const arithmetic = [...integerForms(), ...floatForms()];
  const families = [
    arithmetic,
    arithmetic.map((form) => vectorForm(form)),
    memoryForms(),
    controlForms(),
    transferForms(),
    bufferForms(),
  ];
  return new Map(withMemoryOperands(withSpeculativeForms(families.flat())).map((form) => [form.mnemonic, form]));
});

class Reader implements InstructionReader {
  readonly instructions = new Map<Section, (VliwInstruction | undefined)[]>();
  /** The instruction that a `||` would join. A label or data ends a cycle. */
  private previous: VliwInstruction | undefined;
  /** That of the instruction being read, and so of its registers. */
  private cluster = 0;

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
    const namesCluster = scanner.accept('[');
    this.cluster = namesCluster ? this.clusterName() : 0;
    const guard = scanner.accept('(') ? this.registerOf('p') : undefined;
    if (!isParallel && !namesCluster && !guard) return false;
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

  /** The number of a cluster or a lane. */
  private copyNumber(what: string): number {
    const { scanner } = this.assembler;
    const mark = scanner.mark();
    const number = Number(scanner.digits());
    if (number < LIMITS.copies) return number;
    throw errorAt(mark, `expected the number of a ${what}, from 0 to ${LIMITS.copies - 1}`);
  }

  private clusterName(): number {
    const { scanner } = this.assembler;
    if (scanner.match(/c(?=\d)/iy) === undefined) throw scanner.unexpected('a cluster such as c1');
    const cluster = this.copyNumber('cluster');
    scanner.expect(']');
    return cluster;
  }

  private laneList({ lanes }: VliwForm): number | undefined {
    const { scanner } = this.assembler;
    if (lanes !== 'each' || !scanner.accept('{')) return undefined;
    let mask = 0;
    scanner.list(() => {
      mask |= 1 << this.copyNumber('lane');
    });
    scanner.expect('}');
    return mask;
  }

  private register(): Register | undefined {
    const text = this.assembler.scanner.match(REGISTER);
    return text === undefined
      ? undefined
      : { kind: text[0].toLowerCase() as FileLetter, number: Number(text.slice(1)), cluster: this.cluster };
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
    if (!'RF'.includes(letter) || !scanner.accept('[')) return operand;
    const lane = this.copyNumber('lane');
    scanner.expect(']');
    return { ...(operand as Register), lane };
  }

  /** A shape with `*` has two or more registers of one file, and one at an end of the list names no lane. */
  private registerList(shape: string): Operand[] {
    const { scanner } = this.assembler;
    const mark = scanner.mark();
    const registers: Register[] = [];
    scanner.list(() => void registers.push(this.operand(shape[0].toUpperCase()) as Register));
    if (registers.length < 2) throw scanner.unexpected("','");
    const whole = registers[shape.endsWith('*') ? 0 : registers.length - 1];
    if (whole.lane !== undefined) throw errorAt(mark, `${nameOf(whole)} is used whole here, and takes no lane`);
    return registers;
  }

  private operands({ shape, className }: VliwForm): Operand[] {
    const { scanner, parser } = this.assembler;
    if (shape.includes('*')) return this.registerList(shape);
    const operands: Operand[] = [];
    for (const letter of shape.replace('=', '')) {
      if (letter === '+' && (scanner.atStatementEnd() || scanner.peek() === '{')) break;
      if (operands.length > 0) scanner.expect(',');
      if (!className) operands.push({ kind: 'constant', value: BigInt(parser.number(1, MAX_IDLE_CYCLES)) });
      else if (letter === 'c') operands.push({ ...(operands.pop() as Register), cluster: this.copyNumber('cluster') });
      else operands.push(this.operand(letter));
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
    const [unit, operands, lanes] = [this.unit(), this.operands(form), this.laneList(form)];
    this.previous = { form, ...prefix, cluster: this.cluster, unit, operands, lanes, sourcePosition };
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
