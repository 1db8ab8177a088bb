/** `epicc assemble` and `epicc disassemble`: between assembly and memory images. */
import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { beginCompilation } from '../driver/compilation.js';
import { buildImage, formatOfName, imagesOf, readImageFile } from '../driver/images.js';
import type { ImageFormat } from '../mcode/target.js';
import { inputError } from '../support/diagnostics.js';
import { writeAtomically } from '../support/write-file.js';

interface Flags {
  readonly machine: string;
  readonly o: string;
  readonly format?: ImageFormat;
}

const EXAMPLES = `
Examples:
  epicc assemble blink.s -o blink.hex     just these words, for $readmemh
  epicc -m fvliw main.c -o main.bin       a C program with its library
  epicc disassemble main.bin
  epicc run -m fvliw main.bin`;

function addImageOptions(command: Command): Command {
  return command
    .option('-m, --machine <name|file>', 'a machine that has memory images', 'fvliw')
    .option('-o <file>', 'the output; - is standard output', '-')
    .addOption(
      new Option('--format <kind>', 'by default hex for a name that ends in .hex, else raw').choices(['raw', 'hex']),
    )
    .addHelpText('after', EXAMPLES);
}

function write(output: string, inputs: readonly string[], content: string | Uint8Array): void {
  if (output === '-') process.stdout.write(content);
  else if (inputs.some((input) => resolve(input) === resolve(output)))
    throw inputError(`the output '${output}' is also an input`);
  else writeAtomically(output, content);
}

export function registerImageCommands(program: Command): void {
  addImageOptions(program.command('assemble'))
    .description('assemble files into a memory image, without the C library')
    .argument('<file...>', 'assembly (.s)')
    .action((files: string[], { machine, o, format = o === '-' ? 'hex' : formatOfName(o) }: Flags) =>
      write(o, files, buildImage(beginCompilation({ machine }), files, format, false)),
    );
  addImageOptions(program.command('disassemble'))
    .description('print a memory image as assembly')
    .argument('<image>', 'raw words (.bin) or hexadecimal ones (.hex)')
    .action((file: string, { machine, o, format }: Flags) =>
      write(o, [file], imagesOf(beginCompilation({ machine })).disassemble(readImageFile(file, format))),
    );
}
