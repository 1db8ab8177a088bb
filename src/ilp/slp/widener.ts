/**
 * Builds the body of a loop that does one iteration in each lane. The copies of an operation that unrolling would
 * make are a pack in Larsen's sense: they become one operation on superwords where the machine has it, and stay
 * scalars elsewhere. Each value is made in the form that its users ask for, so nothing dead is built, and `pack` and
 * `lane` appear just where the two forms meet. The function is left as it is.
 */
import { terminatorOf } from '../../analysis/cfg.js';
import { recurrenceOf } from '../../analysis/structure.js';
import { constantValue } from '../../analysis/symbolic/polynomial.js';
import { intConstant, isIntType, newOp, newReg, type OpDetails, operandKey } from '../../lcode/builder.js';
import type { Block, Func, MemoryAccess, Op, Operand, Reg, SuperwordType, Type } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { lanewiseOpcode, scalarType, superwordType } from '../../lcode/superwords.js';
import { emit } from '../../opt/edit.js';
import { targetsOf } from '../../opt/edit-cfg.js';
import type { Reduction } from '../../opt/loop/reductions.js';
import { simpleStep } from '../../opt/loop/repeat-blocks.js';
import type { SuperwordTraits } from '../../opt/pass.js';
import { required } from '../../support/diagnostics.js';
import { getOrMake } from '../../support/memo.js';
import { type Lockstep, strideOf } from './lockstep.js';
import type { Peeling } from './peel.js';
import { accessedType, type Element, type Family, findFamilies, type Window } from './windows.js';

export interface WideLoop {
  /** Runs before the loop. */
  readonly entry: readonly Op[];
  /** Without the terminators. The header's phis name the old preheader. */
  readonly bodies: ReadonlyMap<Block, readonly Op[]>;
  /** The new sources of each terminator but the latch's. */
  readonly tests: ReadonlyMap<Block, Operand[]>;
  /** Runs after the loop, and gives the old registers their values. */
  readonly exit: readonly Op[];
  /** What will take no instruction, such as the arithmetic that strength reduction removes. */
  readonly free: ReadonlySet<Op>;
  readonly peeling?: Peeling;
}

const COPIES: readonly Opcode[] = ['mov', 'restrict'];

export class Widener {
  protected readonly func: Func;
  protected readonly lanes: number;
  protected readonly entry: Op[] = [];
  protected readonly exit: Op[] = [];
  protected readonly free = new Set<Op>();
  /** Sources of phis, which are made once the phis exist. */
  protected readonly pending: (() => void)[] = [];
  /** What the header's phis start from, where that is not what they say. */
  protected readonly resumes = new Map<Op, Reg>();
  private families: ReadonlyMap<Op, Family> = new Map();
  private readonly phis = new Map<Block, Op[]>();
  /** What stands for each operation: one list, or on a cycle one for each lane and one for afterwards. */
  private readonly lists = new Map<Op, Op[][]>();
  private readonly scalars = new Map<Op, Operand[]>();
  private readonly superwords = new Map<Op | string, Reg>();
  private readonly windows = new Map<Window, Reg>();

  constructor(
    protected readonly lockstep: Lockstep,
    protected readonly traits: SuperwordTraits,
  ) {
    this.func = lockstep.memory.func;
    this.lanes = lockstep.lanes;
  }

  /** The type that holds a scalar type's values for all lanes, if the machine has one. */
  protected typeFor(type: Type): SuperwordType | undefined {
    const lane = scalarType(type);
    const wide = lane === 'f80' ? undefined : superwordType(lane, this.lanes);
    return wide && this.traits.holds(wide) ? wide : undefined;
  }

  protected definitionOf(value: Operand): Op | undefined {
    const site = this.lockstep.memory.definitionOf(value);
    return site && this.lockstep.loop.blocks.has(site.block) ? site.op : undefined;
  }

  protected listOf(op: Op, lane = this.lanes): Op[] {
    const lists = getOrMake(this.lists, op, (): Op[][] => []);
    const index = this.lockstep.serial.has(op) ? lane : 0;
    lists[index] ??= [];
    return lists[index];
  }

