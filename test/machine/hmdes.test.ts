import { describe, expect, test } from 'vitest';
import { latencyBetween } from '../../src/machine/machine.js';
import { HMDES, HMDES2, load, refusal, resourcesOf, SCHEMA, timingOf } from './foreign-samples.js';

describe('HMDES', () => {
  const machine = load(HMDES);

  test('units are pooled only where no table tells them apart', () => {
    expect(resourcesOf(machine)).toEqual({ slot: 3, alu1: 1, alu0: 1, stage: 1, port: 1 });
    expect(timingOf(machine, 'add')).toEqual(['slot@0 alu1@0 = 1', 'slot@0 alu0@0 = 1']);
    expect(timingOf(machine, 'shl')).toEqual(['slot@0 alu0@0 = 1']);
    expect(timingOf(machine, 'branch')).toEqual(['slot@0 slot@0 alu1@0 = 1', 'slot@0 slot@0 port@0 = 1']);
  });

  test('a class takes the ordinary form on registers, not the silent, constant or ignored ones', () => {
    expect(timingOf(machine, 'mul')).toEqual(['slot@0 stage@0 stage@1 stage@3 = 5']);
    expect(timingOf(machine, 'load')).toEqual(['slot@0 port@0 = 3']);
    expect(timingOf(machine, 'move')).toEqual(timingOf(machine, 'add'));
  });

  test("a store's latency comes from its sync operand, and an increment's from the second result", () => {
    expect(['store', 'increment'].map((name) => machine.operations.get(name).latency)).toEqual([2, 2]);
  });

  test('registers are as described, and features follow from the opcodes', () => {
    expect(machine.registers).toEqual({
      int: { count: 40, bits: 32, rotating: 16 },
      float: { count: 20, bits: 64, rotating: 0 },
      predicate: { count: 16, bits: 1, rotating: 8 },
    });
    expect([...machine.features]).toEqual(['predication', 'speculation', 'rotation', 'post-increment']);
    expect([...load(HMDES.replace(/.*(PRED_EQ|SILENT|ST_POST).*/g, '')).features]).toEqual([]);
  });

  test('--set overrides a $define', () => {
    const wider = load(HMDES, { TOP_SLOT: 7, LOAD: '6' });
    expect([resourcesOf(wider).slot, wider.operations.get('load').latency]).toEqual([8, 6]);
    expect(wider.params).toEqual({ TOP_SLOT: 7, LOAD: 6 });
  });

  test.each([
    ['(port 0))', '(ports 0))', "36:21: error: unknown resource 'ports'; the nearest is 'port'"],
    ['alu[0] 0', 'alu[2] 0', "34:20: error: resource 'alu' has no unit 2"],
    ['$LOAD$ 2', '$LAOD$ 2', "42:16: error: unknown macro or environment variable 'LAOD'; the nearest is 'LOAD'"],
    ['$LOAD$ 2', '$LOAD$ x', "42:23: error: expected ')', but found 'x'"],
    ['Shift One', 'Shift Onee', "51:28: error: unknown latency 'Onee'; the nearest is 'One'"],
    ['(ResTables', '(ResTable', "32:2: error: unknown section 'ResTable'; the nearest is 'ResTables'"],
    ['  stage\n', '  port\n', "30:3: error: resource 'port' is already defined on line 29"],
    ['TOP_SLOT 2', 'TOP_SLOT 0', "37:3: error: no unit can run 'Lop_JUMP': table 'Control' needs more units"],
    ['TOP_SLOT 2', 'TOP_SLOT 4000000000', "27:11: error: the index is '4000000000'"],
    ['capacity 24 16', 'capacity 4 0', '12:3: error: too few int registers'],
    [
      'Lop_ADD',
      'Lop_ADDD',
      "48:3: error: no unit can run 'Lop_ADD', which every machine needs; the nearest is 'Lop_ADDD'",
    ],
  ])('%s changed to %s is refused', (before, after, message) => {
    expect(refusal(() => load(HMDES.replace(before, () => after)))).toContain(message);
  });
});

