/** `--html FILE`, for the commands that can draw what they print. */
import { existsSync, realpathSync } from 'node:fs';
import { InvalidArgumentError, Option } from 'commander';
import { inputError } from '../support/diagnostics.js';
import { writeAtomically } from '../support/write-file.js';

const INPUT_ENDING = /\.(c|h|lc|s|graphml|xml|mdes|txt)$/i;

/** `--html a.c b.c` is a forgotten file name, which must not cost the user `a.c`. */
function pageName(file: string): string {
  if (INPUT_ENDING.test(file) || file.startsWith('-'))
    throw new InvalidArgumentError('It names the page to write, such as report.html.');
  return file;
}

export function htmlOption(): Option {
  return new Option('--html <file>', 'write a self-contained page').argParser(pageName);
}

/** Writes the page, if one is wanted, and prints the report. */
export async function deliver(
  file: string | undefined,
  inputs: readonly string[],
  page: () => Promise<string>,
  report: string,
): Promise<void> {
  if (file !== undefined) {
    const isPage = (input: string): boolean => existsSync(input) && realpathSync(input) === realpathSync(file);
    if (existsSync(file) && inputs.some(isPage)) throw inputError(`the page '${file}' is also an input`);
    writeAtomically(file, await page());
  }
  process.stdout.write(report);
}
