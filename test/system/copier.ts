/** Copies standard input to standard output through the kernel's real streams. */
import { createKernel } from '../../src/system/kernel.js';
import { SYSCALLS } from '../../src/system/process.js';

// Opening a pipe as a Node stream makes it non-blocking.
void process.stdin;
void process.stdout;

const kernel = createKernel();
const memory = new Uint8Array(200_000);
const guest = { memory: (_address, length) => memory.subarray(0, length), setBreak: () => 0n, cycles: () => 0 };
for (;;) {
  const read = kernel.syscall(guest, SYSCALLS.read, [0n, 0n, BigInt(memory.length)]);
  if (read.kind !== 'return' || read.value <= 0n) process.exit(read.kind === 'return' ? -Number(read.value) : 1);
  const written = kernel.syscall(guest, SYSCALLS.write, [1n, 0n, read.value]);
  if (written.kind === 'signal') process.exit(128 + written.signal);
}
