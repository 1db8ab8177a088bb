/** Assembly text. Each cycle of the schedule is a group, whose last instruction has the dependence bit, `;;`. */
import type { Module, Operand, SlotAddress, SymbolAddress } from '../../src/lcode/ir.js';
import {
  type DataSyntax,
  emitData,
  linkageDirectives,
  offsetText,
  quoted,
  symbolName,
} from '../../src/mcode/assembly-text.js';
import type { SourceFiles } from '../../src/mcode/code-generator.js';
import type { MachineBlock, MachineFunction, MachineOp } from '../../src/mcode/mcode.js';
import { InternalError, printable, required } from '../../src/support/diagnostics.js';
import { getOrMake } from '../../src/support/memo.js';
import { WORD_BYTES } from './architecture.js';
import { rowOf } from './instruction-set.js';

/** The `#` keeps a name such as `$r1` from being read as a register. */
const symbolText = (name: string): string => `${symbolName(name)}${name.startsWith('$') ? '#' : ''}`;

/** A symbol's value is a word address, and a C pointer counts bytes. */
const pointerText = ({ name, offset }: SymbolAddress): string =>
  `${WORD_BYTES}*${symbolText(name)}${offsetText(offset)}`;
const wordAddressText = ({ name, offset }: SymbolAddress): string => `${symbolText(name)}${offsetText(offset >> 2n)}`;

const DATA_SYNTAX: DataSyntax = {
  symbolText,
  pointerBytes: WORD_BYTES,
  pointerDirective: (target) => `.4byte ${pointerText(target)}`,
};

class FunctionWriter {
  readonly lines: string[] = [];
  private lastPlace = '';

  constructor(
    private readonly func: MachineFunction,
    private readonly displacementOf: (address: SlotAddress) => number,
    private readonly files: SourceFiles,
  ) {}

  labelOf({ id }: MachineBlock): string {
    return `.L${symbolName(this.func.name)}.${id}`;
  }

  private operandText(operand: Operand, isWordAddress: boolean): string {
    switch (operand.kind) {
      case 'reg':
        return `$r${required(operand.physical, 'register')}`;
      case 'int':
        return `${operand.value}`;
      case 'slot':
        return `${this.displacementOf(operand)}`;
      case 'symbol':
        return isWordAddress ? wordAddressText(operand) : pointerText(operand);
      case 'float':
        throw new InternalError('a float reached the emitter');
    }
  }

  private textOf(op: MachineOp): string {
    return required(rowOf(op).text, `text of '${op.opcode}'`).replace(/%(w?)(\w)/g, (_, word, name) => {
      if (name === 't') return this.labelOf(required(op.targets, 'target')[0]);
      const operand = name === 'd' ? op.dests[0] : name === 'p' ? op.dests[1] : op.srcs[Number(name)];
      return this.operandText(operand, word !== '');
    });
  }

  private locate({ position }: MachineOp): void {
    if (!position) return;
    const place = `${getOrMake(this.files, position.file, () => this.files.size + 1)} ${position.line}`;
    if (place !== this.lastPlace) this.lines.push(`\t.loc ${place}`);
    this.lastPlace = place;
  }

  /** There is no instruction that does nothing: the interlocks spend the empty cycles. */
  block(block: MachineBlock, isTarget: boolean): void {
    const { func, lines } = this;
    const kernel = func.kernels.get(block);
    if (kernel) {
      const { file = '?', line = 0 } = block.loopPosition ?? block.ops.find((op) => op.position)?.position ?? {};
      lines.push(`// Pipelined loop at ${printable(file)}:${line}: ${kernel.summary}`);
    }
    if (isTarget) lines.push(`${this.labelOf(block)}:`);
    for (const { ops } of required(func.schedules.get(block), 'schedule')) {
      for (const [index, op] of ops.entries()) {
        this.locate(op);
        func.emittedLines.set(op, lines.length);
        lines.push(`\t${this.textOf(op)}${index === ops.length - 1 ? ' ;;' : ''}`);
      }
    }
  }
}

export function emitFunction(
  func: MachineFunction,
  displacementOf: (address: SlotAddress) => number,
  files: SourceFiles,
): string {
  const writer = new FunctionWriter(func, displacementOf, files);
  const { lines } = writer;
  const jumps = func.blocks.flatMap(({ ops }) =>
    ops.filter(({ targets, opcode }) => targets && opcode !== 'fallthrough'),
  );
  const targets = new Set(jumps.flatMap((op) => op.targets ?? []));
  const symbol = symbolText(func.name);
  lines.push('\t.text', ...linkageDirectives(func.linkage, symbol), `\t.type ${symbol}, @function`, `${symbol}:`);
  for (const block of func.blocks) writer.block(block, targets.has(block));
  for (const { opcode, srcs, targets: entries = [] } of jumps) {
    if (opcode !== 'jump.table' || srcs[1].kind !== 'symbol') continue;
    lines.push('\t.section .rodata', `\t.align ${WORD_BYTES}`, `${symbolName(srcs[1].name)}:`);
    for (const entry of entries) lines.push(`\t.word ${writer.labelOf(entry)}`);
  }
  return `${lines.join('\n')}\n`;
}

/** Every object starts a word. */
export function emitModule(module: Module, functions: readonly string[], files: SourceFiles): string {
  const numbered = [...files].map(([file, number]) => `\t.file ${number} ${quoted(file)}\n`);
  const data = module.data.map((object) =>
    emitData({ ...object, align: Math.max(object.align, WORD_BYTES) }, DATA_SYNTAX),
  );
  return [`\t.file ${quoted(module.file)}\n${numbered.join('')}`, ...functions, ...data].join('\n');
}
