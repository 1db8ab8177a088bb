/** What follows from seeing every use of a local function or object. */
import { forgetNotes } from '../analysis/unchanged.js';
import type { Func, Module, Op, Operand } from '../lcode/ir.js';
import { getOrMake } from '../support/memo.js';

function namesUsedBy(func: Func): string[] {
  const names: string[] = [];
  for (const { ops } of func.blocks)
    for (const op of ops) for (const source of op.srcs) if (source.kind === 'symbol') names.push(source.name);
  return names;
}

/** Removes the local functions and data that nothing exported leads to. */
export function removeUnusedSymbols(module: Module): void {
  const references = new Map<string, () => string[]>();
  for (const func of module.functions) references.set(func.name, () => namesUsedBy(func));
  for (const object of module.data)
    references.set(object.name, () => object.relocations.map(({ target }) => target.name));
  const isRoot = ({ linkage, attributes }: Func): boolean =>
    !attributes.has('inline_only') && (linkage !== 'local' || attributes.has('used'));
  const roots = [...module.functions.filter(isRoot), ...module.data.filter(({ linkage }) => linkage !== 'local')];
  const used = new Set(roots.map(({ name }) => name));
  for (const name of used) for (const other of references.get(name)?.() ?? []) used.add(other);
  module.functions = module.functions.filter(({ name }) => used.has(name));
  module.data = module.data.filter(({ name }) => used.has(name));
}

/** Once inlining is over, a call to an inline definition goes to the external one. */
export function dropInlineDefinitions(module: Module): void {
  module.functions = module.functions.filter(({ attributes }) => !attributes.has('inline_only'));
  removeUnusedSymbols(module);
}

function onlyReads({ opcode, memory }: Op, index: number): boolean {
  if (opcode === 'load' || (opcode === 'copyblock' && index === 1)) return !memory?.volatile;
  return opcode === 'eq' || opcode === 'ne' || opcode === 'ltu' || opcode === 'leu';
}

/** Adds the symbols whose address, or one computed from it, is used for more than reading. */
function findWritable(func: Func, writable: Set<string>): void {
  const inputs = new Map<Operand, Operand[]>();
  const exposed = new Set<Operand>();
  for (const op of func.blocks.flatMap(({ ops }) => ops)) {
    const derives = ['add', 'sub', 'phi', 'select', 'mov', 'restrict'].includes(op.opcode);
    for (const [index, source] of op.srcs.entries()) {
      if (derives) getOrMake(inputs, op.dests[0], () => []).push(source);
      else if (!onlyReads(op, index)) exposed.add(source);
    }
  }
  for (const operand of exposed) {
    if (operand.kind === 'symbol') writable.add(operand.name);
    for (const input of inputs.get(operand) ?? []) exposed.add(input);
  }
}

/** An object of zeros that became read-only would take up its size in the executable. */
const MAX_ZERO_BYTES = 256;

export function markUnwrittenData(module: Module): void {
  const writable = new Set(module.data.flatMap(({ relocations }) => relocations.map(({ target }) => target.name)));
  for (const func of module.functions) findWritable(func, writable);
  for (const object of module.data) {
    const isCompact = object.size - object.bytes.length <= MAX_ZERO_BYTES;
    if (object.linkage === 'local' && !writable.has(object.name) && isCompact) object.readOnly = true;
  }
  // Loads that could not be folded now can.
  module.functions.forEach(forgetNotes);
}
