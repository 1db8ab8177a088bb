import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { checkMachines, loadMachine, loadMachineText, shippedMachines } from '../../src/driver/machines.js';
import { loadDescription } from '../../src/machine/load.js';
import { latencyBetween } from '../../src/machine/machine.js';
import { parseDescription } from '../../src/machine/native/parser.js';
import { printMachine } from '../../src/machine/native/print.js';
import { InputError } from '../../src/support/diagnostics.js';

const folder = mkdtempSync(join(tmpdir(), 'epicc-machine-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name: string, content: string | Buffer) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** Loads without the check against a target. */
function load(text: string, settings = {}) {
  return loadDescription({ file: 't.mdes', text }, { settings, open: () => expect.unreachable() }).machine;
}

const TINY = `machine tiny-dsp target vliw
param WIDTH = 4
param LOAD_LATENCY = 3
features predication, speculation, rotation
registers int 64 x 32 rotating 32
resource slot[WIDTH], alu[WIDTH], mem[2], mul1, mul2
operation alu  latency 1            uses slot@0 alu@0
operation load latency LOAD_LATENCY uses slot@0 mem@0
operation fmul latency 7            uses slot@0 mul1@0,4 mul2@1..3
`;

function tablesOf(machine, name) {
  return machine.operations
    .get(name)
    .alternatives.map((table) => table.map((u) => `${machine.resources[u.resource].name}@${u.cycle}`).join(' '));
}

describe('the native format', () => {
  test("passes chevrotain's checks of the grammar", () => {
    expect(parseDescription({ file: 't', text: TINY }, true)).toHaveLength(14);
  });

  test('reads registers, resources and reservation tables', () => {
    const machine = load(TINY);
    expect(machine).toMatchObject({ name: 'tiny-dsp', registers: { int: { count: 64, bits: 32, rotating: 32 } } });
    expect(machine.resources.map(({ count }) => count)).toEqual([4, 4, 2, 1, 1]);
    expect(tablesOf(machine, 'fmul')).toEqual(['slot@0 mul1@0 mul1@4 mul2@1 mul2@2 mul2@3']);
  });

  test('a group is one unit for all its cycles, and impossible or repeated choices go', () => {
    const text = `${TINY}group MUL = mul1, mul2\noperation a latency 1 uses MUL@0..1\n  | nothing
operation b latency 1 uses MUL MUL`;
    expect(tablesOf(load(text), 'a')).toEqual(['mul1@0 mul1@1', 'mul2@0 mul2@1', '']);
    expect(tablesOf(load(text), 'b')).toEqual(['mul1@0 mul2@0']);
  });

  test.each([
    ['1 + 2 * 3', 7],
    ['WIDTH-1-1', 2],
    ['(WIDTH + 3) / 2', 3],
    ['max(1, WIDTH / 8) + min(-2, 5) % 5', 4],
  ])('%s is %i', (expression, value) => {
    expect(load(`${TINY}param P = ${expression}`).params.P).toBe(value);
  });

  test('a setting reaches what depends on it', () => {
    const machine = loadMachine('itanium2', { LOAD_LATENCY: '3' });
    const operation = machine.operations.get('load');
    expect([operation.latency, latencyBetween(machine, operation, operation, 'address')]).toEqual([3, 4]);
  });

  test('extends replaces by name, keeps omitted clauses, and binds parameters late', () => {
    saved('base.mdes', 'machine base extends itanium2\nparam FLOAT_LATENCY = 9\nwithout data-speculation');
    const machine = loadMachine(saved('top.mdes', 'machine top\nextends ./base.mdes\noperation getf latency 1'));
    expect(machine.operations.get('float').latency).toBe(9);
    expect([machine.operations.get('getf').latency, tablesOf(machine, 'getf')]).toEqual([1, ['slot@0 M2@0']]);
    expect([machine.features.has('data-speculation'), machine.features.has('rotation')]).toEqual([false, true]);
  });

  test('files saved with a byte-order mark, CRLF or UTF-16 load like clean ones', () => {
    const text = `\ufeff${readFileSync('mdes/itanium2.mdes', 'utf8').replaceAll('\n', '\r\n')}`;
    for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le'), Buffer.from(text, 'utf16le').swap16()]) {
      expect(loadMachine(saved('dos.mdes', bytes))).toEqual(loadMachine('itanium2'));
    }
  });

  test.each(shippedMachines())('%s converts to a description of the same machine', (name) => {
    const machine = loadMachine(name);
    expect(loadMachineText({ file: 'copy', text: printMachine(machine) })).toEqual({ ...machine, params: {} });
  });

  test("the first Itanium issues the pairs of bundles that Gribble and Parker's table 16 lists", () => {
    const columns = 'MII MLX MMI MFI MMF MIB MBB BBB MMB MFB'.split(' ');
    const both = {
      MII: 'MBB BBB MFB',
      MLX: 'MFI MIB BBB MFB',
      MMI: 'BBB',
      MFI: 'MLX MFI MIB MBB BBB MFB',
      MMF: 'BBB',
      MIB: 'MLX MFI MIB MBB MFB',
      MBB: '',
      BBB: '',
      MFB: 'MII MLX MFI MIB MBB MFB',
    };
    const { slots, splitPairs } = loadMachine('itanium1').bundling;
    const hasPorts = (pair) =>
      [...'MIF'].every((slot) => pair.replaceAll('LX', 'FI').split(slot).length - 1 <= slots[slot].ports.length);
    for (const [first, seconds] of Object.entries(both)) {
      const issued = columns.filter((second) => hasPorts(first + second) && !splitPairs.has(`${first} ${second}`));
      expect([first, issued.join(' ')]).toEqual([first, seconds]);
    }
  });
});

describe('a bad description', () => {
  test.each([
    ['operation a latency 1 uses mme', "10:28: error: unknown resource 'mme'; the nearest is 'mem'"],
    ['operation a latency WIDHT', "10:21: error: unknown parameter 'WIDHT'; the nearest is 'WIDTH'"],
    ['opration a latency 1', "10:1: error: unknown statement 'opration'; the nearest is 'operation'"],
    ['features rotaton', "the nearest is 'rotation'"],
    ['bypass lod to alu latency 1', "the nearest is 'load'"],
    ['operation a uses alu', "10:11: error: operation 'a' needs a latency"],
    ['operation a latency', 'but found the end of the line'],
    ['operation a latency 1 uses mem mem mem', "no unit can run operation 'a': in cycle 0 it needs more of 'mem'"],
    ['operation alu latency 2', "operation 'alu' is already given on line 7"],
    ['param A = B\nparam B = A', 'in a cycle: A → B → A'],
    ['group A = B\ngroup B = A', "group 'A' holds itself: A → B → A"],
    ['param A = 1 / (WIDTH - 4)', '10:13: error: division by zero'],
    ['resource big[WIDTH * 1000000]', 'is 4000000 with WIDTH = 4; it must be 0 to 1024'],
    ['operation a latency 1 uses alu@0..999999999', 'it must be 0 to 1024'],
    ['registers float 8 x 64 rotating 9', 'it must be 0 to 8'],
    [`group G = slot, alu, mem\noperation a latency 1 uses ${'G '.repeat(40)}`, 'more than 1024 alternatives'],
    [`param A = ${'('.repeat(50_000)}`, 'nest more than 64 deep'],
    ['summary "open', 'the closing quote is missing'],
    ['mdes 2', '10:1: error: this is version 2 of the format; epicc reads version 1'],
  ])('is refused with its place and cause (%#)', (lines, message) => {
    expect(() => load(TINY + lines)).toThrow(message);
  });

  test('names the nearest machine, parameter, target and operation', () => {
    expect(() => loadMachine('itanum2')).toThrow("the nearest is 'itanium2'");
    expect(() => loadMachine('itanium2', { LOAD_LATNCY: 1 })).toThrow("the nearest is 'LOAD_LATENCY'");
    expect(() => loadMachine('itanium2', { LOAD_LATENCY: 'two' })).toThrow("cannot set LOAD_LATENCY to 'two'");
    expect(() => loadMachine(saved('a.mdes', 'machine a target ia46'))).toThrow(/:1:18: .* the nearest is 'ia64'/);
    expect(() => loadMachine(saved('a.mdes', 'machine a target ia64'))).toThrow('no unit runs alu');
    const misspelt = saved('b.mdes', 'machine a extends itanium2\noperation stor latency 2');
    expect(() => loadMachine(misspelt)).toThrow(/:2:11: .* the nearest is 'store'/);
    expect(() => checkMachines([misspelt, 'itanium2', 'nowhere.mdes'])).toThrow(/'store'.*cannot read 'nowhere.mdes'/s);
  });

  test('that extends itself through another is refused', () => {
    saved('x.mdes', 'machine x extends y.mdes');
    expect(() => loadMachine(saved('y.mdes', 'machine y extends ./x.mdes'))).toThrow(/x.mdes:1:19: .* in a cycle/);
  });

  test('gives only diagnostics, however it is mutated', () => {
    const words = readFileSync('mdes/itanium2.mdes', 'utf8').split(/\b/);
    const replacement = fc.constantFrom(
      ...words,
      '',
      '\n',
      '@',
      '..',
      '|',
      '(',
      '"',
      '\0',
      '9'.repeat(400),
      'constructor',
    );
    const property = fc.property(
      fc.array(fc.tuple(fc.nat(words.length - 1), replacement), { maxLength: 3 }),
      (edits) => {
        const text = edits.reduce((mutated, [at, word]) => mutated.with(at, word), words).join('');
        try {
          loadMachineText({ file: 'mutant', text });
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
          expect(error.diagnostics[0].position.line).toBeGreaterThan(0);
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
