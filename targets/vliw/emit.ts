/** Assembly text. A line that begins with `||` issues in the same cycle as the one above it. */
import type { Module, Operand, Reg, SymbolAddress } from '../../src/lcode/ir.js';
import { isExposed } from '../../src/machine/machine.js';
import { emitData, linkageDirectives, offsetText, quoted, symbolName } from '../../src/mcode/assembly-text.js';
import { clusterOf, isTransfer, senderOf, soleClusterOf } from '../../src/mcode/clusters.js';
import type { SourceFiles } from '../../src/mcode/code-generator.js';
import type { IssueGroup, MachineBlock, MachineFunction, MachineOp } from '../../src/mcode/mcode.js';
import { InternalError, printable, required } from '../../src/support/diagnostics.js';
import { getOrMake } from '../../src/support/memo.js';
import type { Architecture } from './architecture.js';
import { transferTexts } from './clusters.js';
import type { Displacements } from './prologue.js';
import { registerName } from './registers.js';

export type Cycles = readonly Pick<IssueGroup, 'ops' | 'units'>[];

/** The `#` keeps a name such as `r1` from being read as a register. */
function symbolText(name: string): string {
  return `${symbolName(name)}${/^[rfp]\d+$/i.test(name) ? '#' : ''}`;
}

function addressText({ name, offset }: SymbolAddress): string {
  return `${symbolText(name)}${offsetText(offset)}`;
}

function operandText(operand: Operand): string {
  if (operand.kind === 'reg') return registerName(operand);
  if (operand.kind === 'symbol') return addressText(operand);
  if (operand.kind !== 'int') throw new InternalError(`a ${operand.kind} operand reached the emitter`);
  const isLong = BigInt.asIntN(32, operand.value) !== operand.value;
  return isLong ? `0x${BigInt.asUintN(64, operand.value).toString(16)}` : `${operand.value}`;
}

/** Runs when a check fails. It comes back at the end of the check's cycle, so it repeats what followed there. */
interface Recovery {
  readonly label: string;
  readonly steps: readonly { readonly op: MachineOp; readonly unit?: number }[];
  /** Absent in a buffered loop, which the buffers take up again just after the check. */
  readonly resume?: string;
}

class FunctionWriter {
  readonly lines: string[] = [];
  private readonly recoveries = new Map<MachineOp, Recovery>();
  private readonly stem: string;
  private lastLine = '';

  constructor(
    private readonly func: MachineFunction,
    private readonly architecture: Architecture,
    private readonly displacements: Displacements,
    private readonly files: SourceFiles,
  ) {
    this.stem = `.L${symbolName(func.name)}`;
  }

  labelOf({ id }: MachineBlock): string {
    return `${this.stem}.${id}`;
  }

  private operandsOf(op: MachineOp): string {
    const { dests, srcs, targets } = op;
    return this.architecture.rowOf(op).operands.replace(/\$([*dsat])(\d?)/g, (_, kind, index) => {
      if (kind === '*') return [...dests, ...srcs].map(operandText).join(', ');
      if (kind === 't') return this.recoveries.get(op)?.label ?? this.labelOf(required(targets, 'target')[0]);
      if (kind !== 'a') return operandText((kind === 'd' ? dests : srcs)[index]);
      const [base, offset] = [srcs[0] as Reg, srcs[index]];
      return `${offset.kind === 'slot' ? this.displacements(offset, base) : operandText(offset)}(${registerName(base)})`;
    });
  }

  private line(isFirst: boolean, cluster: number, guard: string, text: string): void {
    const column = this.architecture.machine.clusters ? (cluster > 0 ? ` [c${cluster}]` : '').padEnd(6) : '';
    this.lines.push(`${isFirst ? '  ' : '||'}${column}${guard.padStart(6)} ${text}`.trimEnd());
  }

  /** A jump into a kernel and the clearing of the stage predicates stand for registers of every cluster. */
  private clusterOf(op: MachineOp): number {
    if (!this.architecture.machine.clusters) return 0;
    return (op.opcode === 'jump' && !op.guard) || op.opcode === 'setec' ? clusterOf(op) : soleClusterOf(op);
  }

  private instruction(op: MachineOp, unit: number | undefined, isFirst: boolean): void {
    const { machine, rowOf } = this.architecture;
    const guard = op.guard && registerName(op.guard);
    const guarded = guard ? `(${guard})` : '';
    if (isTransfer(op)) {
      const [send, receive] = transferTexts(machine, op, unit);
      this.line(isFirst, senderOf(op), '', send);
      this.line(false, clusterOf(op), guarded, receive);
      return;
    }
    const { mnemonic, operationClass = '' } = rowOf(op);
    // This branch also acts where its predicate is false.
    const [prefix, tested] = op.opcode === 'brwtop' ? ['', `${guard}, `] : [guarded, ''];
    const clears = guard && !op.merges && op.dests[0]?.type === 'pred';
    const hasChoice = unit !== undefined && (machine.operations.get(operationClass)?.alternatives.length ?? 0) > 1;
    const name = `${mnemonic}${clears ? '.unc' : ''}${hasChoice ? `@${unit + 1}` : ''}`;
    this.line(isFirst, this.clusterOf(op), prefix, `${name} ${tested}${this.operandsOf(op)}`);
  }

