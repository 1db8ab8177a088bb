import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { execaSync } from 'execa';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { createKernel } from '../../src/system/kernel.js';
import { SYSCALLS } from '../../src/system/process.js';

const [O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_APPEND] = [1, 2, 0o100, 0o200, 0o1000, 0o2000];
const [ENOENT, EBADF, EACCES, EFAULT, EEXIST, EINVAL, EMFILE, ESPIPE, ENOSYS, ELOOP] = [
  -2, -9, -13, -14, -17, -22, -24, -29, -38, -40,
];
const BUFFER = 8192;

let root: string;
let closers: (() => void)[];

beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), 'epicc-kernel-'));
  closers = [];
  for (const folder of ['work', 'work/sub', 'work-2', 'allowed']) mkdirSync(join(root, folder));
  writeFileSync(join(root, 'outside.txt'), 'outside');
});

afterEach(() => {
  for (const close of closers) close();
  rmSync(root, { recursive: true });
});

function start(input = '') {
  const memory = Buffer.alloc(2 * BUFFER);
  const written: [number, Uint8Array][] = [];
  const kernel = createKernel({
    streams: { input: Buffer.from(input), write: (descriptor, bytes) => written.push([descriptor, bytes]) },
    workingFolder: join(root, 'work'),
    allowedFolders: [join(root, 'allowed')],
  });
  closers.push(kernel.close);
  const guest = {
    memory: (address, length) =>
      Number(address) + length <= memory.length
        ? memory.subarray(Number(address), Number(address) + length)
        : undefined,
    setBreak: (address) => address + 1n,
    cycles: () => 3_000_004_999,
  };
  /** A string is put in memory, and passed by its address. */
  const call = (name, ...args) => {
    const values = args.map((arg, index) => {
      if (typeof arg !== 'string') return BigInt.asUintN(64, BigInt(arg));
      memory.write(`${arg}\0`, 1024 * index);
      return BigInt(1024 * index);
    });
    const outcome = kernel.syscall(guest, SYSCALLS[name] ?? name, values);
    return outcome.kind === 'return' ? Number(outcome.value) : outcome;
  };
  const read = (descriptor, length) =>
    memory.toString('utf8', BUFFER, BUFFER + call('read', descriptor, BUFFER, length));
  return { call, read, memory, written };
}

test('captured streams give their input once, and keep copies of the output', () => {
  const { call, read, written } = start('abcde');
  expect([read(0, 3), read(0, 9), read(0, 9)]).toEqual(['abc', 'de', '']);
  expect([call('write', 1, 'out', 3), call('write', 2, 'error', 5)]).toEqual([3, 5]);
  expect(written.map(([descriptor, bytes]) => `${descriptor}${Buffer.from(bytes)}`)).toEqual(['1out', '2error']);
  expect([call('write', 0, 'x', 1), call('read', 1, 0, 1), call('lseek', 1, 0, 0)]).toEqual([EBADF, EBADF, ESPIPE]);
  expect(call('write', 1, BUFFER, 1 << 20)).toBe(EFAULT);
});

test('files keep a position, and obey the flags of open', () => {
  const { call, read } = start();
  const file = call('open', 'é a.txt', O_RDWR | O_CREAT, 0o644);
  expect([file, call('write', file, 'abcdef', 6), call('lseek', file, -4, 1), read(file, 2)]).toEqual([3, 6, 2, 'cd']);
  expect([call('lseek', file, -7, 2), call('lseek', file, 0, 3)]).toEqual([EINVAL, EINVAL]);
  expect(call('lseek', file, 2 ** 32 - 1, 2, 2 ** 32 - 1), 'from a 32-bit guest').toBe(5);
  expect(call('lseek', file, 2 ** 32 - 1, 0, 0), 'from a 64-bit guest').toBe(2 ** 32 - 1);
  expect([call('close', file), call('close', file)]).toEqual([0, EBADF]);
  expect(call('open', 'é a.txt', O_WRONLY | O_CREAT | O_EXCL, 0o644)).toBe(EEXIST);
  call('write', call('open', 'é a.txt', O_WRONLY | O_APPEND), 'g', 1);
  expect(call('rename', 'é a.txt', 'sub/b.txt')).toBe(0);
  expect(readFileSync(join(root, 'work/sub/b.txt'), 'utf8')).toBe('abcdefg');
  expect(read(call('open', 'sub/b.txt', O_RDWR | O_TRUNC), 9)).toBe('');
  expect([call('unlink', 'sub/b.txt'), call('open', 'sub/b.txt', 0)]).toEqual([0, ENOENT]);
});

