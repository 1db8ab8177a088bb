/** Turns the syntax of one function into Lcode: resolves names and gives constants their types. */
import type { IToken } from 'chevrotain';
import { intConstant, isIntType, newFunction, newOp, TYPE_BYTES } from './builder.js';
import type {
  Block,
  Func,
  FunctionAttribute,
  MemoryAccess,
  Op,
  Operand,
  PassedType,
  Reg,
  ScalarType,
  Signature,
  StackSlot,
  Type,
} from './ir.js';
import { OPCODES, type Opcode } from './opcodes.js';
import {
  type FunctionSyntax,
  type OperandSyntax,
  type OpSyntax,
  RegisterName,
  SlotName,
  SymbolName,
} from './parser-grammar.js';
import {
  Attributes,
  looksFloating,
  Mistake,
  type ModuleScope,
  readChoice,
  readConstant,
  readCount,
  readInteger,
  readOffset,
  readPosition,
  readReal,
  readSignature,
  readSymbol,
  readSymbolName,
  readText,
  TYPES,
} from './parser-values.js';
import { isSuperword, LANE_BYTES, laneCount, laneType } from './superwords.js';
import { impliedType, isOpcode } from './text-format.js';

const FUNCTION_ATTRIBUTES: readonly FunctionAttribute[] = [
  'inline',
  'always_inline',
  'noinline',
  'noipa',
  'noreturn',
  'inline_only',
  'calls_setjmp',
  'used',
];
const OP_ATTRIBUTES = [
  'merges',
  'nowrap',
  'size',
  'align',
  'volatile',
  'paired',
  'class',
  'scope',
  'latency',
  'probability',
  'share',
  'signature',
];
const MAX_SCOPE = 9_999_999;
const SCALAR_ACCESSES: readonly Opcode[] = ['load', 'store', 'cmpxchg', 'xchg', 'fetchadd'];

/** Names like `%12`, `$3` and `b7` keep their number, so that printed text reads back as it was. */
function assignIds(names: Iterable<string>): { ids: Map<string, number>; next: number } {
  const ids = new Map<string, number>();
  const unnumbered = new Set<string>();
  let next = 0;
  for (const name of names) {
    if (/^[%$b](0|[1-9]\d{0,5})$/.test(name)) {
      ids.set(name, Number(name.slice(1)));
      next = Math.max(next, Number(name.slice(1)) + 1);
    } else unnumbered.add(name);
  }
  for (const name of unnumbered) ids.set(name, next++);
  return { ids, next };
}

function declare<S extends { name: IToken }, T>(
  list: readonly S[],
  create: (id: number, syntax: S) => T,
): [Map<string, T>, number] {
  const { ids, next } = assignIds(list.map(({ name }) => name.image));
  const table = new Map<string, T>();
  for (const syntax of list) {
    if (table.has(syntax.name.image)) throw new Mistake(`'${syntax.name.image}' is defined twice`, syntax.name);
    table.set(syntax.name.image, create(ids.get(syntax.name.image) ?? 0, syntax));
  }
  return [table, next];
}

function lookUp<T>(table: ReadonlyMap<string, T>, token: IToken, problem: string): T {
  const found = table.get(token.image);
  if (found === undefined) throw new Mistake(`'${token.image}' ${problem}`, token);
  return found;
}

export class FunctionReader {
  readonly func: Func;
  private readonly registers = new Map<string, Reg>();
  private readonly slots: Map<string, StackSlot>;
  private readonly blocks: Map<string, Block>;

