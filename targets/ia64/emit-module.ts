/** The assembly of a whole file: its heading, its functions and its data. */
import type { DataObject, Module } from '../../src/lcode/ir.js';
import type { SourceFiles } from '../../src/mcode/code-generator.js';
import { addressText, linkageLines, quoted, symbolName, symbolText } from './symbols.js';

const BYTES_PER_LINE = 32;

function addBytes(lines: string[], { bytes }: DataObject, start: number, end: number): void {
  let zeros = 0;
  const skipZeros = (): void => {
    if (zeros > 0) lines.push(`\t.skip ${zeros}`);
    zeros = 0;
  };
  const stored = Math.max(start, Math.min(end, bytes.length));
  for (let offset = start; offset < stored; offset += BYTES_PER_LINE) {
    const chunk = bytes.subarray(offset, Math.min(offset + BYTES_PER_LINE, stored));
    if (chunk.every((byte) => byte === 0)) zeros += chunk.length;
    else {
      skipZeros();
      lines.push(`\t.ascii ${quoted(chunk)}`);
    }
  }
  zeros += end - stored;
  skipZeros();
}

function sectionOf({ readOnly, bytes, relocations }: DataObject): string {
  if (readOnly) return '.section .rodata';
  return relocations.length === 0 && bytes.every((byte) => byte === 0) ? '.bss' : '.data';
}

function emitData(object: DataObject): string {
  const { name, size, align, relocations } = object;
  const lines = [`\t${sectionOf(object)}`, `\t.align ${align}`, ...linkageLines(object)];
  lines.push(`\t.type ${symbolText(name)}, @object`, `\t.size ${symbolText(name)}, ${size}`, `${symbolName(name)}:`);
  let done = 0;
  for (const { offset, target } of relocations.toSorted((a, b) => a.offset - b.offset)) {
    addBytes(lines, object, done, offset);
    lines.push(`\tdata8.ua ${target.isFunction ? `@fptr(${addressText(target)})` : addressText(target)}`);
    done = offset + 8;
  }
  addBytes(lines, object, done, Math.max(size, 1));
  return `${lines.join('\n')}\n`;
}

export function emitModule(module: Module, functions: readonly string[], files: SourceFiles): string {
  const numbered = [...files].map(([file, number]) => `\t.file ${number} ${quoted(file)}\n`);
  const heading = `\t.file ${quoted(module.file)}\n${numbered.join('')}\t.text\n\t.explicit\n`;
  return [heading, ...functions, ...module.data.map(emitData)].join('\n');
}
