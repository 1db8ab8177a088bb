/** Runs small assembly programs on the simulator, and on Ski where it is installed. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadMachine } from '../../../src/driver/machines.js';
import { packageFile } from '../../../src/support/package-files.js';
import { readSourceText } from '../../../src/support/source-text.js';
import { createKernel } from '../../../src/system/kernel.js';
import { ia64Simulator } from '../../../targets/ia64/sim/simulator.js';

export const itanium2 = loadMachine('itanium2');
const RUNTIME = ['start.s', 'setjmp.s'].map((name) => packageFile('targets', 'ia64', 'runtime', name));
const runtime = RUNTIME.map((file) => ia64Simulator.read(readSourceText(file)));

const isInstalled = (tool) => spawnSync('sh', ['-c', `command -v ${tool}`]).status === 0;
export const hasSki = isInstalled('bski') && isInstalled('ia64-linux-gnu-as');

export const read = (text, file = 'test.s') => ia64Simulator.read({ file, text });

export function runFiles(texts, { machine = itanium2, ...options } = {}) {
  const chunks = [];
  const kernel = createKernel({ streams: { write: (_, bytes) => chunks.push(bytes) } });
  const objects = [...texts.map((text, index) => read(text, index ? `test${index}.s` : 'test.s')), ...runtime];
  const result = ia64Simulator.run(objects, machine, { args: ['test'], kernel, maxCycles: 1e8, ...options });
  return { ...result, output: Buffer.concat(chunks) };
}

/** A whole program. `body` runs with 3 inputs, 21 locals and 8 outputs, and `report(...)` adds to its output. */
export function program(body, rest = '') {
  return `.text
.global __start_program
.proc __start_program
__start_program: alloc loc20 = ar.pfs, 3, 21, 8, 8; movl r5 = output ;;
${body}
;;
finish: clrrrb ;;
alloc r2 = ar.pfs, 0, 0, 3, 0; movl out1 = output ;;
mov out0 = 1; sub out2 = r5, out1; mov r15 = 1027 ;;
break.i 0x100000 ;;
mov out0 = 0; mov r15 = 1025 ;;
break.i 0x100000 ;;
.endp
${rest}
.lcomm output, 0x400000, 16
`;
}

export const report = (...registers) => registers.map((register) => `;; st8 [r5] = ${register}, 8 ;;\n`).join('');
export const run = (body, rest, options) => runFiles([program(body, rest)], options);

export function wordsOf(output) {
  return Array.from({ length: output.length / 8 }, (_, index) => output.readBigInt64LE(8 * index));
}

/** What the program reported, as numbers. */
export function reported(body, rest, options) {
  const { fault, output } = run(body, rest, options);
  if (fault) throw new Error(`${fault.message} at '${fault.instruction}'`);
  return wordsOf(output).map(Number);
}

function tool(command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, { maxBuffer: 1 << 26, timeout: 100_000 });
  if (status !== 0 && command !== 'bski') throw new Error(`${command}: ${stderr.toString().slice(0, 2000)}`);
  return { output: stdout, messages: stderr.toString() };
}

/** Also gives what the assembler said of the start-up files. */
export function runOnSki(text) {
  const folder = mkdtempSync(join(tmpdir(), 'epicc-ski-'));
  try {
    writeFileSync(join(folder, 'test.s'), `.explicit\n${text}`);
    const sources = [join(folder, 'test.s'), ...RUNTIME];
    const objects = sources.map((_, index) => join(folder, `${index}.o`));
    const said = sources.map((source, index) => tool('ia64-linux-gnu-as', '-x', source, '-o', objects[index]).messages);
    tool('ia64-linux-gnu-ld', '-static', ...objects, '-o', join(folder, 'test'));
    return { output: tool('bski', '-noconsole', join(folder, 'test')).output, runtimeWarnings: said.slice(1).join('') };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
