/** Reads an instruction's operands, and finds the form that takes them. */
import type { Assembler } from '../../../../src/sim/assembly/directives.js';
import { errorAt, type Mark } from '../../../../src/sim/assembly/scanner.js';
import { isConstantRegister } from '../effects.js';
import type { Form } from '../form.js';
import type { Operand, OperandKind } from '../instruction.js';
import { FIRST_STACKED, GR, kindOf, PR, REGISTER_COUNT, REGISTER_NAMES } from '../registers.js';

const operandOf = (kind: OperandKind, register = -1): Operand => ({ kind, register, value: 0n });
const REGISTER_OPERANDS = Array.from({ length: REGISTER_COUNT }, (_, register) =>
  operandOf(kindOf(register), register),
);
const KEYWORDS: ReadonlyMap<string, Operand> = new Map(
  (['pr', 'pr.rot', 'ip'] as const).map((kind) => [kind, operandOf(kind)]),
);

/** The register names that a file has made for itself. */
export class RegisterNames {
  readonly aliases = new Map<string, number>();
  /** From `.rotr`, `.rotf` and `.rotp`: a first register and a count. */
  readonly arrays = new Map<string, readonly [number, number]>();
  private frame = { in: 0, loc: 0, out: 0 };

  constructor(private readonly assembler: Assembler) {}

  setFrame(inputs: number, locals: number, outputs: number): void {
    this.frame = { in: inputs, loc: locals, out: outputs };
  }

  private inFrame(name: string, mark: Mark): number | undefined {
    const [, part, digits] = /^(in|loc|out)(\d+)$/.exec(name) ?? [];
    if (part !== 'in' && part !== 'loc' && part !== 'out') return undefined;
    const { frame } = this;
    if (Number(digits) >= frame[part]) throw errorAt(mark, `the frame has no register '${name}'`);
    return FIRST_STACKED + Number(digits) + { in: 0, loc: frame.in, out: frame.in + frame.loc }[part];
  }

  private element(name: string): number | undefined {
    const { scanner, parser } = this.assembler;
    const array = this.arrays.get(name);
    if (!array || !scanner.accept('[')) return array?.[0];
    const index = parser.number(0, array[1] - 1);
    scanner.expect(']');
    return array[0] + index;
  }

  /** Reads a register or a keyword, if one is next. */
  read(): Operand | undefined {
    const { scanner } = this.assembler;
    const mark = scanner.mark();
    const name = scanner.word();
    if (name !== undefined && !scanner.acceptSymbolSuffix()) {
      const register =
        REGISTER_NAMES.get(name) ?? this.aliases.get(name) ?? this.inFrame(name, mark) ?? this.element(name);
      const operand = register === undefined ? KEYWORDS.get(name) : REGISTER_OPERANDS[register];
      if (operand) return operand;
    }
    scanner.rewind(mark);
    return undefined;
  }

  expect(kind: 'r' | 'p'): number {
    const mark = this.assembler.scanner.mark();
    const operand = this.read();
    if (operand?.kind !== kind) throw errorAt(mark, `expected a ${kind === 'r' ? 'general' : 'predicate'} register`);
    return operand.register;
  }
}

export interface Operands {
  readonly operands: Operand[];
  readonly targetCount: number;
  readonly shape: string;
}

function readOperand({ scanner, parser }: Assembler, names: RegisterNames): Operand {
  if (!scanner.accept('[')) return names.read() ?? { kind: 'i', register: -1, value: parser.expression() };
  const register = names.expect('r');
  scanner.expect(']');
  return operandOf('[r]', register);
}

export function readOperands(assembler: Assembler, names: RegisterNames): Operands {
  const { scanner } = assembler;
  const operands: Operand[] = [];
  let [shape, targetCount] = ['', 0];
  for (let hasMore = !scanner.atStatementEnd(); hasMore; ) {
    const operand = readOperand(assembler, names);
    operands.push(operand);
    shape += operand.kind;
    if (targetCount === 0 && scanner.accept('=')) {
      // A compare may leave out its second target.
      if (shape === 'p') shape += `,${operands[operands.push(REGISTER_OPERANDS[PR]) - 1].kind}`;
      [shape, targetCount] = [`${shape}=`, operands.length];
    } else if (scanner.accept(',')) shape += ',';
    else hasMore = false;
  }
  return { operands, targetCount, shape };
}

function problemWith(form: Form, { operands, targetCount }: Operands): string | undefined {
  for (let index = 0; index < operands.length; index++) {
    const { kind, register, value } = operands[index];
    const limits = form.limits[index];
    if (typeof value !== 'bigint') {
      if (!limits?.isRelocatable) return 'the immediate must be a constant';
    } else if (limits?.range && (value < limits.range[0] || value > limits.range[1])) {
      return `${value} is not between ${limits.range[0]} and ${limits.range[1]}`;
    }
    if (kind === '[r]' && register === GR && form.traits.increments) return 'r0 cannot be stepped';
    if (index < targetCount && (kind === 'r' || kind === 'f') && isConstantRegister(register)) {
      return 'r0, f0 and f1 cannot be written';
    }
  }
  return form.traits.check?.(operands);
}

const KIND_NAMES: Readonly<Record<string, string>> = { i: 'imm', ari: 'ar', arm: 'ar' };
const describeShape = (shape: string): string =>
  shape === '' ? 'no operands' : shape.replace(/\w+/g, (kind) => KIND_NAMES[kind] ?? kind);

export function chooseForm(forms: readonly Form[], written: Operands, mark: Mark): Form {
  let problem: string | undefined;
  for (const form of forms) {
    if (form.shape !== written.shape) continue;
    problem = problemWith(form, written);
    if (problem === undefined) return form;
  }
  const shapes = [...new Set(forms.map(({ shape }) => describeShape(shape)))].join(' or ');
  throw errorAt(mark, problem ?? `wrong operands for ${forms[0].mnemonic}, which takes ${shapes}`);
}
