/**
 * Adds a profile's counters to a module that no pass has changed. The first call into the module hands them to the
 * C library, which writes them out at exit; so objects need nothing from the linker.
 */
import { buildCallGraph } from '../../analysis/call-graph.js';
import { terminatorOf } from '../../analysis/cfg.js';
import { intConstant, newBlock, newOp } from '../../lcode/builder.js';
import type { Block, DataObject, Func, IntType, Module, Op, SymbolAddress } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { encodeText } from '../../support/source-text.js';
import { emit } from '../edit.js';
import { addPhiSource, filterPhiSources, newBranch, newJump, phiSource, phisOf, targetsOf } from '../edit-cfg.js';
import { fileWord, profileWord } from './format.js';
import { profilePoints } from './points.js';

/** These three are the arguments of the library's function, which says what they hold. */
const [UNIT, LABELS, PATH] = ['__profile.unit', '__profile.labels', '__profile.path'];
const REGISTER = '__profile_register';
/** Room for the library's three pointers, before the counters. */
const UNIT_HEADER_BYTES = 24;
const COUNTER = { size: 8, aliasClass: 'profile counter' };

function addressOf(name: string, type: IntType, offset = 0): SymbolAddress {
  return { kind: 'symbol', type, name, offset: BigInt(offset), isFunction: name === REGISTER };
}

function localData(name: string, size: number, bytes: Uint8Array = new Uint8Array()): DataObject {
  return { name, linkage: 'local', size, align: 8, readOnly: bytes.length > 0, bytes, relocations: [] };
}

function localText(name: string, text: string): DataObject {
  const bytes = encodeText(`${text}\0`);
  return localData(name, bytes.length, bytes);
}

/** A block that counts, and goes on to another. */
function countingBlock(func: Func, counter: SymbolAddress, next: Block): Block {
  const block = newBlock(func);
  const old = emit(func, block.ops, 'load', 'i64', [counter], { memory: COUNTER });
  const sum = emit(func, block.ops, 'add', 'i64', [old, intConstant('i64', 1)]);
  block.ops.push(newOp<Opcode>('store', [], [counter, sum], { memory: COUNTER }), newJump(next));
  return block;
}

function countWaysOut(func: Func, block: Block, nextCounter: () => SymbolAddress): void {
  const terminator = terminatorOf(block);
  const targets = targetsOf(terminator);
  terminator.targets = targets.map((target) => {
    const edge = countingBlock(func, nextCounter(), target);
    func.blocks.push(edge);
    for (const phi of phisOf(target)) addPhiSource(phi, edge, phiSource(phi, block));
    return edge;
  });
  for (const target of new Set(targets)) filterPhiSources(target, (from) => from !== block);
}

function registerOnEntry(func: Func, pointer: IntType): void {
  const [test, first] = [newBlock(func), newBlock(func)];
  const [body] = func.blocks;
  const args = [UNIT, LABELS, PATH].map((name) => addressOf(name, pointer));
  const size = pointer === 'i64' ? 8 : 4;
  const labels = emit(func, test.ops, 'load', pointer, [args[0]], { memory: { size } });
  const isFirst = emit(func, test.ops, 'eq', 'pred', [labels, intConstant(pointer, 0)]);
  test.ops.push(newBranch(isFirst, first, body, { probability: 0.001 }));
  const signature = { params: args.map(() => pointer) };
  const call: Op = newOp('call', [], [addressOf(REGISTER, pointer), ...args], { signature, position: func.position });
  first.ops.push(call, newJump(body));
  func.blocks.unshift(test, first);
}

/** The program will append its counts to `path`. */
export function instrumentModule(module: Module, path: string): void {
  const { pointer } = module.layout;
  const graph = buildCallGraph(module);
  let size = UNIT_HEADER_BYTES;
  const nextCounter = (): SymbolAddress => {
    size += COUNTER.size;
    return addressOf(UNIT, pointer, size - COUNTER.size);
  };
  const labels = module.functions.map((func) => {
    const { choices, counterCount, checksum } = profilePoints(func);
    func.blocks.unshift(countingBlock(func, nextCounter(), func.blocks[0]));
    for (const block of choices) countWaysOut(func, block, nextCounter);
    if (!graph.isPrivate(func)) registerOnEntry(func, pointer);
    return `${counterCount} ${fileWord(module.file)} ${profileWord(func.name)} ${checksum}\n`;
  });
  module.data.push(localData(UNIT, size), localText(LABELS, labels.join('')), localText(PATH, path));
}

export function isInstrumented({ data }: Module): boolean {
  return data.some(({ name }) => name === UNIT);
}