test('descriptors run out', () => {
  const { call } = start();
  expect(Array.from({ length: 254 }, () => call('open', '/dev/null', O_WRONLY)).slice(-2)).toEqual([255, EMFILE]);
});

describe('the sandbox', () => {
  beforeEach(() => {
    symlinkSync('../outside.txt', join(root, 'work/to-file'));
    symlinkSync(join(root, 'work-2'), join(root, 'work/to-folder'));
    symlinkSync('../new.txt', join(root, 'work/dangling'));
    symlinkSync('sub', join(root, 'work/inner'));
    symlinkSync('circle', join(root, 'work/circle'));
  });

  test.each([
    '../outside.txt',
    'sub/../../new.txt',
    '../work-2/new.txt',
    '../missing/new.txt',
    'to-file',
    'to-folder/new.txt',
    'to-folder/../new.txt',
    'dangling',
  ])('refuses %s', (path) => {
    expect(start().call('open', path, O_WRONLY | O_CREAT | O_TRUNC, 0o644)).toBe(EACCES);
    expect(readFileSync(join(root, 'outside.txt'), 'utf8')).toBe('outside');
    expect(existsSync(join(root, 'new.txt'))).toBe(false);
  });

  test.each(['inner/new.txt', '../work/..new', '../allowed/new.txt'])('allows %s', (path) => {
    expect(start().call('open', path, O_WRONLY | O_CREAT, 0o644)).toBe(3);
    expect(existsSync(join(root, 'work', path))).toBe(true);
  });

  test('covers absolute paths, unlink and rename', () => {
    const { call } = start();
    expect([call('open', join(root, 'outside.txt'), 0), call('open', 'circle', 0)]).toEqual([EACCES, ELOOP]);
    expect([call('unlink', '../outside.txt'), call('rename', '../outside.txt', 'a')]).toEqual([EACCES, EACCES]);
    expect([call('rename', 'sub', '../sub'), call('rename', '../allowed', 'a')]).toEqual([EACCES, EACCES]);
    expect(call('unlink', 'to-file'), 'the link itself is inside').toBe(0);
    expect(existsSync(join(root, 'outside.txt'))).toBe(true);
  });

  test('names a folder that does not exist', () => {
    expect(() => createKernel({ allowedFolders: [join(root, 'none')] })).toThrow(/none': no such file or folder/);
  });
});

test('time, the heap, signals and exit', () => {
  const { call, memory } = start();
  expect(call('gettimeofday', BUFFER, 0)).toBe(0);
  expect([memory.readBigInt64LE(BUFFER), memory.readBigInt64LE(BUFFER + 8)]).toEqual([3n, 4n]);
  expect(call('brk', 41)).toBe(42);
  expect(call('kill', call('getpid'), 6)).toEqual({ kind: 'signal', signal: 6 });
  expect([call('kill', 1, 6), call('kill', call('getpid'), 0), call(9999)]).toEqual([-3, 0, ENOSYS]);
  expect(call('exit', -1)).toEqual({ kind: 'exit', status: 255 });
});

test('real streams wait for a slow pipe, and a closed one is SIGPIPE', () => {
  const copier = join(root, 'copier.mjs');
  buildSync({
    entryPoints: [join(import.meta.dirname, 'copier.ts')],
    bundle: true,
    platform: 'node',
    format: 'esm',
    outfile: copier,
  });
  const pipeline = (reader) => {
    const script = `(sleep 0.3; head -c 1000000 /dev/zero) 2>/dev/null | "$0" "$1" | ${reader}; echo \${PIPESTATUS[1]}`;
    return execaSync('bash', ['-c', script, process.execPath, copier]).stdout.trim().split(/\s+/);
  };
  expect(pipeline('(sleep 0.6; wc -c)')).toEqual(['1000000', '0']);
  expect(pipeline('true')).toEqual(['141']);
});
