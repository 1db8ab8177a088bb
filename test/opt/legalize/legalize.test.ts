import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { beginCompilation } from '../../../src/driver/compilation.js';
import { neededMembers, symbolsOfModule } from '../../../src/driver/library.js';
import { readLibraryIndex } from '../../../src/driver/library-index.js';
import { runLcodePasses } from '../../../src/driver/run-passes.js';
import { ILP32, LP64 } from '../../../src/lcode/data-layout.js';
import { interpret } from '../../../src/lcode/interpreter/interpret.js';
import { verifyModule } from '../../../src/lcode/verifier.js';
import { memoize } from '../../../src/support/memo.js';
import { createKernel } from '../../../src/system/kernel.js';
import { translateFile } from '../../libc/ilp32.js';
import { runOnHost } from '../../support/host-program.js';

const INTEGERS = ['popcount', 'clz', 'ctz', 'bswap', 'divu', 'rems', 'remu', 'sext8', 'sext16', 'mulhu'];
const MACHINES = {
  'a bare 32-bit machine': {
    layout: ILP32,
    level: 2,
    lacks: ['i64', 'float', 'atomics', 'select', 'predicate-logic', ...INTEGERS],
  },
  'a predicated 32-bit machine with floats': { layout: ILP32, level: 2, lacks: ['i64', 'atomics', 'fsqrt', 'fma'] },
  'a 64-bit machine at -O0': { layout: LP64, level: 0, lacks: ['select', 'mulhs', 'utof', 'fabs', ...INTEGERS] },
};

const index = readLibraryIndex();
const hostOutput = memoize(String, (file) => runOnHost(file, '').stdout);
const plainModule = memoize((file, { pointer }) => file + pointer, translateFile);

function legalised(file, { layout, level, lacks }) {
  const compilation = beginCompilation({ level, contract: false });
  const { machine, traits } = compilation.context;
  const context = {
    ...compilation.context,
    layout,
    machine: lacks.includes('select') ? { ...machine, features: new Set() } : machine,
    traits: { ...traits, lacks: new Set(lacks) },
  };
  const module = translateFile(file, layout);
  runLcodePasses({ ...compilation, context }, module);
  expect(verifyModule(module)).toEqual([]);
  return module;
}

function isIllegal({ opcode, dests, srcs }, lacks) {
  const types = [...dests, ...srcs].map(({ type }) => type);
  if (lacks.includes('float') && types.some((type) => type[0] === 'f')) return true;
  if (lacks.includes('i64') && types.includes('i64')) return !/^(call|ret|bitcast|join|(low|high)half)$/.test(opcode);
  if (lacks.includes('atomics') && /^(cmpxchg|xchg|fetchadd)$/.test(opcode)) return true;
  const isFlag = opcode === 'select' && srcs[2].value === 0n && [1n, -1n].includes(srcs[1].value);
  return lacks.includes(opcode) && !isFlag;
}

/** The rest of the library stays as the front end made it, so calls between the two kinds of code are tested too. */
function outputOf(program, machine) {
  const moduleOf = memoize(String, (file) =>
    file.includes('helpers') ? legalised(file, machine) : plainModule(file, machine.layout),
  );
  const library = { memberFor: (symbol) => index.get(symbol) };
  const files = neededMembers(library, [symbolsOfModule(program)], '__start_program', (file) =>
    symbolsOfModule(moduleOf(file)),
  );
  let output = '';
  const write = (_, bytes) => {
    output += Buffer.from(bytes).toString();
  };
  const kernel = createKernel({ streams: { input: Buffer.alloc(0), write } });
  const { fault } = interpret([program, ...files.map((file) => moduleOf(file))], { args: ['test'], kernel });
  kernel.close();
  expect(fault).toBeUndefined();
  return output;
}

describe.each(Object.entries(MACHINES))('for %s', (_, machine) => {
  test.each(['integers.c', 'floats.c'])('%s keeps nothing that is lacking, and prints what the host prints', (name) => {
    const file = join(import.meta.dirname, name);
    const program = legalised(file, machine);
    const ops = program.functions.flatMap(({ blocks }) => blocks.flatMap((block) => block.ops));
    expect(ops.filter((op) => isIllegal(op, machine.lacks)).map(({ opcode }) => opcode)).toEqual([]);
    expect(outputOf(program, machine)).toBe(hostOutput(file));
  });
});