  /** Appends an operation to what stands for an old one. */
  protected make(op: Op, opcode: Opcode, type: Type, srcs: Operand[], details?: OpDetails<Opcode>): Reg {
    return emit(this.func, this.listOf(op), opcode, type, srcs, { ...details, position: op.position });
  }

  protected eachLane<T>(make: (lane: number) => T): T[] {
    return Array.from({ length: this.lanes }, (_, lane) => make(lane));
  }

  protected reductionAt(phi: Op): Reduction | undefined {
    return this.lockstep.reductions.find((reduction) => reduction.phi === phi);
  }

  /** A phi through which one lane hands a value to the next. */
  private isCarried(op: Op): boolean {
    const { memory, loop } = this.lockstep;
    return op.opcode === 'phi' && memory.definitionOf(op.dests[0])?.block === loop.header && !this.reductionAt(op);
  }

  protected isConsecutive({ srcs: [address], memory }: Op): boolean {
    const stride = strideOf(this.lockstep, address);
    return stride !== undefined && constantValue(stride) === BigInt(memory?.size ?? 0);
  }

  /** Whether one operation on superwords can stand for all the copies. */
  protected mayWiden(op: Op): boolean {
    // Moving in and out of lanes would lengthen a reduction's recurrence.
    const reduction = this.lockstep.reductions.find(({ phi, steps }) => phi === op || steps.includes(op));
    return reduction
      ? [reduction.phi, ...reduction.steps].every((each) => this.hasWideForm(each))
      : this.hasWideForm(op);
  }

  protected hasWideForm(op: Op): boolean {
    const { serial, uniform } = this.lockstep;
    if (serial.has(op) || uniform.has(op) || this.isCarried(op)) return false;
    if (op.memory) return this.typeFor(accessedType(op)) !== undefined && this.isConsecutive(op);
    if (op.opcode === 'phi' && op.dests[0].type === 'pred') return false;
    const isKnown = op.opcode === 'phi' || COPIES.includes(op.opcode) || lanewiseOpcode(op.opcode) !== undefined;
    return isKnown && [...op.dests, ...op.srcs].every(({ kind, type }) => kind === 'int' || this.typeFor(type));
  }

  private isSteady(op: Op): boolean {
    return op.dests.length > 0 && !op.memory && strideOf(this.lockstep, op.dests[0]) !== undefined;
  }

  /** Addresses and single conditions are cheaper to compute as scalars than to take out of a superword. */
  protected isTakenFromLanes(op: Op): boolean {
    return this.mayWiden(op) && op.dests[0].type !== 'pred' && !this.isSteady(op);
  }

  /** A value in one lane. */
  protected scalar(value: Operand, lane: number): Operand {
    const op = this.definitionOf(value);
    if (!op) return value;
    const index = this.lockstep.uniform.has(op) ? 0 : lane;
    const known = getOrMake(this.scalars, op, (): Operand[] => []);
    known[index] ??= this.makeScalar(op, index);
    return known[index];
  }

  protected laneOf(ops: Op[], superword: Reg, lane: number, position?: Op['position']): Reg {
    const srcs = [superword, intConstant('i32', lane)];
    return emit(this.func, ops, 'lane', scalarType(superword.type), srcs, { position });
  }

  private makeScalar(op: Op, lane: number): Operand {
    const [dest] = op.dests;
    if (this.isTakenFromLanes(op)) return this.laneOf(this.listOf(op), this.superword(dest), lane, op.position);
    if (this.isCarried(op) && lane > 0) return this.handedOver(op, lane);
    if (op.opcode === 'phi') {
      const from = this.isCarried(op) ? this.lanes - 1 : lane;
      return this.addPhi(op, dest.type, (source) => this.scalar(source, from));
    }
    if (COPIES.includes(op.opcode)) return this.scalar(op.srcs[0], lane);
    return op.memory ? this.loadLane(op, lane) : this.copy(op, lane).dests[0];
  }

