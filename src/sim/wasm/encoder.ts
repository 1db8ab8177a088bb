/**
 * Encodes one function as a WebAssembly module. The module exports it as `run`, and imports from `env` the
 * `memory`, the `table` if it uses it, and each callee under its index.
 */
import { type Code, type Label, Node, OPCODES, type Routine, type Signature, type ValueType } from './code.js';

const TYPE_CODES: Readonly<Record<ValueType, number>> = { i32: 0x7f, i64: 0x7e, f64: 0x7c };
const SECTIONS = { type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const KINDS = { function: 0, table: 1, memory: 2 } as const;
const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const NO_RESULT = 0x40;
const TABLE_SIGNATURE: Signature = { params: [], result: 'i32' };
/** The types are the table's, the function's own, and then each callee's. */
const OWN_TYPE = 1;

function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

const vector = (items: readonly number[][]): number[] => unsigned(items.length).concat(...items);
const name = (text: string): number[] => [text.length, ...Array.from(text, (letter) => letter.charCodeAt(0))];
const section = (id: number, content: number[]): number[] => [id].concat(unsigned(content.length), content);
const types = (list: readonly ValueType[]): number[] => [list.length, ...list.map((type) => TYPE_CODES[type])];
const imported = (field: string, ...description: number[]): number[] => name('env').concat(name(field), description);

class BodyWriter {
  bytes = Buffer.allocUnsafe(4000);
  length = 0;
  readonly callees: Routine[] = [];
  usesTable = false;
  private readonly enclosing: (Label | undefined)[] = [];

  byte(value: number): void {
    if (this.length === this.bytes.length) this.bytes = Buffer.concat([this.bytes], 4 * this.length);
    this.bytes[this.length++] = value;
  }

  unsigned(value: number): void {
    let rest = value;
    for (; rest >= 0x80; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    this.byte(rest);
  }

  private signed(value: number): void {
    let rest = value;
    for (; rest < -0x40 || rest >= 0x40; rest >>= 7) this.byte((rest & 0x7f) | 0x80);
    this.byte(rest & 0x7f);
  }

  /** Five bytes for the low 35 bits, and the rest as a small number. */
  private signedLong(value: bigint): void {
    let low = Number(BigInt.asUintN(35, value));
    for (let count = 0; count < 5; count++, low = Math.floor(low / 0x80)) this.byte((low % 0x80) | 0x80);
    this.signed(Number(value >> 35n));
  }

  code(code: Code): void {
    if (code === undefined) return;
    if (code instanceof Node) this.node(code);
    else for (let index = 0; index < code.length; index++) this.code(code[index]);
  }

  private node(node: Node): void {
    const { opcode } = node;
    if (opcode >= OPCODES.block && opcode <= OPCODES.if) {
      this.structure(node);
      return;
    }
    if (node.first !== undefined) this.code(node.first);
    if (node.second !== undefined) this.code(node.second);
    if (node.third !== undefined) this.code(node.third);
    this.byte(opcode);
    if (opcode <= OPCODES.i64Const) this.immediate(opcode, node.immediate);
  }

  private immediate(opcode: number, immediate: Node['immediate']): void {
    if (typeof immediate === 'number') {
      if (opcode >= OPCODES.firstAccess && opcode <= OPCODES.lastAccess) this.byte(0);
      if (opcode >= OPCODES.i32Const) this.signed(immediate);
      else this.unsigned(immediate);
    } else if (typeof immediate === 'bigint') {
      this.signedLong(immediate);
    } else if (opcode === OPCODES.call) {
      const index = this.callees.indexOf(immediate as Routine);
      this.unsigned(index < 0 ? this.callees.push(immediate as Routine) - 1 : index);
    } else if (opcode === OPCODES.callIndirect) {
      this.usesTable = true;
      this.byte(0);
      this.byte(0);
    } else if (immediate) {
      this.unsigned(this.enclosing.length - 1 - this.enclosing.lastIndexOf(immediate as Label));
    }
  }

  private structure(node: Node): void {
    const isConditional = node.opcode === OPCODES.if;
    if (isConditional) this.code(node.first);
    this.byte(node.opcode);
    this.byte(NO_RESULT);
    this.enclosing.push(node.immediate as Label | undefined);
    this.code(isConditional ? node.second : node.first);
    if (node.third !== undefined) {
      this.byte(OPCODES.else);
      this.code(node.third);
    }
    this.enclosing.pop();
    this.byte(OPCODES.end);
  }
}

function writeBody(routine: Routine): BodyWriter {
  const { locals, code } = routine.define();
  const writer = new BodyWriter();
  writer.unsigned(locals.length - routine.params.length);
  for (const type of locals.slice(routine.params.length)) {
    writer.byte(1);
    writer.byte(TYPE_CODES[type]);
  }
  writer.code(code);
  writer.byte(OPCODES.end);
  return writer;
}

const MEMORY_IMPORT = imported('memory', KINDS.memory, 0, 0);
const TABLE_IMPORT = imported('table', KINDS.table, FUNCTION_REFERENCE, 0, 0);
const EXPORT_PREFIX = [1, ...name('run'), KINDS.function];

/** Everything before the code section. */
function declarations(own: Signature, callees: readonly Signature[], usesTable: boolean): number[] {
  const signatures = [TABLE_SIGNATURE, own, ...callees].map(({ params, result }) =>
    [FUNCTION_TYPE].concat(types(params), types(result ? [result] : [])),
  );
  const imports = callees.map((_, index) => imported(`${index}`, KINDS.function, ...unsigned(OWN_TYPE + 1 + index)));
  return HEADER.concat(
    section(SECTIONS.type, vector(signatures)),
    section(SECTIONS.import, vector([...imports, MEMORY_IMPORT, ...(usesTable ? [TABLE_IMPORT] : [])])),
    section(SECTIONS.function, [1, OWN_TYPE]),
    section(SECTIONS.export, EXPORT_PREFIX.concat(unsigned(callees.length))),
  );
}

export interface EncodedModule {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly callees: readonly Routine[];
}

export function encodeModule(routine: Routine): EncodedModule {
  const { bytes, length, callees, usesTable } = writeBody(routine);
  const bodyPrefix = [1, ...unsigned(length)];
  const head = declarations(routine, callees, usesTable).concat(
    SECTIONS.code,
    unsigned(bodyPrefix.length + length),
    bodyPrefix,
  );
  const whole = new Uint8Array(head.length + length);
  whole.set(head);
  whole.set(bytes.subarray(0, length), head.length);
  return { bytes: whole, callees };
}
