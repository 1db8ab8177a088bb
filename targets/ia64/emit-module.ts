/** The assembly of a whole file: its heading, its functions and its data. */
import type { Module } from '../../src/lcode/ir.js';
import { type DataSyntax, emitData, quoted } from '../../src/mcode/assembly-text.js';
import type { SourceFiles } from '../../src/mcode/code-generator.js';
import { addressText, symbolText } from './symbols.js';

const DATA_SYNTAX: DataSyntax = {
  symbolText,
  pointerBytes: 8,
  pointerDirective: (target) => `data8.ua ${target.isFunction ? `@fptr(${addressText(target)})` : addressText(target)}`,
};

export function emitModule(module: Module, functions: readonly string[], files: SourceFiles): string {
  const numbered = [...files].map(([file, number]) => `\t.file ${number} ${quoted(file)}\n`);
  const heading = `\t.file ${quoted(module.file)}\n${numbered.join('')}\t.text\n\t.explicit\n`;
  return [heading, ...functions, ...module.data.map((object) => emitData(object, DATA_SYNTAX))].join('\n');
}
