import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { tokenize } from '../../src/frontend/preprocess/lexer.js';
import { CParser } from '../../src/frontend/syntax/parser.js';
import { verifyModule } from '../../src/lcode/verifier.js';
import { formatDiagnostic } from '../../src/support/diagnostics.js';
import { packageFile } from '../../src/support/package-files.js';
import { inTemporaryFolder } from '../support/host-program.js';
import { errorsOf, translateText, writeFiles } from './harness.js';

it('has a grammar that Chevrotain finds unambiguous', () => {
  expect(() => new CParser(true)).not.toThrow();
});

describe('errors', () => {
  it.each([
    ['int x = 1\nint y;', "1:10: expected ';' before 'int'"],
    ['int f() { return 1 +; }', "1:21: expected an expression before ';'"],
    ['int f() { if (1) {', "1:18: expected '}' at the end of the input"],
    ['size_t n; int f() { return n; }', "1:1: unknown type name 'size_t'"],
    ['int x; /* open', '1:8: unterminated comment'],
    ['int x = 1 @;', "1:11: stray '@' in the program"],
    ['char *s = "open;\nint x;', '1:11: missing terminating " character'],
    ['#if 1\nint x;', '1:2: unterminated #if'],
    ['#include "none.h"', "1:10: cannot find the file 'none.h' to include"],
    ['#error stop here', '1:2: #error stop here'],
    ['int x = 09;', "1:9: invalid digit in the octal constant '09'"],
    ['int x; long x;', "1:13: conflicting types for 'x': 'long' here, and 'int' before"],
    ['int y; int x = y;', '1:16: the initializer of a static object must be constant'],
    ['struct s { int a; } v; int f() { return v.b; }', "1:43: 'struct s' has no member named 'b'"],
    ['void f(const int c) { c = 1; }', "1:25: cannot assign to 'c', which is read-only"],
    ['void g(int); void f() { g(); }', "1:25: too few arguments to 'g': expected 1, have 0"],
    ['void f(int (*p)[2]) { p * 2; }', "1:25: invalid operands to '*': 'int (*)[2]' and 'int'"],
    ['void f(int x) { switch (x) { case 1 ... 3: case 2: ; } }', '1:44: duplicate case value 2'],
    ['int f() { goto in; return ({ in: 1; }); }', "1:16: the jump to 'in' enters a statement expression"],
    ['void f() { goto out; }', "1:17: the label 'out' is not defined"],
    [
      'void f(int n) { goto in; int a[n]; in: ; }',
      "1:22: the jump to 'in' enters the scope of a variable-length array",
    ],
    ['_Static_assert(sizeof(int) == 2, "small");', '1:1: static assertion failed: small'],
  ])('reports %j once, in its place', (text, error) => {
    expect(errorsOf(text)).toEqual([error]);
  });

  it('reports errors of every phase in one run, in order, and none that follow from others', () => {
    const text = 'int f() {\n int a = ;\n b = a;\n b = 2;\n#bogus\n return *1;\n}\nint g( { }\nint h() { break; }';
    expect(errorsOf(text).map((error) => Number.parseInt(error, 10))).toEqual([2, 3, 5, 6, 8, 9]);
  });

  it('shows the macros and includes that led to an error', () => {
    inTemporaryFolder((folder) => {
      writeFiles(folder, { 'h.h': '#define INNER missing\n#define OUTER (INNER)\nint x = OUTER;' });
      const [error] = translateText('\n#include <h.h>', { includeFolders: [folder] }).diagnostics;
      expect(formatDiagnostic(error).replaceAll(join(folder, 'h.h'), 'h.h').split('\n')).toEqual([
        "h.h:3:9: error: 'missing' is not declared",
        '  int x = OUTER;',
        '          ^',
        "h.h:2:16: note: in expansion of macro 'OUTER'",
        '  #define OUTER (INNER)',
        '                 ^',
        "h.h:1:15: note: in expansion of macro 'INNER'",
        '  #define INNER missing',
        '                ^',
        'a.c:2:10: note: in the file included from here',
      ]);
    });
  });

  it('warns, and still translates', () => {
    const { module, diagnostics } = translateText('int *f() { return g(); }');
    expect(module?.functions).toHaveLength(1);
    expect(diagnostics.map(({ severity, message }) => `${severity}: ${message}`)).toEqual([
      "warning: implicit declaration of function 'g'",
      "warning: conversion without a cast from 'int' to 'int *' in 'return'",
    ]);
  });
});

describe('refusals', () => {
  it.each([
    ['_Complex', 'double _Complex z;'],
    ['__int128', 'unsigned __int128 x;'],
    ['vector_size', 'typedef int v __attribute__((vector_size(16)));'],
    ['cleanup', 'void g(int *); void f() { int x __attribute__((cleanup(g))); }'],
    ['constructor', '__attribute__((__constructor__)) void f() {}'],
    ['alias', 'int a; extern int b __attribute__((alias("a")));'],
    ['scalar_storage_order', 'struct __attribute__((scalar_storage_order("big-endian"))) s { int x; };'],
    ['TI', 'typedef int t __attribute__((mode(TI)));'],
    ['nested function', 'int f() { int g() { return 1; } return g(); }'],
    ['asm', 'void f() { asm("nop"); }'],
    ['[[', '[[nodiscard]] int f(void);'],
    ['variable-length array in a struct', 'void f(int n) { struct { int a[n]; } s; }'],
    ['__builtin_return_address', 'void *f() { return __builtin_return_address(0); }'],
    ['wrapv', '#pragma GCC optimize("wrapv")\nint x;'],
  ])('names %s', (name, text) => {
    const errors = errorsOf(text);
    expect(errors).toHaveLength(1);
    expect(errors[0]).toContain(name);
    expect(errors[0]).toContain('not supported');
  });
});

it('gives only diagnostics or valid Lcode for mutated programs', { timeout: 3_600_000 }, () => {
  const folder = packageFile('test', 'programs');
  const programs = readdirSync(folder).map((name) =>
    readFileSync(join(folder, name), 'utf8').replace(/#include <std(io|lib).h>/g, ''),
  );
  const edit = fc.record({
    at: fc.nat(),
    from: fc.nat(),
    kind: fc.constantFrom('replace', 'replace', 'insert', 'delete'),
  });
  const mutated = fc.property(
    fc.constantFrom(...programs),
    fc.array(fc.noBias(edit), { minLength: 1, maxLength: 2 }),
    (program, edits) => {
      const tokens = tokenize(program);
      const lines = program.split('\n');
      for (const { at, from, kind } of edits) {
        const { line, column, image, kind: tokenKind } = tokens[at % tokens.length];
        const donors = kind === 'replace' ? tokens.filter((token) => token.kind === tokenKind) : tokens;
        const donor = donors[from % donors.length].image;
        const text = kind === 'delete' ? '' : kind === 'insert' ? `${donor} ${image}` : donor;
        lines[line - 1] =
          lines[line - 1].slice(0, column - 1) + text + lines[line - 1].slice(column - 1 + image.length);
      }
      const { module, diagnostics } = translateText(lines.join('\n'));
      if (module) expect(verifyModule(module)).toEqual([]);
      else expect(diagnostics.find(({ severity }) => severity === 'error')?.position).toBeDefined();
    },
  );
  fc.assert(mutated, { seed: 1, numRuns: Number(process.env.MUTATIONS ?? 300), endOnFailure: true });
});