  protected loadLane(op: Op, lane: number): Operand {
    const family = this.families.get(op);
    return family ? this.loadElement(family, op, lane) : this.copy(op, lane).dests[0];
  }

  private handedOver(phi: Op, lane: number): Operand {
    const { memory, loop } = this.lockstep;
    const step = simpleStep(memory, phi, loop);
    if (!step) return this.scalar(required(recurrenceOf(phi, loop), 'recurrence').next, lane - 1);
    const srcs = step.srcs.map((source) => this.scalar(source, lane - 1));
    const stepped = this.make(phi, step.opcode, phi.dests[0].type, srcs, { noWrap: step.noWrap });
    this.markFree(this.listOf(phi));
    return stepped;
  }

  protected markFree(ops: readonly Op[]): void {
    this.free.add(ops[ops.length - 1]);
  }

  protected initialOf(phi: Op): Operand {
    return this.resumes.get(phi) ?? required(recurrenceOf(phi, this.lockstep.loop), 'recurrence').initial;
  }

  /** Lanes that are narrower than an `i64` take its low bits. */
  protected fill(ops: Op[], opcode: 'splat' | 'pack', type: SuperwordType, scalars: readonly Operand[], op?: Op): Reg {
    const [lane, details] = [scalarType(type), { position: op?.position }];
    const cut = (value: Operand) =>
      value.kind === 'int' ? intConstant('i32', value.value) : emit(this.func, ops, 'trunc', lane, [value], details);
    const srcs = scalars.map((value) => (value.type === lane ? value : cut(value)));
    return emit(this.func, ops, opcode, type, srcs, details);
  }

  /** Each lane of a reduction starts from nothing. */
  protected addPhi(old: Op, type: Type, convert: (source: Operand, isBack: boolean) => Operand): Reg {
    const { memory, loop } = this.lockstep;
    const phi = newOp<Opcode>('phi', [newReg(this.func, type)], [], { targets: [...targetsOf(old)] });
    getOrMake(this.phis, required(memory.definitionOf(old.dests[0]), 'phi').block, (): Op[] => []).push(phi);
    const neutral = this.reductionAt(old)?.neutral;
    this.pending.push(() => {
      phi.srcs = targetsOf(old).map((from, arm) => {
        const isBack = from === loop.latches[0];
        return convert(isBack ? old.srcs[arm] : (neutral ?? this.resumes.get(old) ?? old.srcs[arm]), isBack);
      });
    });
    return phi.dests[0];
  }

  /** What was shown of one execution of an inner loop says nothing of its neighbours in other lanes. */
  protected accessOf(memory: MemoryAccess, lanes: number): MemoryAccess {
    const { loop } = this.lockstep;
    const separations = memory.separations?.filter(({ header }) => header === loop.header || !loop.blocks.has(header));
    return { ...memory, size: memory.size * lanes, separations };
  }

  protected copy(op: Op, lane: number): Op {
    const isSplit = this.lockstep.reductions.some(({ steps }) => steps.includes(op));
    const dests = op.dests.map(({ type }) => newReg(this.func, type));
    const srcs = op.srcs.map((source) => this.scalar(source, lane));
    const copy = newOp(op.opcode, dests, srcs, {
      ...op,
      guard: op.guard && (this.scalar(op.guard, lane) as Reg),
      memory: op.memory && this.accessOf(op.memory, 1),
      noWrap: isSplit ? undefined : op.noWrap,
    });
    this.listOf(op, lane).push(copy);
    if (this.isSteady(op)) this.free.add(copy);
    return copy;
  }

  /** A value in all lanes. */
  protected superword(value: Operand): Reg {
    const op = this.definitionOf(value);
    return getOrMake(this.superwords, op ?? operandKey(value), () => {
      const type = required(this.typeFor(value.type), 'type of a superword');
      if (!op) return this.fill(this.entry, 'splat', type, [value]);
      if (this.lockstep.uniform.has(op)) return this.fill(this.listOf(op), 'splat', type, [this.scalar(value, 0)], op);
      if (this.mayWiden(op)) return this.widen(op, type);
      return this.induction(op, type) ?? this.packed(op, type);
    });
  }