  /** `places` receives the token of each function, block and operation, for the verifier's complaints. */
  constructor(
    private readonly syntax: FunctionSyntax,
    private readonly scope: ModuleScope,
    private readonly file: string,
    private readonly places: Map<object, IToken>,
  ) {
    const attributes = new Attributes(syntax, ['local', 'weak', 'ssa', 'calls', ...FUNCTION_ATTRIBUTES]);
    const func = newFunction<Opcode>(
      readSymbolName(syntax.name),
      attributes.linkage(),
      readSignature(syntax.signature),
    );
    this.func = func;
    func.ssa = attributes.flag('ssa') ?? false;
    func.calls = attributes.value('calls', readReal);
    for (const { name } of syntax.attributes) {
      const attribute = FUNCTION_ATTRIBUTES.find((each) => each === name.image);
      if (attribute && attributes.flag(attribute)) func.attributes.add(attribute);
    }
    func.position = readPosition(syntax, file);
    this.file = func.position?.file ?? file;
    [this.slots, func.nextSlotId] = declare(syntax.slots, (id, slot) => {
      const details = new Attributes(slot, ['size', 'align']);
      return { id, size: details.value('size', readCount) ?? 8, align: details.value('align', readCount) ?? 8 };
    });
    [this.blocks, func.nextBlockId] = declare(syntax.blocks, (id): Block => ({ id, ops: [], weight: 1 }));
    func.slots = [...this.slots.values()];
    func.blocks = [...this.blocks.values()];
    places.set(func, syntax.name);
    this.declareRegisters();
    this.readBlocks();
  }

  private typeOfPassed(type: PassedType): ScalarType {
    return typeof type === 'string' ? type : this.scope.pointer;
  }

  private declareRegisters(): void {
    const types = new Map<string, Type>();
    const note = (token: IToken, type: Type): void => {
      const earlier = types.get(token.image) ?? type;
      if (earlier !== type) throw new Mistake(`'${token.image}' is ${earlier} elsewhere and ${type} here`, token);
      types.set(token.image, type);
    };
    const params = this.syntax.signature.params.map(({ name, type }, index) => {
      if (!name) throw new Mistake('a parameter needs a name, as in %x:i32', type.start);
      note(name, this.typeOfPassed(this.func.signature.params[index]));
      return name;
    });
    for (const { guard, dests, sources } of this.syntax.blocks.flatMap(({ ops }) => ops)) {
      for (const operand of [guard, ...dests, ...sources]) {
        if (operand?.type && operand.token.tokenType === RegisterName)
          note(operand.token, isSuperword(operand.type.image) ? operand.type.image : readChoice(operand.type, TYPES));
      }
    }
    const { ids, next } = assignIds(types.keys());
    for (const [name, type] of types) this.registers.set(name, { kind: 'reg', id: ids.get(name) ?? 0, type });
    this.func.nextRegId = next;
    this.func.params = params.map((token) => this.register({ token }));
  }

  private readBlocks(): void {
    for (const [index, syntax] of this.syntax.blocks.entries()) {
      const block = this.func.blocks[index];
      const attributes = new Attributes(syntax, ['weight', 'unroll', 'maxtrips', 'trips', 'fallback', 'remark']);
      const remarks = attributes.values('remark', readText);
      block.weight = attributes.value('weight', readReal) ?? 1;
      block.unroll = attributes.value('unroll', readCount);
      block.maxTrips = attributes.value('maxtrips', readCount);
      block.trips = attributes.value('trips', readReal);
      block.fallback = attributes.flag('fallback');
      block.remarks = remarks.length > 0 ? remarks : undefined;
      block.loopPosition = readPosition(syntax, this.file);
      block.ops = syntax.ops.map((op) => this.op(op));
      this.places.set(block, syntax.name);
    }
  }

  private register({ token }: OperandSyntax): Reg {
    return lookUp(this.registers, token, `has no type: write it once as ${token.image}:TYPE`);
  }

  private operand(syntax: OperandSyntax, expected: ScalarType | undefined, isCallee: boolean): Operand {
    const { token, type } = syntax;
    if (token.tokenType === RegisterName) return this.register(syntax);
    if (token.tokenType === SymbolName) return readSymbol(syntax, this.scope, isCallee);
    if (token.tokenType === SlotName) {
      const slot = lookUp(this.slots, token, 'is not a slot of this function');
      return { kind: 'slot', type: this.scope.pointer, slot, offset: readOffset(syntax) };
    }
    return readConstant(token, type ? readChoice(type, TYPES) : (expected ?? (looksFloating(token) ? 'f64' : 'i32')));
  }

  /** The types that the place of a source decides: addresses, arguments and results. */
  private typeOfPlace(opcode: Opcode, index: number, signature: Signature | undefined): ScalarType | undefined {
    if (opcode === 'ret') return this.func.signature.result && this.typeOfPassed(this.func.signature.result);
    if (opcode !== 'call') return OPCODES[opcode].shape.split(':')[1]?.[index] === 'a' ? this.scope.pointer : undefined;
    const param = signature?.params[index - 1];
    return index === 0 ? this.scope.pointer : param && this.typeOfPassed(param);
  }

