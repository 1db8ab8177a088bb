/**
 * The system calls of Linux/IA-64 that the C library uses. Structures have their 64-bit form for every guest,
 * and a 32-bit guest passes the upper half of a negative `lseek` offset as a fourth argument.
 */
import { renameSync, unlinkSync } from 'node:fs';
import { ERRNO, errnoOf, errorCode, SystemError } from './errno.js';
import {
  type CapturedStreams,
  capturedStreams,
  NULL_DEVICE,
  type OpenFile,
  openHostFile,
  realStreams,
} from './open-files.js';
import { type GuestProcess, type Kernel, SIGNALS, SYSCALLS, type SyscallOutcome } from './process.js';
import { createSandbox, type Sandbox } from './sandbox.js';

export interface KernelOptions {
  /** By default, the real ones. */
  readonly streams?: 'real' | CapturedStreams;
  /** By default, the host process's. */
  readonly workingFolder?: string;
  readonly allowedFolders?: readonly string[];
}

interface KernelState {
  readonly files: (OpenFile | undefined)[];
  readonly sandbox: Sandbox;
}

type Handler = (state: KernelState, guest: GuestProcess, args: readonly bigint[]) => number | bigint | SyscallOutcome;

const PROCESS_ID = 1000;
const MAX_OPEN_FILES = 256;
const MAX_PATH_BYTES = 4096;
const MAX_SIGNAL = 64;
/** SIGCHLD, SIGCONT, SIGURG and SIGWINCH, which do nothing by default. */
const IGNORED_SIGNALS: readonly number[] = [17, 18, 23, 28];

const int = (argument: bigint): number => Number(BigInt.asIntN(32, argument));

function bytesAt(guest: GuestProcess, address: bigint, length: bigint, writing: boolean): Uint8Array {
  const bytes = length === 0n ? new Uint8Array() : guest.memory(address, Number(length), writing);
  if (!bytes) throw new SystemError('EFAULT');
  return bytes;
}

function pathAt(guest: GuestProcess, address: bigint): string {
  const bytes: number[] = [];
  while (bytes.length < MAX_PATH_BYTES) {
    const [byte] = bytesAt(guest, address + BigInt(bytes.length), 1n, false);
    if (byte === 0) return Buffer.from(bytes).toString();
    bytes.push(byte);
  }
  throw new SystemError('ENAMETOOLONG');
}

function fileOf({ files }: KernelState, descriptor: bigint): OpenFile {
  const file = files[int(descriptor)];
  if (!file) throw new SystemError('EBADF');
  return file;
}

const HANDLERS: Readonly<Record<keyof typeof SYSCALLS, Handler>> = {
  exit: (_state, _guest, [status]) => ({ kind: 'exit', status: int(status) & 0xff }),
  read: (state, guest, [descriptor, address, length]) =>
    fileOf(state, descriptor).read?.(bytesAt(guest, address, length, true)) ?? -ERRNO.EBADF,
  write: (state, guest, [descriptor, address, length]) =>
    fileOf(state, descriptor).write?.(bytesAt(guest, address, length, false)) ?? -ERRNO.EBADF,
  open({ files, sandbox }, guest, [address, flags, mode]) {
    const path = pathAt(guest, address);
    let descriptor = 0;
    while (files[descriptor]) descriptor++;
    if (descriptor >= MAX_OPEN_FILES) return -ERRNO.EMFILE;
    files[descriptor] =
      path === '/dev/null' ? NULL_DEVICE : openHostFile(sandbox.resolve(path, true), int(flags), int(mode));
    return descriptor;
  },
  close(state, _guest, [descriptor]) {
    const file = fileOf(state, descriptor);
    state.files[int(descriptor)] = undefined;
    file.close?.();
    return 0;
  },
  unlink({ sandbox }, guest, [address]) {
    unlinkSync(sandbox.resolve(pathAt(guest, address), false));
    return 0;
  },
  rename({ sandbox }, guest, [from, to]) {
    renameSync(sandbox.resolve(pathAt(guest, from), false), sandbox.resolve(pathAt(guest, to), false));
    return 0;
  },
  lseek(state, _guest, [descriptor, offset, whence, upperHalf]) {
    const signed = BigInt.asIntN(upperHalf === 0xffffffffn && offset >> 32n === 0n ? 32 : 64, offset);
    return fileOf(state, descriptor).seek?.(Number(signed), int(whence)) ?? -ERRNO.ESPIPE;
  },
  getpid: () => PROCESS_ID,
  kill(_state, _guest, [target, number]) {
    const signal = int(number);
    if (signal < 0 || signal > MAX_SIGNAL) return -ERRNO.EINVAL;
    if (int(target) !== PROCESS_ID && int(target) !== 0) return -ERRNO.ESRCH;
    return signal === 0 || IGNORED_SIGNALS.includes(signal) ? 0 : { kind: 'signal', signal };
  },
  brk: (_state, guest, [address]) => guest.setBreak(address),
  gettimeofday(_state, guest, [address]) {
    if (address === 0n) return 0;
    const microseconds = BigInt(Math.floor(guest.cycles() / 1000));
    const time = Buffer.alloc(16);
    time.writeBigInt64LE(microseconds / 1_000_000n, 0);
    time.writeBigInt64LE(microseconds % 1_000_000n, 8);
    bytesAt(guest, address, 16n, true).set(time);
    return 0;
  },
};

const HANDLERS_BY_NUMBER: ReadonlyMap<number, Handler> = new Map(
  Object.entries(HANDLERS).map(([name, handler]) => [SYSCALLS[name as keyof typeof SYSCALLS], handler]),
);

/** `close` closes the files that the program left open. */
export function createKernel(options: KernelOptions = {}): Kernel & { close(): void } {
  const { streams = 'real', workingFolder = '.', allowedFolders = [] } = options;
  const state: KernelState = {
    files: streams === 'real' ? realStreams() : capturedStreams(streams),
    sandbox: createSandbox(workingFolder, allowedFolders),
  };
  return {
    syscall(guest, number, args) {
      try {
        const outcome = HANDLERS_BY_NUMBER.get(number)?.(state, guest, [...args, 0n, 0n, 0n, 0n]) ?? -ERRNO.ENOSYS;
        return typeof outcome === 'object' ? outcome : { kind: 'return', value: BigInt(outcome) };
      } catch (error) {
        const code = errorCode(error);
        if (code === undefined) throw error;
        if (code === 'EPIPE') return { kind: 'signal', signal: SIGNALS.SIGPIPE };
        return { kind: 'return', value: BigInt(-errnoOf(code)) };
      }
    },
    close() {
      for (const file of state.files.splice(0)) file?.close?.();
    },
  };
}
