import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadMachineText } from '../../src/driver/machines.js';
import { HmdesParser } from '../../src/machine/hmdes/version1/parser.js';
import { ExpressionParser } from '../../src/machine/hmdes/version2/arithmetic.js';
import { MacroParser } from '../../src/machine/hmdes/version2/macro-parser.js';
import { MdParser } from '../../src/machine/hmdes/version2/parser.js';
import { printMachine } from '../../src/machine/native/print.js';
import { VliwinfoParser } from '../../src/machine/vliwinfo/parser.js';
import { InputError } from '../../src/support/diagnostics.js';
import { decodeText } from '../../src/support/source-text.js';
import { HMDES, HMDES2, load, timingOf, VLIWINFO } from './foreign-samples.js';

test.each([VliwinfoParser, HmdesParser, MacroParser, ExpressionParser, MdParser])('grammar %# is sound', (Parser) => {
  expect(() => new Parser(true)).not.toThrow();
});

function expectConvertible(machine) {
  expect(load(printMachine(machine))).toEqual({ ...machine, params: {} });
}

const INSERTIONS = [
  '',
  '',
  '0',
  '1',
  '3',
  '-1',
  '99999999999',
  'x',
  'uses',
  'constructor',
  '\n',
  '\0',
  'é',
  '..',
  '/*',
  '${',
];
const edit = fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(...INSERTIONS, ...'(){}[]<>;|$"\'\\'), fc.nat()));

/** Each edit replaces a token with some text, or with another of the tokens. */
function mutate(text, edits) {
  const tokens = text.match(/\w+\s*|\S\s*/g);
  for (const [at, by] of edits)
    tokens[at % tokens.length] = typeof by === 'string' ? `${by} ` : tokens[by % tokens.length];
  return tokens.join('');
}

describe.each([
  ['vliwinfo', VLIWINFO],
  ['HMDES', HMDES],
  ['HMDES2', HMDES2],
])('%s', (_, text) => {
  test('converts to a native description of the same machine', () => {
    expectConvertible(load(text));
  });

  test('reads the same with a byte-order mark, CRLF or UTF-16', () => {
    const saved = `\ufeff${text.replaceAll('\n', '\r\n')}`;
    for (const bytes of [Buffer.from(saved), Buffer.from(saved, 'utf16le'), Buffer.from(saved, 'utf16le').swap16()]) {
      expect(load(decodeText(bytes))).toEqual(load(text));
    }
  });

  test('a mutated description gives a machine that converts, or a diagnostic with a place', () => {
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 2 }), (edits) => {
      let machine: ReturnType<typeof load>;
      try {
        machine = load(mutate(text, edits));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.diagnostics[0].position.line).toBeGreaterThan(0);
        return;
      }
      expectConvertible(machine);
    });
    fc.assert(property, { seed: 4, numRuns: 100 });
  });
});

test.each(['my machine (2).txt', '.hidden', '<stdin>', 'ü', 'latency', '4+4.x.y'])(
  'the file %s gives a usable name',
  (file) => {
    expectConvertible(loadMachineText({ file, text: VLIWINFO }));
  },
);

test("resources may have names that the native format can't write", () => {
  expectConvertible(load(HMDES.replaceAll('port', 'latency').replaceAll('stage', 'st.age')));
});

test("the manual's vliwinfo example loads, and means what its comment says", () => {
  const [, text] = /```vliwinfo\n(.*?)```/s.exec(readFileSync('docs/foreign-descriptions.md', 'utf8'));
  expect(timingOf(load(text), 'mul')).toEqual(['fu2@0 fu2@1 = 4']);
});
