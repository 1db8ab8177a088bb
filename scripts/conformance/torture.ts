/** GCC's `gcc.c-torture/execute` and its `ieee` folder: a program passes by exiting with 0. */
import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { CompileOptions } from '../../src/index.js';
import { packageFile } from '../../src/support/package-files.js';
import { cFilesIn } from '../suites/program.js';
import type { Case } from './cases.js';

/** By the keyword of `dg-require-effective-target`. What the compiler lacks it refuses by itself. */
const MISSING_FROM_THE_SYSTEM: ReadonlyMap<string, string> = new Map([['mmap', 'needs mmap, which the system lacks']]);

/** Flags for every target: those of directives without a selector, and those that an `.x` file sets unconditionally. */
function flagsOf(file: string, text: string): string[] {
  const script = file.replace(/\.c$/, '.x');
  const directives = text.matchAll(/\{ *dg-(?:additional-)?options +\{? *"([^"]*)" *\}/g);
  const settings = existsSync(script)
    ? readFileSync(script, 'latin1').matchAll(/^(?:set|lappend) additional_flags (.*)/gm)
    : [];
  return [...directives, ...settings].flatMap(([, flags]) => flags.split(/[\s"]+/));
}

/** Flags that only steer GCC's optimiser or its warnings are passed over. */
function optionsOf(flags: readonly string[]): CompileOptions {
  const standard = flags.find((flag) => flag.startsWith('-std='))?.slice('-std='.length);
  return {
    standard: standard ?? (flags.includes('-fgnu89-inline') ? 'gnu89' : undefined),
    wrapv: flags.includes('-fwrapv') || flags.includes('-fno-strict-overflow'),
    strictAliasing: !flags.includes('-fno-strict-aliasing'),
    builtins: !flags.some((flag) => flag.startsWith('-fno-builtin')),
    contract: !flags.includes('-ffp-contract=off'),
    macros: flags.filter((flag) => flag.startsWith('-D')).map((flag) => ({ define: flag.slice(2) })),
  };
}

export function tortureCases(folder: string): Case[] {
  const listed: Record<string, string> = JSON.parse(
    readFileSync(packageFile('scripts', 'conformance', 'not-applicable.json'), 'utf8'),
  );
  return cFilesIn(folder).map((file) => {
    const name = basename(file, '.c');
    const text = readFileSync(file, 'latin1');
    const needs = [...text.matchAll(/dg-require-effective-target +(\w+)/g)].map(([, need]) =>
      MISSING_FROM_THE_SYSTEM.get(need),
    );
    const notApplicable = listed[name] ?? needs.find((reason) => reason !== undefined);
    return {
      name,
      source: { files: [file] },
      options: optionsOf(flagsOf(file, text)),
      expected: { exitCode: 0 },
      notApplicable,
    };
  });
}
