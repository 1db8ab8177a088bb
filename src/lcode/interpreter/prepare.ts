/** Turns a function into stretches of steps. A block is translated when control first reaches it. */
import { InternalError, required } from '../../support/diagnostics.js';
import { SIGNALS } from '../../system/process.js';
import type { Block, Func, Op } from '../ir.js';
import { OPCODES } from '../opcodes.js';
import { scalarised } from '../scalarise.js';
import { passesInRegisters } from './arguments.js';
import { setPair } from './integer-steps.js';
import type { FunctionDefinition } from './link.js';
import { formatAddress } from './memory.js';
import { allocateRegisters, type Registers, type Step, TYPE_WORDS } from './registers.js';
import type { CallSite, Routine, Stretch } from './routine.js';
import type { Runtime } from './runtime.js';
import { skippedStep, stepOf } from './steps.js';
import { GuestFault } from './stop.js';

type Transfer = () => Stretch;

interface Context {
  readonly runtime: Runtime;
  readonly func: Func;
  readonly registers: Registers;
  readonly starts: Map<Block, Stretch>;
}

function newStretch(func: Func, next: Transfer): Stretch {
  return { func, ops: [], steps: [], cost: 0, next };
}

function startOf(context: Context, block: Block): Stretch {
  const known = context.starts.get(block);
  if (known) return known;
  const start: Stretch = newStretch(context.func, () => translateBlock(context, block, start));
  context.starts.set(block, start);
  return start;
}

/** All sources are read before any destination is written. */
function phiStep({ words, cellOf }: Registers, phis: readonly Op[], from: Block): Step {
  const sources: number[] = [];
  const dests: number[] = [];
  for (const phi of phis) {
    const source = required(phi.srcs[phi.targets?.indexOf(from) ?? -1], `phi source for block ${from.id}`);
    for (let word = 0; word < TYPE_WORDS[source.type]; word++) {
      sources.push(cellOf(source) + word);
      dests.push(cellOf(phi.dests[0]) + word);
    }
  }
  const values = sources.map(() => 0);
  return () => {
    for (let index = 0; index < sources.length; index++) values[index] = words[sources[index]];
    for (let index = 0; index < dests.length; index++) words[dests[index]] = values[index];
  };
}

function edge(context: Context, from: Block, to: Block): Stretch {
  const start = startOf(context, to);
  if (to.ops[0]?.opcode !== 'phi') return start;
  const phis = to.ops.filter((op) => op.opcode === 'phi');
  const copies = newStretch(context.func, () => start);
  copies.steps.push(phiStep(context.registers, phis, from));
  return copies;
}

function switchTransfer({ words, longs, cellOf }: Registers, op: Op, [otherwise, ...arms]: Stretch[]): Transfer {
  const a = cellOf(op.srcs[0]);
  const cases = required(op.cases, 'cases of a switch');
  if (op.srcs[0].type === 'i32') {
    const table = new Map(cases.map((value, index) => [Number(BigInt.asIntN(32, value)), arms[index]]));
    return () => table.get(words[a]) ?? otherwise;
  }
  const table = new Map(cases.map((value, index) => [BigInt.asIntN(64, value), arms[index]]));
  return () => table.get(longs[a >> 1]) ?? otherwise;
}

function loopTransfer({ words: w, cellOf }: Registers, op: Op, [again, done]: Stretch[]): Transfer {
  const d = cellOf(op.dests[0]);
  const a = cellOf(op.srcs[0]);
  const borrow = op.srcs[0].type === 'i64' ? 1 : 0;
  return () => {
    const lower = w[a];
    const upper = w[a + 1];
    setPair(w, d, (lower - 1) | 0, lower === 0 ? (upper - borrow) | 0 : upper);
    return (lower | upper) === 0 ? done : again;
  };
}

function bindCall({ program, stack, routineOf }: Runtime, site: CallSite, upper: number, lower: number): Transfer {
  const code = upper === program.memory.upperWord ? program.codeAt(lower) : undefined;
  if (!code) throw new GuestFault(SIGNALS.SIGSEGV, `call of address ${formatAddress(upper, lower)}, not a function`);
  if (code.kind !== 'function') return () => stack[code.kind](site);
  const callee = routineOf(code);
  const signature = required(site.op.signature, 'signature of a call');
  return passesInRegisters(signature, callee.func.signature)
    ? () => stack.callInRegisters(site, callee)
    : () => stack.callThroughMemory(site, signature, callee);
}

function callTransfer({ runtime, registers }: Context, op: Op, resume: Stretch): Transfer {
  const { words: w, cellOf } = registers;
  const [a, ...argumentCells] = op.srcs.map(cellOf);
  const site: CallSite = { op, registers, argumentCells, resultCell: op.dests.map(cellOf).at(0), resume };
  let bound: { upper: number; lower: number; call: Transfer } | undefined;
  return () => {
    if (bound?.lower !== w[a] || bound.upper !== w[a + 1]) {
      bound = { upper: w[a + 1], lower: w[a], call: bindCall(runtime, site, w[a + 1], w[a]) };
    }
    return bound.call();
  };
}

function transferOf(context: Context, block: Block, op: Op, following: Stretch): Transfer {
  const { registers, runtime } = context;
  const w = registers.words;
  const a = op.srcs.length > 0 ? registers.cellOf(op.srcs[0]) : 0;
  const targets = op.targets?.map((target) => edge(context, block, target)) ?? [];
  const [first, second] = targets;
  switch (op.opcode) {
    case 'jump':
      return () => first;
    case 'branch':
      return () => (w[a] ? first : second);
    case 'switch':
      return switchTransfer(registers, op, targets);
    case 'loop':
      return loopTransfer(registers, op, targets);
    case 'call':
      return callTransfer(context, op, following);
    case 'ret': {
      const type = op.srcs.at(0)?.type;
      return () => runtime.stack.return(w, a, type);
    }
    default:
      return () => {
        throw new GuestFault(SIGNALS.SIGILL, op.opcode === 'trap' ? 'trap' : 'reached code marked unreachable');
      };
  }
}

function guarded(registers: Registers, op: Op, transfer: Transfer, following: Stretch): Transfer {
  if (!op.guard) return transfer;
  const guard = registers.cellOf(op.guard);
  const skip = skippedStep(registers, op);
  return () => {
    if (registers.words[guard]) return transfer();
    skip();
    return following;
  };
}

function translateBlock(context: Context, block: Block, start: Stretch): Stretch {
  const { runtime, registers, func } = context;
  const runOffTheEnd: Transfer = () => {
    throw new InternalError(`block ${block.id} of ${func.name} has no terminator`);
  };
  let stretch = start;
  stretch.next = runOffTheEnd;
  for (const op of block.ops) {
    stretch.cost++;
    if (op.opcode === 'phi') continue;
    stretch.ops.push(op);
    if (op.opcode === 'call' || OPCODES[op.opcode].effect === 'ends') {
      const following = newStretch(func, runOffTheEnd);
      stretch.next = guarded(registers, op, transferOf(context, block, op, following), following);
      stretch = following;
    } else stretch.steps.push(stepOf(runtime, registers, op));
  }
  return start;
}

export function prepareRoutine(runtime: Runtime, { module, item }: FunctionDefinition): Routine {
  const func = scalarised(item);
  const registers = allocateRegisters(func, (symbol) => runtime.program.addressOf(module, symbol));
  const entry = startOf({ runtime, func, registers, starts: new Map() }, func.blocks[0]);
  return { func, registers, paramCells: func.params.map(registers.cellOf), entry, activations: 0 };
}
