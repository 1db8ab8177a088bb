import { join } from 'node:path';
import { execaSync } from 'execa';
import { describe, expect, it, vi } from 'vitest';
import type { FrontendOptions } from '../../src/frontend/options.js';
import { tokenize } from '../../src/frontend/preprocess/lexer.js';
import { preprocessToText, translate } from '../../src/frontend/translate.js';
import { formatDiagnostic } from '../../src/support/diagnostics.js';
import { readSourceText } from '../../src/support/source-text.js';
import { inTemporaryFolder } from '../support/host-program.js';
import { errorsOf, moduleOf, OPTIONS, writeFiles } from './harness.js';

const images = (text = '') => tokenize(text.replace(/^# \d.*/gm, '')).map(({ image }) => image);
const preprocess = (text: string, options: Partial<FrontendOptions> = {}) =>
  preprocessToText({ file: 'a.c', text }, { ...OPTIONS, ...options }).text;

const CASES = {
  'self reference': '#define a a b\n#define b a c\n#define f(x) x f\na b f(f)(1) f(f(2))',
  'a call that ends outside its macro': '#define f(a) a*g\n#define g(a) f(a)\n#define open f(\nf(2)(9) open 3)',
  'a name without arguments': '#define f(x) [x]\n#define e\nf f e (1) f\n(2) f(f)',
  stringizing:
    '#define s(x) #x\n#define t(x) s(x)\n#define e\ns( a  "b\\n" /**/ \'"\' ) t(a e b) t(a+e) s() t(__LINE__)',
  pasting: '#define p(a,b,c) a##b##c\n#define ab 1\np(a,b,) p(,,) p(1,e,+) p(<,<,=) p(,x y,z) p(L,,"s")',
  'a pasted hash': '#define hh # ## #\n#define s(x) #x\n#define t(x) s(x)\nt(a hh b)',
  'variadic macros':
    '#define v(a,...) f(a,##__VA_ARGS__) #__VA_ARGS__\n#define n(r...) g(0,##r)\nv(1) v(1,) v(1,2, 3) n() n(4,5)',
  __VA_OPT__: '#define o(a,...) a __VA_OPT__(, (__VA_ARGS__) a##a)\n#define e\no(1) o(1,e) o(1,2)',
  'tokens that must not join': '#define e\n#define m -\n#define i(x) x\n-m +e+ i(a)i(b) i(1)i(.) i(/)i(*) i(.)i(.)i(.)',
  conditions: `#if -1 < 0u || 1 ? 0 : 1/0\nno\n#elif (2 || 1/0) && 'a' == 97 && -1 >> 70 && ~0u == 18446744073709551615\nyes\n#else\nno\n#endif`,
  defined: '#define d defined(x) && !defined y\n#define x 0\n#if d\nyes\n#endif\n#ifndef x\nno\n#endif',
  'skipped text': "#if 0\ndon't\n#bogus\n#if 1/0\n#else\n#endif\n/*\n#else\n*/\n#else\nyes\n#endif",
  'splices and comments': '#def\\\nine a 1 /* x\n*/ + 2 // y \\\nz\na __LINE__ "s\\\nt"',
  '#line': '#line 100 "b\\\\.c"\n__LINE__ __FILE__\n# 7 "c.c"\n__LINE__ __COUNTER__ __COUNTER__',
  'directives among arguments': '#define f(x) x\nf(1\n#ifdef f\n2\n#else\n3\n#endif\n)',
  pragmas: '#define a 1\n#pragma push_macro("a")\n#undef a\na\n#pragma pop_macro("a")\na _Pragma("other \\"x\\"") a',
  'floating limits':
    '__FLT_DIG__ __DBL_MIN_10_EXP__ __DBL_DECIMAL_DIG__ __FLT_MAX_10_EXP__ __INT64_TYPE__ __UINT32_MAX__',
};

describe('the preprocessor', () => {
  it.each(Object.entries(CASES))('agrees with gcc on %s', (_, text) => {
    const { stdout } = execaSync('gcc', ['-E', '-P', '-w', '-'], { input: text });
    expect(images(preprocess(text))).toEqual(images(stdout));
  });

  it('obeys -D and -U in order', () => {
    const macros = [{ define: 'A' }, { define: 'F(x)=x=x' }, { define: 'B=2' }, { undefine: 'B' }, { define: 'E=' }];
    expect(images(preprocess('A F(3) B E', { macros })).join(' ')).toBe('1 3 = 3 B');
  });

  it('has trigraphs only in the ISO dialects', () => {
    expect(images(preprocess('"??!"', { standard: 'c99' }))).toEqual(['"|"']);
    expect(images(preprocess('"??!"'))).toEqual(['"??!"']);
  });

  it('takes the date from SOURCE_DATE_EPOCH', () => {
    vi.stubEnv('SOURCE_DATE_EPOCH', '90061');
    expect(images(preprocess('__DATE__ __TIME__'))).toEqual(['"Jan  2 1970"', '"01:01:01"']);
    vi.unstubAllEnvs();
  });

  it('writes text that keeps its lines and its pragmas when it is read again', () => {
    const text = `#include <stddef.h>\n#pragma pack(1)\n${'\n'.repeat(20)}struct { char c; int i; } s;\n`;
    expect(moduleOf(preprocess(text)).data[0].size).toBe(5);
    expect(errorsOf(preprocess(`${text}int x = y;`))).toEqual(["24:9: 'y' is not declared"]);
  });

  it('searches for headers in order, and reads guarded ones once', () => {
    inTemporaryFolder((folder) => {
      writeFiles(folder, {
        'main.c':
          '#define H <h.h>\n#include "h.h"\n#include H\n#include "g.h"\n#include "g.h"\n#undef G\n#include "g.h"\n#include "./h.h"',
        'h.h': '#pragma once\nbeside',
        'g.h': '#ifndef G\n#define G\nguarded\n#endif',
        'one/h.h': 'first\n#if __has_include_next(<h.h>) && !__has_include("none.h")\n#include_next <h.h>\n#endif',
        'two/h.h': 'second',
        'forced.h': 'forced',
      });
      const { text, includedFiles } = preprocessToText(readSourceText(join(folder, 'main.c')), {
        ...OPTIONS,
        includeFolders: [join(folder, 'one'), join(folder, 'two')],
        forcedIncludes: [join(folder, 'forced.h')],
      });
      expect(images(text).join(' ')).toBe('forced beside first second guarded guarded');
      expect(includedFiles).toEqual(['forced.h', 'h.h', 'one/h.h', 'two/h.h', 'g.h'].map((name) => join(folder, name)));
    });
  });
});

describe('files as people save them', () => {
  const clean = '#include "é dir/a b.h"\n// café\nconst char text[] = "a\\\nb" NAME;\nint line = __LINE__;\n';
  const dataOf = (encode: (text: string) => string | Uint8Array) =>
    inTemporaryFolder((folder) => {
      writeFiles(folder, { 'main.c': encode(clean), 'é dir/a b.h': encode('#define NAME "c"\n') });
      const { module, diagnostics } = translate(readSourceText(join(folder, 'main.c')), OPTIONS);
      expect(diagnostics.map(formatDiagnostic)).toEqual([]);
      return module?.data.map(({ bytes }) => [...bytes]);
    });

  it.each(
    Object.entries({
      'a byte-order mark': (text: string) => `\ufeff${text}`,
      CRLF: (text: string) => text.replaceAll('\n', '\r\n'),
      'UTF-16': (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le'),
      'no final newline': (text: string) => text.trimEnd(),
    }),
  )('reads a file with %s', (_, encode) => {
    expect(dataOf(encode)).toEqual([
      [97, 98, 99, 0],
      [5, 0, 0, 0],
    ]);
  });

  it('keeps Latin-1 bytes in strings', () => {
    inTemporaryFolder((folder) => {
      writeFiles(folder, { 'main.c': Buffer.from('/* é */ char s[] = "é";', 'latin1') });
      expect([...translate(readSourceText(join(folder, 'main.c')), OPTIONS).module.data[0].bytes]).toEqual([0xe9, 0]);
    });
  });
});
