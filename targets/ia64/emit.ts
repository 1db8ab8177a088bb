/** The assembly of one function: explicit bundles, unwind directives, recovery code and jump tables. */
import { newOp } from '../../src/lcode/builder.js';
import type { Operand, Reg } from '../../src/lcode/ir.js';
import { symbolName } from '../../src/mcode/assembly-text.js';
import type { SourceFiles } from '../../src/mcode/code-generator.js';
import type { IssueGroup, MachineBlock, MachineFunction, MachineOp } from '../../src/mcode/mcode.js';
import { InternalError, printable, required } from '../../src/support/diagnostics.js';
import { getOrMake } from '../../src/support/memo.js';
import type { Bundle, Bundler, Slot } from './bundler.js';
import { rowOf } from './instructions.js';
import type { UnwindNotes } from './prologue.js';
import { registerName } from './registers.js';
import { addressText, linkageLines, symbolText } from './symbols.js';

function operandText(operand: Operand): string {
  if (operand.kind === 'reg') return registerName(operand);
  if (operand.kind === 'symbol') return addressText(operand);
  if (operand.kind !== 'int') throw new InternalError(`a ${operand.kind} operand reached the emitter`);
  const isLong = BigInt.asIntN(32, operand.value) !== operand.value;
  return isLong ? `0x${BigInt.asUintN(64, operand.value).toString(16)}` : `${operand.value}`;
}

function hintOf({ guard, probability = 0.5 }: MachineOp): string {
  if (!guard) return '.sptk';
  return probability >= 0.5 ? '.dptk' : '.dpnt';
}

function instructionText(op: MachineOp, target: string): string {
  const text = rowOf(op).text.replace(/\$([dsthu])(\d?)/g, (_, kind, index) => {
    if (kind === 'd') return registerName(op.dests[index]);
    if (kind === 's') return operandText(op.srcs[index]);
    if (kind === 'u') return op.guard && !op.merges ? '.unc' : '';
    return kind === 't' ? target : hintOf(op);
  });
  return op.guard ? `(${registerName(op.guard)}) ${text}` : text;
}

/** Code that runs when a check fails. It comes back at a bundle's end, so it repeats what followed the check there. */
interface Recovery {
  readonly label: string;
  readonly ops: readonly MachineOp[];
}

class FunctionWriter {
  readonly lines: string[] = [];
  private readonly recoveries = new Map<MachineOp, Recovery>();
  /** The labels that the jumps at the ends of recovery code go to. */
  private readonly resumptions = new Map<MachineOp, string>();
  private readonly writers = new Map<Reg, Reg | undefined>();
  private prologueLeft: number;
  private isReleased = false;
  private lastLine = '';

  constructor(
    private readonly func: MachineFunction,
    private readonly bundler: Bundler,
    private readonly notes: UnwindNotes,
    private readonly files: SourceFiles,
  ) {
    this.prologueLeft = notes.prologue.size;
  }

  labelOf({ id }: MachineBlock): string {
    return `.L${symbolName(this.func.name)}.${id}`;
  }

  private directive(text: string): void {
    if (text) this.lines.push(`\t${text}`);
  }

  beginBody(): void {
    this.directive('.body');
    if (this.notes.releases.size > 0) this.directive('.label_state 1');
  }

  private locate({ position }: MachineOp): void {
    if (!position) return;
    const place = `${getOrMake(this.files, position.file, () => this.files.size + 1)} ${position.line}`;
    if (place !== this.lastLine) this.directive(`.loc ${place}`);
    this.lastLine = place;
  }

  private annotate(op: MachineOp): void {
    this.directive(this.notes.prologue.get(op) ?? '');
    if (this.notes.releases.has(op)) {
      this.directive('.restore sp');
      this.isReleased = true;
    }
    if (!op.guard || op.inner) return;
    for (const dest of op.dests) {
      const rival = dest.type === 'pred' ? undefined : this.writers.get(dest);
      if (rival) this.directive(`.pred.rel "mutex", ${registerName(rival)}, ${registerName(op.guard)}`);
      this.writers.set(dest, op.guard);
    }
  }

