/** A function's assembly, with each instruction tied to its operation and its place in the source. */
import type { MachineFunction, MachineOp } from '../mcode/mcode.js';
import type { SourcePosition } from '../support/diagnostics.js';

export interface ListingLine {
  readonly text: string;
  readonly op?: MachineOp;
  readonly position?: SourcePosition;
}

export interface Listing {
  readonly position?: SourcePosition;
  /** Without the directives. */
  readonly lines: readonly ListingLine[];
  readonly textOf: ReadonlyMap<MachineOp, string>;
}

const DIRECTIVE_OR_BLANK = /^(\s+\.|\s*$)/;

export function listingOf({ emittedLines, position }: MachineFunction, assembly: string): Listing {
  const texts = assembly.split('\n');
  const opAt = new Map([...emittedLines].map(([op, line]) => [line, op]));
  const lines = texts.map((text, line) => ({ text, op: opAt.get(line), position: opAt.get(line)?.position }));
  return {
    position,
    lines: lines.filter(({ text }) => !DIRECTIVE_OR_BLANK.test(text)),
    textOf: new Map([...emittedLines].map(([op, line]) => [op, texts[line]])),
  };
}