  /** A source of a lanewise operation, which takes a constant as it is. */
  protected operand(value: Operand): Operand {
    return value.kind === 'int' || value.kind === 'float' ? value : this.superword(value);
  }

  protected widen(op: Op, type: SuperwordType): Reg {
    if (op.opcode === 'phi') return this.addPhi(op, type, (source) => this.superword(source));
    if (COPIES.includes(op.opcode)) return this.superword(op.srcs[0]);
    if (op.memory) return this.make(op, 'load', type, [this.scalar(op.srcs[0], 0)], this.wideAccess(op));
    const srcs = op.srcs.map((source) => this.operand(source));
    const guard = op.guard && this.superword(op.guard);
    return this.make(op, required(lanewiseOpcode(op.opcode), 'lanewise opcode'), type, srcs, { guard });
  }

  protected wideAccess({ guard, memory, position }: Op): OpDetails<Opcode> {
    return { guard: guard && this.superword(guard), memory: memory && this.accessOf(memory, this.lanes), position };
  }

  private packed(op: Op, type: SuperwordType): Reg {
    const scalars = this.eachLane((lane) => this.scalar(op.dests[0], lane));
    if (op.dests[0].type !== 'pred') return this.fill(this.listOf(op), 'pack', type, scalars, op);
    const [one, zero] = [intConstant('i32', 1), intConstant('i32', 0)];
    const flags = scalars.map((condition) => this.make(op, 'select', 'i32', [condition, one, zero]));
    return this.make(op, 'vne', type, [this.make(op, 'pack', required(this.typeFor('i32'), 'flags'), flags), zero]);
  }

  /** A counter that is needed in lanes is stepped there. */
  private induction(phi: Op, type: SuperwordType): Reg | undefined {
    const { memory, loop } = this.lockstep;
    const [counter] = phi.dests;
    const step = this.isCarried(phi) ? simpleStep(memory, phi, loop) : undefined;
    const by = step?.srcs.find((source) => source !== counter);
    if (!step || !by || !isIntType(by.type)) return undefined;
    const integer = by.type;
    const before = (opcode: Opcode, ...srcs: Operand[]) => emit(this.func, this.entry, opcode, integer, srcs);
    const steps = (count: number): Operand =>
      by.kind === 'int'
        ? intConstant(integer, by.value * BigInt(count))
        : before('mul', by, intConstant(integer, count));
    const wide: Reg = this.addPhi(phi, type, (source, isBack) => {
      if (isBack)
        return this.make(phi, step.opcode === 'add' ? 'vadd' : 'vsub', type, [wide, this.operand(steps(this.lanes))]);
      const starts = this.eachLane((lane) => before(step.opcode, source, steps(lane)));
      return this.fill(this.entry, 'pack', type, starts);
    });
    return wide;
  }

  private addressIn({ anchor, memory }: Family, offset: number): Operand {
    const { pointer } = this.lockstep.memory;
    const srcs = [this.scalar(anchor.srcs[0], 0), intConstant(pointer, offset * memory.size)];
    const address = this.make(anchor, 'add', pointer, srcs);
    this.markFree(this.listOf(anchor));
    return address;
  }

  private loadElement(family: Family, op: Op, lane: number): Operand {
    const { anchor, memory } = family;
    const isIt = (element: Element) => element.op === op && element.lane === lane;
    const window = family.windows.find(({ elements }) => elements.some(isIt));
    if (!window) return this.copy(op, lane).dests[0];
    const loaded = getOrMake(this.windows, window, () => {
      const type = required(this.typeFor(accessedType(op)), 'type of a window');
      const details = { memory: this.accessOf(memory, this.lanes) };
      return this.make(anchor, 'load', type, [this.addressIn(family, window.start)], details);
    });
    const { offset } = required(window.elements.find(isIt), 'element');
    return this.laneOf(this.listOf(op), loaded, offset - window.start, op.position);
  }

