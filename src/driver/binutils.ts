/** Object files and executables, made by a target's GNU assembler and linker in a temporary folder. */
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { execaSync } from 'execa';
import { InputError, inputError } from '../support/diagnostics.js';
import { encodeText, type SourceText } from '../support/source-text.js';
import { type Compilation, mapReportingAll } from './compilation.js';
import { toAssembly } from './compile.js';
import { libraryFor, neededMembers, type Symbols } from './library.js';
import { type Input, kindOf } from './options.js';

/** epicc's own C library has all of these. */
const BUILT_IN_LIBRARIES = new Set(['c', 'm', 'gcc', 'rt']);

class Workshop {
  private readonly folder = mkdtempSync(join(tmpdir(), 'epicc-'));
  private made = 0;

  constructor(private readonly compilation: Compilation) {}

  newPath(name: string): string {
    return join(this.folder, `${this.made++}-${basename(name)}`);
  }

  run(tool: string, args: readonly string[], rename: (message: string) => string = (text) => text): string {
    const { target, machine, findings } = this.compilation;
    if (!target.binutils) throw inputError(`'${machine.name}' has no object files; use -S, or 'epicc run'`);
    const command = target.binutils.prefix + tool;
    const { failed, code, stdout, stderr = '' } = execaSync(command, args, { reject: false, stdin: 'ignore' });
    if (code === 'ENOENT')
      throw inputError(`'${command}' was not found; it is in the package ${target.binutils.debianPackage}`);
    const messages = rename(stderr).replaceAll(`${this.folder}/`, '').split('\n').filter(Boolean);
    if (failed)
      throw new InputError([...messages, `${command} failed`].map((message) => ({ severity: 'error', message })));
    for (const message of messages) findings.diagnostics.push({ severity: 'warning', message });
    return stdout;
  }

  assemble({ file, text }: SourceText): string {
    const [source, object] = [this.newPath(file), this.newPath(`${file}.o`)];
    writeFileSync(source, encodeText(text.endsWith('\n') ? text : `${text}\n`));
    const flags = this.compilation.target.binutils?.assemblerFlags ?? [];
    this.run('as', [...flags, '-o', object, source], (message) => message.replaceAll(source, file));
    return object;
  }

  symbolsOf(object: string): Symbols {
    const rows = this.run('nm', ['--portability', '--extern-only', '--quiet', object])
      .split('\n')
      .map((line) => line.split(' '));
    const named = (test: (kind: string) => boolean): string[] =>
      rows.flatMap(([name, kind]) => (kind && test(kind) ? [name] : []));
    // An archive's definitions are linked only on demand, and the library's are weak, so they need not be counted.
    return {
      defines: object.endsWith('.a') ? [] : named((kind) => !'Uwv'.includes(kind)),
      needs: named((kind) => kind === 'U'),
    };
  }

  close(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}

function inWorkshop<T>(compilation: Compilation, work: (workshop: Workshop) => T): T {
  const workshop = new Workshop(compilation);
  try {
    return work(workshop);
  } finally {
    workshop.close();
  }
}

export function buildObject(compilation: Compilation, input: Input): Uint8Array {
  return inWorkshop(compilation, (workshop) =>
    readFileSync(workshop.assemble(toAssembly(compilation, input).assembly)),
  );
}

export interface LinkOptions {
  /** As `-l` and `-L` give them. */
  readonly libraries?: readonly string[];
  readonly libraryFolders?: readonly string[];
}

function findArchives({ libraries = [], libraryFolders = [] }: LinkOptions): string[] {
  return libraries.flatMap((name) => {
    const found = libraryFolders.map((folder) => resolve(folder, `lib${name}.a`)).find(existsSync);
    if (!found && !BUILT_IN_LIBRARIES.has(name))
      throw inputError(`cannot find -l${name}: no -L folder has lib${name}.a`);
    return found ?? [];
  });
}

/** A static executable, with the members of the C library that it needs. */
export function buildExecutable(
  compilation: Compilation,
  inputs: readonly Input[],
  options: LinkOptions = {},
): Uint8Array {
  return inWorkshop(compilation, (workshop) => {
    const objects = mapReportingAll([...inputs, ...findArchives(options)], (input) => {
      if (typeof input !== 'string' || kindOf(input) !== 'object')
        return workshop.assemble(toAssembly(compilation, input).assembly);
      if (!existsSync(input)) throw inputError(`cannot read '${input}': no such file or folder`);
      return resolve(input);
    });
    const symbols = objects.map((object) => workshop.symbolsOf(object));
    const members = neededMembers(libraryFor(compilation.machine), symbols, '_start', (member) => member.object());
    const library = members.map((member) => workshop.assemble(member.assembly()));
    const [start, ...rest] = library;
    const output = workshop.newPath('a.out');
    workshop.run('ld', [
      '-static',
      '-o',
      output,
      '--start-group',
      ...(start ? [start] : []),
      ...objects,
      ...rest,
      '--end-group',
    ]);
    return readFileSync(output);
  });
}
