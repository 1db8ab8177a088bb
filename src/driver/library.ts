/** The C library as an archive: a member is compiled for the machine when a program first needs one of its symbols. */
import { basename, relative } from 'node:path';
import type { Module } from '../lcode/ir.js';
import type { Machine } from '../machine/machine.js';
import type { AssemblyObject } from '../sim/simulator.js';
import { getOrMake, memoize, once } from '../support/memo.js';
import { packageFile } from '../support/package-files.js';
import { readSourceText, type SourceText } from '../support/source-text.js';
import { generateCode } from './back-end.js';
import { cached, prepared } from './cache.js';
import { beginCompilation, type Compilation } from './compilation.js';
import { readModule } from './compile.js';
import { readLibraryIndex } from './library-index.js';
import { machineKey } from './machine-key.js';
import { kindOf } from './options.js';

export type Symbols = Pick<AssemblyObject, 'defines' | 'needs'>;

export interface LibraryMember {
  readonly file: string;
  /** Unoptimised, for the interpreter. Absent for a member in assembly. */
  module(): Module | undefined;
  assembly(): SourceText;
  object(): AssemblyObject;
  /** Puts its assembly into the package, for the build. */
  ship(): void;
}

export interface Library {
  memberFor(symbol: string): LibraryMember | undefined;
}

export const LIBRARY_INDEX = prepared(['library index'], () =>
  JSON.stringify([...readLibraryIndex()].map(([symbol, file]) => [symbol, relative(packageFile(), file)])),
);
const sharedIndex = once(() => new Map<string, string>(JSON.parse(LIBRARY_INDEX.text())));

function sharedFileOf(symbol: string): string | undefined {
  const file = sharedIndex().get(symbol);
  return file && packageFile(file);
}

/** Every symbol is weak, so that a program may define its own. */
function readWeakModule(compilation: Compilation, file: string): Module {
  const module = readModule(compilation, readSourceText(file));
  for (const symbol of [...module.functions, ...module.data]) if (symbol.linkage === 'global') symbol.linkage = 'weak';
  return module;
}

function openMember(compilation: Compilation, machine: string, file: string): LibraryMember {
  const isAssembly = kindOf(file) === 'assembly';
  const generate = (): string =>
    generateCode(compilation, readWeakModule(compilation, file), 'assembly').replaceAll(`"${packageFile()}/`, '"');
  const { text, ship } = prepared([machine, relative(packageFile(), file)], (key) => cached(key, generate));
  const assembly = once(() => (isAssembly ? readSourceText(file) : { file: `${basename(file)}.s`, text: text() }));
  return {
    ship,
    file,
    module: once(() => (isAssembly ? undefined : readWeakModule(compilation, file))),
    assembly,
    object: once(() => compilation.target.simulator.read(assembly())),
  };
}

export const libraryFor: (machine: Machine) => Library = memoize(machineKey, (machine) => {
  // The mathematics depends on each rounding, and the allocator reads memory under several types.
  const compilation = beginCompilation({ machine, contract: false, strictAliasing: false, builtins: false });
  const runtime = compilation.target.runtime(machine);
  const key = machineKey(machine);
  const members = new Map<string, LibraryMember>();
  return {
    memberFor(symbol) {
      const file = runtime.get(symbol) ?? sharedFileOf(symbol);
      return file === undefined ? undefined : getOrMake(members, file, () => openMember(compilation, key, file));
    },
  };
});

/** The members that a program needs, directly or through one another. The linker reports what is still missing. */
export function neededMembers(
  library: Library,
  program: readonly Symbols[],
  entry: string,
  symbolsOf: (member: LibraryMember) => Symbols,
): LibraryMember[] {
  const defined = new Set(program.flatMap(({ defines }) => defines));
  const wanted = new Set([entry, ...program.flatMap(({ needs }) => needs)]);
  const members = new Set<LibraryMember>();
  for (const symbol of wanted) {
    const member = defined.has(symbol) ? undefined : library.memberFor(symbol);
    if (!member || members.has(member)) continue;
    members.add(member);
    for (const name of symbolsOf(member).needs) wanted.add(name);
  }
  return [...members];
}

export function symbolsOfModule(module: Module | undefined): Symbols {
  if (!module) return { defines: [], needs: [] };
  const emitted = [...module.functions.filter((func) => !func.attributes.has('inline_only')), ...module.data];
  const needs = new Set(module.data.flatMap(({ relocations }) => relocations.map(({ target }) => target.name)));
  for (const op of module.functions.flatMap(({ blocks }) => blocks.flatMap(({ ops }) => ops))) {
    for (const source of op.srcs) if (source.kind === 'symbol') needs.add(source.name);
  }
  for (const { name } of emitted) needs.delete(name);
  return { defines: emitted.filter(({ linkage }) => linkage !== 'local').map(({ name }) => name), needs: [...needs] };
}