  private storeFamily(family: Family): void {
    const { anchor, memory, windows, singles } = family;
    const storedAt = ({ op, lane }: Element) => this.scalar(op.srcs[1], lane);
    const store = (offset: number, value: Operand, count: number): void => {
      const details = { memory: this.accessOf(memory, count), position: anchor.position };
      const srcs = [this.addressIn(family, offset), value];
      this.listOf(anchor).push(newOp<Opcode>('store', [], srcs, details));
    };
    const type = required(this.typeFor(accessedType(anchor)), 'type of a window');
    for (const { start, elements } of windows)
      store(start, this.make(anchor, 'pack', type, elements.map(storedAt)), this.lanes);
    for (const element of singles) store(element.offset, storedAt(element), 1);
  }

  protected store(op: Op): void {
    const family = this.families.get(op);
    if (family) {
      if (family.anchor === op) this.storeFamily(family);
    } else if (this.mayWiden(op)) {
      const store = newOp<Opcode>(
        'store',
        [],
        [this.scalar(op.srcs[0], 0), this.superword(op.srcs[1])],
        this.wideAccess(op),
      );
      this.listOf(op).push(store);
    } else this.eachLane((lane) => this.copy(op, lane));
  }

  /** A value in one lane of the last trip. */
  protected finalValue(value: Reg, lane: number): Operand {
    const op = this.definitionOf(value);
    return op && this.isTakenFromLanes(op)
      ? this.laneOf(this.exit, this.superword(value), lane)
      : this.scalar(value, lane);
  }

  /** What the lanes of a reduction hold at the end. */
  protected partsOf(_reduction: Reduction, result: Reg): Operand[] {
    return this.eachLane((lane) => this.finalValue(result, lane));
  }

  private result(reg: Reg): Operand {
    const { loop, reductions } = this.lockstep;
    for (const reduction of reductions) {
      const recurrence = required(recurrenceOf(reduction.phi, loop), 'recurrence');
      if (recurrence.next !== reg) continue;
      const parts = [this.initialOf(reduction.phi), ...this.partsOf(reduction, reg)];
      while (parts.length > 1)
        parts.push(reduction.combine(this.func, this.exit, ...(parts.splice(0, 2) as [Operand, Operand])));
      return parts[0];
    }
    return this.finalValue(reg, this.lanes - 1);
  }

  private bodyOf(block: Block, groups: readonly (readonly Op[])[]): Op[] {
    const inOrder = (group: readonly Op[]) =>
      Array.from({ length: this.lanes + 1 }, (_, lane) =>
        group.flatMap((op) => this.lists.get(op)?.[lane] ?? []),
      ).flat();
    return [...(this.phis.get(block) ?? []), ...groups.flatMap(inOrder)];
  }

  protected findFamilies(): ReadonlyMap<Op, Family> {
    return findFamilies(this.lockstep, (op) => this.typeFor(accessedType(op)) !== undefined);
  }

  /** `results` are the loop's registers that are needed after it. */
  build(results: Iterable<Reg>): WideLoop {
    const { loop, groups } = this.lockstep;
    this.families = this.findFamilies();
    for (const op of [...groups.values()].flat(2)) if (op.opcode === 'store') this.store(op);
    const tests = new Map<Block, Operand[]>();
    for (const block of loop.blocks) {
      if (block !== loop.latches[0])
        tests.set(
          block,
          terminatorOf(block).srcs.map((source) => this.scalar(source, 0)),
        );
    }
    const copies = [...results].map((reg) => newOp<Opcode>('mov', [reg], [this.result(reg)]));
    for (let next = this.pending.pop(); next; next = this.pending.pop()) next();
    const bodies = new Map([...groups].map(([block, list]) => [block, this.bodyOf(block, list)]));
    return { entry: this.entry, bodies, tests, exit: [...this.exit, ...copies], free: this.free };
  }
}