describe('HMDES2', () => {
  const machine = load(HMDES2);

  test('AND/OR trees multiply out, with the stages of one pipe kept together', () => {
    expect(resourcesOf(machine)).toEqual({ decoder: 4, front_b: 1, back_b: 1, front_a: 1, back_a: 1, port: 2 });
    expect(timingOf(machine, 'mul')).toEqual([
      'decoder@0 front_b@0 back_b@0 back_b@2 = 4',
      'decoder@0 front_a@0 back_a@0 back_a@2 = 4',
      'decoder@0 port@0 = 8',
    ]);
  });

  test('a latency is the time of the write less that of the read, and at least one', () => {
    const between = (from, to) =>
      latencyBetween(machine, machine.operations.get(from), machine.operations.get(to), 'value');
    expect([between('alu', 'mul'), between('load', 'alu'), between('mul', 'load')]).toEqual([1, 2, 8]);
    expect([between('alu', 'store'), between('load', 'store'), between('mul', 'store')]).toEqual([1, 1, 6]);
  });

  test('--set overrides a $def, and what is computed from it follows', () => {
    const wider = load(HMDES2, { WIDTH: 9, LOAD: 5 });
    expect(resourcesOf(wider)).toMatchObject({ decoder: 9, port: 5 });
    expect(wider.operations.get('load').latency).toBe(5);
    expect(wider.params).toEqual({ WIDTH: 9, LOAD: 5, PORTS: 5 });
  });

  test.each([
    [{ WIDHT: 2 }, "cannot set unknown parameter 'WIDHT'; the nearest is 'WIDTH'"],
    [{ WIDTH: 'two' }, "cannot set WIDTH to 'two': it takes a whole number"],
    [{ WIDTH: 1000000 }, '15:31: error: the range 1..1000000 is too large'],
    [{ WIDTH: 1100 }, "'decoder' has 1100 units; it may have 1024 at most"],
    [{ PORTS: 0 }, "28:50: error: no unit can run 'Lop_LD_I'"],
  ])('the setting %o is refused', (settings, message) => {
    expect(refusal(() => load(HMDES2, settings))).toContain(message);
  });

  test('registers take defaults, which a Register_File or a 64-bit load changes', () => {
    const sizes = (text) => Object.values(load(text).registers).map(({ count, bits }) => `${count}x${bits}`);
    expect(sizes(HMDES2)).toEqual(['64x32', '64x64', '64x1']);
    expect(sizes(`${HMDES2} SECTION IMPACT_Operation { Lop_LD_Q(op(load)); }`)[0]).toBe('64x64');
    const file = `CREATE SECTION Register REQUIRED width(INT); { $for (N in $0..19) { r\${N}(width(64)); } }
      CREATE SECTION Register_File REQUIRED reg(LINK(Register)*); { i(reg($for (N in $0..19) { r\${N} })); }`;
    expect(sizes(HMDES2 + file)[0]).toBe('20x64');
  });

  test('a field can be replaced', () => {
    expect(timingOf(load(`${HMDES2} SECTION Operation { 'mul.w'(alt!(slow)); }`), 'mul')).toEqual([
      'decoder@0 port@0 = 8',
    ]);
  });

  test('operations may be named for their opcodes', () => {
    const text = HMDES2.replace(/^SECTION IMPACT_Operation.*/m, 'SECTION Operation { Lop_LD_I(alt(slow)); }');
    expect(['alu', 'load'].map((name) => load(text).operations.get(name).latency)).toEqual([1, 8]);
  });

  test.each([
    ['SECTION Resorce {}', "9: error: unknown section 'Resorce'; the nearest is 'Resource'"],
    ['CREATE SECTION Resource {}', "16: error: section 'Resource' already exists"],
    ['SECTION Operation { x(alts(fast)); }', "23: error: unknown Operation field 'alts'; the nearest is 'alt'"],
    ['SECTION Operation { x(alt(fsat)); }', "27: error: unknown Scheduling_Alternative 'fsat'; the nearest is 'fast'"],
    ['SECTION Operation { x(); }', "21: error: 'x' needs the field 'alt'"],
    ['SECTION Operation { add(alt(fast)); }', "25: error: field 'alt' of 'add' is already set"],
    ['SECTION Operation { x(alt(fast)) }', "34: error: expected ';', but found '}'"],
    [
      'SECTION Resource_Usage { x(use(port1) time()); }',
      "39: error: field 'time' of 'x' takes at least 1 value, not 0",
    ],
    ['SECTION Resource_Usage { x(use(port1) time(a)); }', "44: error: field 'time' is 'a'; it must be a whole number"],
    ['SECTION Resource OPTIONAL n(INTEGER); {}', "29: error: unknown type 'INTEGER'; the nearest is 'INT'"],
  ])('%s is refused', (line, message) => {
    expect(refusal(() => load(HMDES2 + line))).toContain(`43:${message}`);
  });

  test('a link that fits two sections is refused', () => {
    const text = `${HMDES2} SECTION Resource_Unit { decode1(use(access1)); }`;
    expect(refusal(() => load(text))).toContain(
      "'decode1' is ambiguous: it is in both Resource_Unit and Resource_Usage",
    );
  });

  test('a schema alone is not a machine', () => {
    expect(refusal(() => load(SCHEMA))).toContain('this file has no operations');
  });

  test.each([
    '$def !gpr_static_size 64\n$def !integer_units 4\n',
    '$include "hpl_pd_pristine.hmdes2"\n',
    'CREATE SECTION Elcor_Operation { ADD_W(); }\n',
  ])("Elcor's dialect is refused by name: %s", (text) => {
    expect(refusal(() => load(text))).toMatch(/^1:\d+: error: this is Trimaran's Elcor dialect/);
  });
});
