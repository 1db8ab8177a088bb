import { describe, expect, test } from 'vitest';
import { printModule } from '../../src/lcode/printer.js';
import { moduleOf, run } from './run.js';

const main = (body: string): string =>
  `func @main() -> i32 ${body.includes('phi') ? '[ssa] ' : ''}{\n${body.includes('b0:') ? '' : 'b0:\n'}${body}\n}\n`;

/** Each gives the status that its name says. */
const PROGRAMS = {
  'phis swap at once, and a counted loop runs once more than its count: 21': main(`b0:
      jump -> b1
    b1:
      %0:i32 = phi b0: 1, b1: %1
      %1:i32 = phi b0: 2, b1: %0
      %2:ptr = phi b0: 3, b1: %3
      %3:ptr = loop %2 -> b1, b2
    b2:
      %4:i32 = mul %0, 10
      %5:i32 = add %4, %1
      ret %5`),
  'a false guard leaves junk, or the old value where it merges: 7': main(`b0:
      %0:pred = eq 0:i32, 1:i32
      %1:i32 = mov 7
      %2:i32 = mov 7
      (%0) %1:i32 = mov 1 [merges]
      (%0) %2:i32 = load 0:ptr [size=4]
      (%0) jump -> b1
      %3:pred = ne %2, 7
      (%3) jump -> b2
      jump -> b1
    b1:
      trap
    b2:
      ret %1`),
  'a switch compares all 64 bits: 2': main(`b0:
      switch 4294967297:i64 -> b1, 1: b1, 4294967297: b2
    b1:
      ret 1:i32
    b2:
      ret 2:i32`),
  'recursion 200,000 deep keeps each activation, with arguments exchanged: 160': `
    func @sum(%0:i32, %1:i32, %2:i32) -> i32 {
    b0:
      %3:pred = eq %0, 0
      branch %3 -> b1, b2
    b1:
      ret 0:i32
    b2:
      %4:i32 = sub %0, 1
      %5:i32 = call @sum, %4, %2, %1 [signature=(i32, i32, i32) -> i32]
      %6:i32 = add %5, %1
      ret %6
    }
    ${main('%0:i32 = call @sum, 200000:i32, 0:i32, 1:i32 [signature=(i32, i32, i32) -> i32]\nret %0')}`,
  'an aggregate is copied in and out: 56': `
    func @bump(%0:{4, 4}) -> {4, 4} {
    b0:
      %1:i32 = fetchadd %0, 1:i32 [size=4]
      ret %0
    }
    ${main(`slot $0 [size=4, align=4]
      slot $1 [size=4, align=4]
    b0:
      store $0, 5:i32 [size=4]
      call @bump, $0, $1 [signature=({4, 4}) -> {4, 4}]
      %0:i32 = load $0 [size=4]
      %1:i32 = load $1 [size=4]
      %2:i32 = mul %0, 10
      %3:i32 = add %2, %1
      ret %3`)}`,
  'a variadic double is eight bytes on in either layout: 42': `
    func @second(%0:i64, ...) -> i32 {
    b0:
      %1:ptr = vastart
      %2:ptr = add %1, 8
      %3:f64 = load %2 [size=8]
      %4:i32 = ftos %3
      ret %4
    }
    ${main('%0:i32 = call @second, 0:i64, 1:i32, 42.5:f64 [signature=(i64, ..., i32, f64) -> i32]\nret %0')}`,
  'a call may disagree with the callee: 9': `
    func @old(%0:i32, %1:i32) -> i64 {
    b0:
      %2:i64 = sext %0
      ret %2
    }
    ${main('%0:i32 = call @old, 9:i64 [signature=(..., i64) -> i32]\nret %0')}`,
  'longjmp unwinds recursive frames, and turns 0 into 1: 31': `
    data @buffer [size=280, align=16]
    func @nest(%0:i32) -> i32 {
    b0:
      %1:pred = eq %0, 30
      %2:pred = eq %0, 0
      (%2) call @longjmp, @buffer, 0:i32 [signature=(ptr, i32)]
      %3:i32 = mov 0
      (%1) %3:i32 = call @setjmp, @buffer [merges, signature=(ptr) -> i32]
      %4:pred = ne %3, 0
      branch %4 -> b1, b2
    b1:
      %5:i32 = add %0, %3
      ret %5
    b2:
      %6:i32 = sub %0, 1
      %7:i32 = call @nest, %6 [signature=(i32) -> i32]
      ret %7
    }
    ${main('%0:i32 = call @nest, 40:i32 [signature=(i32) -> i32]\nret %0')}`,
  'atomics and blocks touch just their bytes: 3': main(`slot $0 [size=8, align=4]
    b0:
      clearblock $0 [size=8, align=4]
      %0:i32 = xchg $0, 257:i32 [size=1]
      %1:i32 = cmpxchg $0, 9:i32, 8:i32 [size=4]
      %2:i32 = cmpxchg $0, 1:i32, 2:i32 [size=4]
      copyblock $0+4, $0 [size=4, align=4]
      %3:i32 = load $0+4 [size=2]
      %4:i32 = add %3, %2
      ret %4`),
  'stackrestore gives back what alloca took: 0': main(`b0:
      %0:ptr = mov 1000
      jump -> b1
    b1:
      %1:ptr = stacksave
      %2:ptr = alloca 1000000:ptr
      store %2, 1:i32 [size=4]
      stackrestore %1
      %0:ptr = loop %0 -> b1, b2
    b2:
      ret 0:i32`),
};