  private slot({ letter, op, stop }: Slot, isPlaced: boolean): void {
    if (op) this.locate(op);
    if (op && isPlaced) this.annotate(op);
    if (op && isPlaced) this.func.emittedLines.set(op, this.lines.length);
    const branchTarget = op?.targets && this.labelOf(op.targets[0]);
    const target = op && (this.recoveries.get(op)?.label ?? this.resumptions.get(op) ?? branchTarget);
    const text = op ? instructionText(op, target ?? '') : `nop.${letter.toLowerCase()} 0`;
    this.lines.push(`${op?.guard ? `${' '.repeat(7 - text.indexOf(')'))}` : '\t '}${text}${stop ? ' ;;' : ''}`);
    if (stop) this.writers.clear();
    if (op && isPlaced && this.notes.prologue.has(op) && --this.prologueLeft === 0) this.beginBody();
  }

  /** Gives the label for after the bundle, if it has a check. */
  private planRecoveries({ slots }: Bundle): string | undefined {
    const ops = slots.flatMap(({ op }) => op ?? []);
    if (!ops.some(({ inner }) => inner)) return undefined;
    const stem = `.L${symbolName(this.func.name)}`;
    const resume = `${stem}.resume${this.recoveries.size}`;
    for (const [index, op] of ops.entries()) {
      if (!op.inner) continue;
      const back = newOp('jump', [], []);
      this.resumptions.set(back, resume);
      this.recoveries.set(op, {
        label: `${stem}.recover${this.recoveries.size}`,
        ops: [...op.inner, ...ops.slice(index + 1), back],
      });
    }
    return resume;
  }

  private bundles(groups: readonly IssueGroup[], isPlaced: boolean): void {
    // What follows an epilogue is in the frame again.
    if (this.isReleased && groups.length > 0) {
      for (const text of ['.body', '.copy_state 1']) this.directive(text);
      this.isReleased = false;
    }
    for (const bundle of this.bundler.bundle(groups)) {
      const resume = isPlaced && this.planRecoveries(bundle);
      this.lines.push(`{ .${bundle.template.toLowerCase()}`);
      for (const slot of bundle.slots) this.slot(slot, isPlaced);
      this.lines.push('}');
      if (resume) this.lines.push(`${resume}:`);
    }
  }

  block(block: MachineBlock, isTarget: boolean): void {
    const kernel = this.func.kernels.get(block);
    if (kernel) {
      const { file = '?', line = 0 } = block.loopPosition ?? block.ops.find((op) => op.position)?.position ?? {};
      this.lines.push(`// Pipelined loop at ${printable(file)}:${line}: ${kernel.summary}`);
    }
    if (isTarget) this.lines.push(`${this.labelOf(block)}:`);
    const groups = required(this.func.schedules.get(block), 'schedule');
    this.bundles(kernel?.padded ? groups : groups.filter(({ ops }) => ops.length > 0), true);
  }

  recoveryCode(): void {
    for (const { label, ops } of this.recoveries.values()) {
      this.lines.push(`${label}:`);
      this.bundles(
        ops.map((op) => ({ ops: [op], after: [0] })),
        false,
      );
    }
  }
}

export function emitFunction(func: MachineFunction, bundler: Bundler, notes: UnwindNotes, files: SourceFiles): string {
  const writer = new FunctionWriter(func, bundler, notes, files);
  const { lines } = writer;
  const branches = func.blocks.flatMap(({ ops }) =>
    ops.filter(({ targets, opcode }) => targets && opcode !== 'fallthrough'),
  );
  const targets = new Set(branches.flatMap((op) => op.targets ?? []));
  const symbol = symbolText(func.name);
  lines.push('\t.text', '\t.align 16', ...linkageLines(func), `\t.type ${symbol}, @function`, `\t.proc ${symbol}`);
  lines.push(`${symbolName(func.name)}:`, '\t.prologue');
  if (notes.prologue.size === 0) writer.beginBody();
  for (const block of func.blocks) writer.block(block, targets.has(block));
  writer.recoveryCode();
  lines.push(`\t.endp ${symbol}`);
  for (const { opcode, srcs, targets: entries = [] } of branches) {
    if (opcode !== 'br.table') continue;
    lines.push('\t.section .rodata', '\t.align 8', `${operandText(srcs[1])}:`);
    for (const entry of entries) lines.push(`\tdata8 ${writer.labelOf(entry)}`);
  }
  return `${lines.join('\n')}\n`;
}