  private locate({ position }: MachineOp): void {
    if (!position) return;
    const place = `${getOrMake(this.files, position.file, () => this.files.size + 1)} ${position.line}`;
    if (place !== this.lastLine) this.lines.push(`\t.loc ${place}`);
    this.lastLine = place;
  }

  private cycle({ ops, units }: Cycles[number], isBuffered: boolean): void {
    const resume = isBuffered ? undefined : `${this.stem}.resume${this.recoveries.size}`;
    for (const [index, op] of ops.entries()) {
      if (op.inner) {
        const label = `${this.stem}.recover${this.recoveries.size}`;
        const repeated = ops
          .map((later, place) => ({ op: later, unit: units?.[place] }))
          .slice(resume ? index + 1 : ops.length);
        this.recoveries.set(op, { label, steps: [...op.inner.map((step) => ({ op: step })), ...repeated], resume });
      }
      this.locate(op);
      this.func.emittedLines.set(op, this.lines.length);
      this.instruction(op, units?.[index], index === 0);
    }
    if (resume && ops.some(({ inner }) => inner)) this.lines.push(`${resume}:`);
  }

  private plain(text: string): void {
    this.lines.push(`${' '.repeat(9)}${text}`);
  }

  /** Interlocks spend the empty cycles themselves, unless a kernel needs them to keep its II. */
  block(block: MachineBlock, cycles: Cycles, isTarget: boolean): void {
    const kernel = this.func.kernels.get(block);
    if (kernel) {
      const { file = '?', line = 0 } = block.loopPosition ?? block.ops.find((op) => op.position)?.position ?? {};
      this.lines.push(`// Pipelined loop at ${printable(file)}:${line}: ${kernel.summary}`);
    }
    if (isTarget) this.lines.push(`${this.labelOf(block)}:`);
    const keepsEmpty = kernel !== undefined || isExposed(this.architecture.machine);
    let idle = 0;
    for (const [index, cycle] of cycles.entries()) {
      if (cycle.ops.length > 0) this.cycle(cycle, kernel?.stageOf !== undefined);
      idle = cycle.ops.length > 0 ? 0 : idle + 1;
      if (idle > 0 && keepsEmpty && cycles[index + 1]?.ops.length !== 0) this.plain(idle > 1 ? `nop ${idle}` : 'nop');
    }
  }

  /** Recovery is rare, so on an exposed pipeline it simply waits at every step. */
  recoveryCode(): void {
    const wait = (): void => void (isExposed(this.architecture.machine) && this.plain('wait'));
    for (const { label, steps, resume } of this.recoveries.values()) {
      this.lines.push(`${label}:`);
      for (const { op, unit } of steps) {
        wait();
        this.instruction(op, unit, true);
      }
      wait();
      this.plain(resume ? `jmp ${resume}` : 'msb.resume');
    }
  }
}

export function emitFunction(
  func: MachineFunction,
  architecture: Architecture,
  { schedules, displacements }: { schedules: ReadonlyMap<MachineBlock, Cycles>; displacements: Displacements },
  files: SourceFiles,
): string {
  const writer = new FunctionWriter(func, architecture, displacements, files);
  const { lines } = writer;
  const branches = func.blocks.flatMap(({ ops }) =>
    ops.filter(({ targets, opcode }) => targets && opcode !== 'fallthrough'),
  );
  const targets = new Set(branches.flatMap((op) => op.targets ?? []));
  const symbol = symbolText(func.name);
  lines.push('\t.text', ...linkageDirectives(func.linkage, symbol), `\t.type ${symbol}, @function`, `${symbol}:`);
  for (const block of func.blocks) writer.block(block, required(schedules.get(block), 'schedule'), targets.has(block));
  writer.recoveryCode();
  const { wordBytes } = architecture;
  for (const { opcode, srcs, targets: entries = [] } of branches) {
    if (opcode !== 'jmpr') continue;
    lines.push('\t.section .rodata', `\t.align ${wordBytes}`, `${operandText(srcs[1])}:`);
    for (const entry of entries) lines.push(`\t.${wordBytes}byte ${writer.labelOf(entry)}`);
  }
  return `${lines.join('\n')}\n`;
}

export function emitModule(
  { wordBytes }: Architecture,
  module: Module,
  functions: readonly string[],
  files: SourceFiles,
): string {
  const numbered = [...files].map(([file, number]) => `\t.file ${number} ${quoted(file)}\n`);
  const pointerDirective = (target: SymbolAddress): string => `.${wordBytes}byte ${addressText(target)}`;
  const data = module.data.map((object) => emitData(object, { symbolText, pointerBytes: wordBytes, pointerDirective }));
  return [`\t.file ${quoted(module.file)}\n${numbered.join('')}`, ...functions, ...data].join('\n');
}
