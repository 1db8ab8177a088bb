/** A `switch` that only chooses constants becomes a range check and a load from a table. */
import { terminatorOf } from '../analysis/cfg.js';
import { intConstant, newBlock, TYPE_BYTES } from '../lcode/builder.js';
import type { Block, DataObject, Func, Module, Op, Operand, Reg } from '../lcode/ir.js';
import { scalarType } from '../lcode/superwords.js';
import { emit } from './edit.js';
import {
  addPhiSource,
  filterPhiSources,
  newBranch,
  newJump,
  phisOf,
  removeUnreachableBlocks,
  targetsOf,
} from './edit-cfg.js';
import { runsOf } from './switch-runs.js';

const MIN_RUNS = 4;
const MAX_ENTRIES_PER_CASE = 8;

interface Lookup {
  readonly join: Block;
  readonly low: bigint;
  /** For each phi of the join, its value for each value of the switch from `low` on. */
  readonly columns: Operand[][];
}

function planLookup(block: Block): Lookup | undefined {
  const op = terminatorOf(block);
  const runs = runsOf(op);
  if (runs.length < MIN_RUNS) return undefined;
  const { low } = runs[0];
  const length = Number(runs[runs.length - 1].high - low) + 1;
  const endOf = (target: Block): Block => (target.ops[0].opcode === 'jump' ? targetsOf(target.ops[0])[0] : target);
  const join = endOf(runs[0].target);
  if (length > MAX_ENTRIES_PER_CASE * (op.cases?.length ?? 0)) return undefined;
  const targets: Block[] = new Array(length).fill(targetsOf(op)[0]);
  for (const run of runs) targets.fill(run.target, Number(run.low - low), Number(run.high - low) + 1);
  if (targets.some((target) => endOf(target) !== join)) return undefined;
  const columns = phisOf(join).map((phi) => {
    const sources = new Map(targetsOf(phi).map((from, index) => [from, phi.srcs[index]]));
    return targets.map((target) => sources.get(target === join ? block : target) ?? phi.dests[0]);
  });
  const isStorable = ({ kind, type }: Operand): boolean => kind !== 'reg' && kind !== 'slot' && type !== 'pred';
  return columns.every((column) => column.every((value) => value === column[0]) || column.every(isStorable))
    ? { join, low, columns }
    : undefined;
}

function entryBytes(values: readonly Operand[]): number {
  const type = scalarType(values[0].type);
  const holdsAll = (size: number): boolean =>
    values.every((value) => value.kind === 'int' && BigInt.asUintN(8 * size, value.value) === value.value);
  return [1, 2].find(holdsAll) ?? TYPE_BYTES[type === 'pred' ? 'i32' : type];
}

function newTable(module: Module, values: readonly Operand[], size: number): DataObject {
  const names = new Set([...module.data, ...module.functions].map(({ name }) => name));
  let number = module.data.length;
  while (names.has(`switch.table.${number}`)) number++;
  const bytes = new Uint8Array(values.length * size);
  const table: DataObject = {
    name: `switch.table.${number}`,
    linkage: 'local',
    size: bytes.length,
    align: size,
    readOnly: true,
    bytes,
    relocations: [],
  };
  for (const [index, value] of values.entries()) {
    const bits = value.kind === 'int' ? value.value : value.kind === 'float' ? value.bits : 0n;
    if (value.kind === 'symbol') table.relocations.push({ offset: index * size, target: value });
    for (let byte = 0; byte < size; byte++) bytes[index * size + byte] = Number((bits >> BigInt(8 * byte)) & 0xffn);
  }
  module.data.push(table);
  return table;
}

function emitLookup(
  func: Func,
  module: Module,
  ops: Op[],
  index: Reg,
  values: readonly Operand[],
  { position }: Op,
): Reg {
  const { pointer } = module.layout;
  const size = entryBytes(values);
  const base: Operand = {
    kind: 'symbol',
    type: pointer,
    name: newTable(module, values, size).name,
    offset: 0n,
    isFunction: false,
  };
  const wide =
    index.type === pointer
      ? index
      : emit(func, ops, pointer === 'i64' ? 'zext' : 'trunc', pointer, [index], { position });
  const offset = emit(func, ops, 'mul', pointer, [wide, intConstant(pointer, size)], { position });
  const address = emit(func, ops, 'add', pointer, [offset, base], { position });
  return emit(func, ops, 'load', values[0].type, [address], { position, memory: { size } });
}

function replaceSwitch(func: Func, module: Module, block: Block, { join, low, columns }: Lookup): void {
  const op = terminatorOf(block);
  const { position } = op;
  const [fallback, ...others] = targetsOf(op);
  const type = op.srcs[0].type === 'i32' ? 'i32' : 'i64';
  const last = (op.cases ?? []).reduce(
    (most, value, place) => (others[place] !== fallback && value > most ? value : most),
    low,
  );
  const lookup = newBlock(func, block.weight);
  func.blocks.push(lookup);
  block.ops.pop();
  const index = emit(func, block.ops, 'sub', type, [op.srcs[0], intConstant(type, low)], { position });
  const isInside = emit(func, block.ops, 'leu', 'pred', [index, intConstant(type, last - low)], { position });
  block.ops.push(newBranch(isInside, lookup, fallback, { position, probability: 0.9 }));
  for (const [place, phi] of phisOf(join).entries()) {
    const values = columns[place];
    addPhiSource(
      phi,
      lookup,
      values.every((value) => value === values[0])
        ? values[0]
        : emitLookup(func, module, lookup.ops, index, values, op),
    );
  }
  lookup.ops.push(newJump(join, position));
  if (fallback !== join) filterPhiSources(join, (from) => from !== block);
}

export function convertSwitchesToTables(module: Module): void {
  for (const func of module.functions) {
    const switches = func.blocks.filter((block) => terminatorOf(block).opcode === 'switch');
    for (const block of switches) {
      const lookup = planLookup(block);
      if (lookup) replaceSwitch(func, module, block, lookup);
    }
    if (switches.length > 0) removeUnreachableBlocks(func);
  }
}
