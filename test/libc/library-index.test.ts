import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { expect, test } from 'vitest';
import { readLibraryIndex } from '../../src/driver/library-index.js';
import { LP64 } from '../../src/lcode/data-layout.js';
import { packageFile } from '../../src/support/package-files.js';
import { inTemporaryFolder } from '../support/host-program.js';
import { member, translateFile } from './ilp32.js';

const FROM_THE_TARGET = ['setjmp', '_setjmp', 'longjmp', '_longjmp'];
const index = readLibraryIndex();

function filesUnder(folder: string, ending: string): string[] {
  const names = readdirSync(packageFile('libc', folder), { recursive: true, encoding: 'utf8' });
  return names.filter((name) => name.endsWith(ending)).map((name) => packageFile('libc', folder, name));
}

test('the index has just the symbols that the front end finds, and they need only main', () => {
  const members = filesUnder('src', '.c').map((file) => ({ file, ...member(file).symbols }));
  expect(index).toEqual(new Map(members.flatMap(({ file, defines }) => defines.map((name) => [name, file]))));
  expect(members.flatMap(({ needs }) => needs).filter((name) => !index.has(name))).toEqual(['main']);
});

test('the headers compile together, and the library defines every function that they declare', () => {
  inTemporaryFolder((cwd) => {
    const includes = filesUnder('include', '.h').map((file) => `#include "${file}"\n`);
    writeFileSync(join(cwd, 'all.c'), `#define _GNU_SOURCE\n${includes.join('')}`);
    translateFile(join(cwd, 'all.c'), LP64);
    const flags = ['-nostdinc', '-I', packageFile('libc', 'include'), '-Wall', '-Wextra', '-Werror', '-fsyntax-only'];
    execaSync('gcc', [...flags, '-aux-info', 'prototypes', 'all.c'], { cwd });
    const prototypes = readFileSync(join(cwd, 'prototypes'), 'utf8');
    const declared = Array.from(prototypes.matchAll(/ extern .*?(\w+) \(/g), ([, name]) => name);
    expect(declared.length).toBeGreaterThan(400);
    expect(declared.filter((name) => !index.has(name))).toEqual(FROM_THE_TARGET);
  });
});