  private op(syntax: OpSyntax): Op {
    const opcode = syntax.opcode.image;
    if (!isOpcode(opcode)) throw new Mistake(`unknown opcode '${opcode}'`, syntax.opcode);
    const attributes = new Attributes(syntax, OP_ATTRIBUTES);
    const dests = syntax.dests.map((dest) => this.register(dest));
    const callee =
      opcode === 'call' && syntax.sources[0]?.token.tokenType === SymbolName ? syntax.sources[0] : undefined;
    const signature = attributes.signature();
    const declared = callee && this.scope.signatures.get(readSymbolName(callee.token));
    const types = syntax.sources.map(({ token }) => this.registers.get(token.image)?.type);
    const srcs = syntax.sources.map((source, index) => {
      const expected =
        impliedType(opcode, index, dests[0]?.type, types) ?? this.typeOfPlace(opcode, index, signature ?? declared);
      return this.operand(source, expected, source === callee);
    });
    const caseType = srcs[0] && isIntType(srcs[0].type) ? srcs[0].type : 'i64';
    const cases = syntax.cases.map(
      (token) => intConstant(caseType, readInteger(token, TYPE_BYTES[caseType] * 8)).value,
    );
    const shares = attributes.values('share', readReal);
    const op = newOp(opcode, dests, srcs, {
      guard: syntax.guard && this.register(syntax.guard),
      merges: attributes.flag('merges'),
      targets:
        syntax.targets.length > 0
          ? syntax.targets.map((name) => lookUp(this.blocks, name, 'is not a block of this function'))
          : undefined,
      cases: opcode === 'switch' || cases.length > 0 ? cases : undefined,
      probability: attributes.value('probability', readReal),
      shares: shares.length > 0 ? shares : undefined,
      scope: opcode === 'restrict' ? attributes.value('scope', readCount) : undefined,
      noWrap: attributes.flag('nowrap'),
      memory: readMemoryAccess(attributes, SCALAR_ACCESSES.includes(opcode) ? (dests[0] ?? srcs[1])?.type : undefined),
      signature: signature ?? (opcode === 'call' ? signatureOfCall(dests, srcs, declared) : undefined),
      position: readPosition(syntax, this.file),
    });
    // Scopes and registers draw their numbers from one supply.
    for (const scope of attributes.values('scope', readCount)) {
      if (scope > MAX_SCOPE) throw new Mistake(`a scope's number is at most ${MAX_SCOPE}`, syntax.opcode);
      this.func.nextRegId = Math.max(this.func.nextRegId, scope + 1);
    }
    this.places.set(op, syntax.opcode);
    return op;
  }
}

function bytesOf(type: Type): number | undefined {
  const lane = laneType(type);
  return (lane === 'f80' ? TYPE_BYTES.f80 : LANE_BYTES[lane] * laneCount(type)) || undefined;
}

function readMemoryAccess(attributes: Attributes, valueType: Type | undefined): MemoryAccess | undefined {
  const size = attributes.value('size', readCount) ?? (valueType && bytesOf(valueType));
  if (size === undefined) return undefined;
  const scopes = attributes.values('scope', readCount);
  return {
    size,
    align: attributes.value('align', readCount),
    volatile: attributes.flag('volatile'),
    paired: attributes.flag('paired'),
    aliasClass: attributes.value('class', readText),
    latency: attributes.value('latency', readCount),
    scopes: scopes.length > 0 ? scopes : undefined,
  };
}

/** Where a call gives no signature, it has the callee's, extended by the types of its operands. */
function signatureOfCall(dests: readonly Reg[], srcs: readonly Operand[], declared: Signature | undefined): Signature {
  if (declared && declared.namedParams === undefined) return declared;
  const passed = ({ type }: Operand): PassedType => (type === 'pred' || isSuperword(type) ? 'i32' : type);
  const args = srcs.slice(1, typeof declared?.result === 'object' ? -1 : undefined);
  const params = args.map((arg, index) => declared?.params[index] ?? passed(arg));
  return declared ? { ...declared, params } : { params, result: dests[0] && passed(dests[0]) };
}