const GROW_HEAP = `%0:ptr = syscall 1060:ptr, 0:ptr, 0:ptr, 0:ptr, 0:ptr
  %1:ptr = add %0, 1000000
  %2:ptr = syscall 1060:ptr, %1, 0:ptr, 0:ptr, 0:ptr
  %3:ptr = sub %2, 4
  store %3, 1:i32 [size=4]`;

const FAULTS = [
  [11, /load of 4 bytes from unmapped address 0x8$/, '%0:i32 = load 8:ptr [size=4]'],
  [11, /store of 1 byte to read-only address/, 'store @constant, 1:i32 [size=1]'],
  [11, /store of 1 byte to unmapped address/, `${GROW_HEAP}\nstore %2, 1:i32 [size=1]`],
  [7, /load of 4 bytes from misaligned address/, '%0:i32 = load @constant+2 [size=4]'],
  [8, /division by zero/, '%0:i64 = remu 1, 0'],
  [11, /call of address 0x0, not a function/, 'call 0:ptr [signature=()]'],
  [11, /stack overflow/, '%0:i32 = call @main [signature=() -> i32]'],
  [11, /stack overflow/, '%0:ptr = alloca -1:ptr'],
  [6, /killed by SIGABRT/, '%0:ptr = syscall 1053:ptr, 0:ptr, 6:ptr, 0:ptr, 0:ptr'],
] as const;

describe.each(['LP64', 'ILP32'] as const)('on %s', (layout) => {
  test.each(Object.entries(PROGRAMS))('%s', (name, text) => {
    const module = moduleOf(text, layout);
    const before = printModule(module);
    const { exitCode, fault } = run([module]);
    expect({ exitCode, fault }).toEqual({ exitCode: Number(name.split(': ').at(-1)) });
    expect(printModule(module)).toBe(before);
  });

  test.each(FAULTS)('signal %i: %s', (signal, message, body) => {
    const text = `data @constant [readonly, size=8, align=8]\n${main(`${body} at "a.c":12:3\nret 0:i32`)}`;
    expect(run([moduleOf(text, layout)])).toMatchObject({
      exitCode: 128 + signal,
      fault: { signal, message: expect.stringMatching(message), function: 'main', position: { file: 'a.c', line: 12 } },
    });
  });

  test('__start_program gets the arguments', () => {
    const text = `func @__start_program(%0:i32, %1:ptr) {
      b0:
        %2:ptr = add %1, ${layout === 'LP64' ? 8 : 4}
        %3:ptr = load %2 [size=${layout === 'LP64' ? 8 : 4}]
        %4:ptr = syscall 1027:ptr, 1:ptr, %3, 4:ptr, 0:ptr
        %5:ptr = syscall 1025:ptr, %4, 0:ptr, 0:ptr, 0:ptr
        trap
      }`;
    const { exitCode, output } = run([moduleOf(text, layout)], { args: ['name', 'né'] });
    expect([exitCode, output.toString()]).toEqual([4, 'né\0']);
  });
});

test('operations are counted, and limited', () => {
  const module = moduleOf(main('b0:\n%0:ptr = mov 9\njump -> b1\nb1:\n%0:ptr = loop %0 -> b1, b2\nb2:\nret 0:i32'));
  expect(run([module], { maxCycles: 13 })).toMatchObject({ exitCode: 0, operations: 13, reachedCycleLimit: false });
  expect(run([module], { maxCycles: 12 })).toMatchObject({ exitCode: 124, reachedCycleLimit: true });
});

describe('linking', () => {
  const caller = main('%0:i32 = call @f [signature=() -> i32]\nret %0');
  const f = (value: number, attribute = ''): string =>
    `func @f() -> i32 ${attribute && `[${attribute}]`} {\nb0:\nret ${value}:i32\n}\n`;
  const link = (...texts: string[]) => run(texts.map((text, index) => moduleOf(text, 'LP64', `m${index}.lc`))).exitCode;

  test('a strong definition wins, or else the first weak one', () => {
    expect(link(caller + f(1, 'weak'), f(2), f(3, 'weak'))).toBe(2);
    expect(link(caller, f(2, 'weak'), f(3, 'weak'))).toBe(2);
  });

  test('a local definition serves only its module, and an inline one none', () => {
    expect(link(f(1), caller + f(2, 'local'), f(3, 'local'))).toBe(2);
    expect(link(caller + f(1, 'inline_only'), f(2))).toBe(2);
  });

  test('errors name the symbol', () => {
    expect(() => link(caller, f(1, 'local'))).toThrow("undefined reference to 'f' in 'main'");
    expect(() => link(caller, f(1), f(2))).toThrow("multiple definition of 'f', in m1.lc and m2.lc");
    expect(() => link(f(1))).toThrow("undefined reference to 'main'");
    expect(() => link(`data @big [size=2000000000, align=8]\n${caller}`, f(1))).toThrow("'big' does not fit");
  });
});
