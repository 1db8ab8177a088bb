/**
 * The instructions of a machine with SIMD lanes. Mcode does not say which registers hold superwords, so a function
 * that has any copies and spills all its registers whole, which takes no longer.
 */
import { laneCount, laneType } from '../../src/lcode/superwords.js';
import type { Machine } from '../../src/machine/machine.js';
import { fileOf, type MachineFunction, type MachineOp } from '../../src/mcode/mcode.js';
import type { SuperwordTraits } from '../../src/opt/pass.js';
import { getOrMake } from '../../src/support/memo.js';
import type { InstructionTable, Row } from './instructions.js';
import { classOn } from './operation-classes.js';
import { namedFiles, wordBits } from './register-files.js';

/** `pack` and `unpack` name a register for each lane, and must leave some for the rest of the loop. */
const MOST_PACKED = 8;
const REGISTERS_PER_LANE = 3;

const MOVES = new Set(['copy', 'spill', 'fspill', 'fill', 'ffill', 'pand', 'pxor']);

export function shuffles(machine: Machine): boolean {
  const [lanes, files] = [machine.lanes?.count ?? 1, namedFiles(machine)];
  const fewest = Math.min(...[files.int, files.float].map(({ count }) => count));
  return lanes <= MOST_PACKED && REGISTERS_PER_LANE * lanes <= fewest;
}

export function superwordTraits(machine: Machine): SuperwordTraits | undefined {
  const lanes = machine.lanes?.count ?? 1;
  const held = ['pred', 'i32', 'f32', 'f64', ...(wordBits(machine) === 64 ? ['i64'] : [])];
  const mayPack = shuffles(machine);
  if (lanes < 2) return undefined;
  return {
    kind: 'lanes',
    laneCounts: [lanes],
    shuffles: mayPack,
    holds: (type) => laneCount(type) === lanes && held.includes(laneType(type)),
    has: (opcode) => opcode !== 'pack' || mayPack,
  };
}

/** The form of an instruction that a function uses where its operands may be superwords. */
export function wholeForm({ lanes }: MachineFunction, opcode: string): string {
  return lanes ? `v${opcode}` : opcode;
}

export function isWide({ opcode }: MachineOp): boolean {
  return opcode.startsWith('v');
}

/** Once the frame is finished. */
export function widenMoves(func: MachineFunction): void {
  if (!func.lanes) return;
  for (const { ops } of func.blocks) {
    for (const op of ops)
      for (const each of [op, ...(op.inner ?? [])]) if (MOVES.has(each.opcode)) each.opcode = `v${each.opcode}`;
  }
}

/** These opcodes end with the lane of each source that they read, as `pack 0 2 0 2`. */
function acrossLanes(machine: Machine, [name, ...lanes]: readonly string[], prefix: string): Row {
  const sources = lanes.map((lane, index) => `$s${index}${lane === '0' ? '' : `[${lane}]`}`);
  const fills = name === 'pack' || name === 'splat';
  return {
    mnemonic: prefix + name,
    operands: name === 'unpack' ? '$*' : `$d0, ${sources.join(', ')}`,
    operationClass: classOn(machine, fills ? 'pack' : 'unpack').name,
    // These obey only one lane of a guard, so they must not be moved under a mask.
    effect: fills ? 'effect' : 'pure',
  };
}

export function withLanes(machine: Machine, scalarRow: InstructionTable): InstructionTable {
  if (!machine.lanes) return scalarRow;
  const [wideRows, acrossRows] = [new Map<Row, Row>(), new Map<string, Row>()];
  return (op) => {
    if (isWide(op)) {
      const row = scalarRow({ ...op, opcode: op.opcode.slice(1) });
      // Two masks with no lane in common may still both let an access through, or lie over one address.
      return getOrMake(wideRows, row, () => ({ ...row, mnemonic: `v${row.mnemonic}`, complementary: false }));
    }
    if (!/^(pack|splat|unpack|extract)/.test(op.opcode)) return scalarRow(op);
    const prefix = fileOf(op.dests[0]) === 'float' ? 'f' : '';
    return getOrMake(acrossRows, prefix + op.opcode, () => acrossLanes(machine, op.opcode.split(' '), prefix));
  };
}
