/** The things that a file descriptor can stand for. */
import { closeSync, constants, fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { errorCode, SystemError } from './errno.js';

/** A missing method is an operation that the file does not allow. */
export interface OpenFile {
  read?(into: Uint8Array): number;
  write?(bytes: Uint8Array): number;
  seek?(offset: number, whence: number): number;
  close?(): void;
}

export interface CapturedStreams {
  readonly input?: Uint8Array;
  /** The bytes are the receiver's to keep. */
  write(descriptor: 1 | 2, bytes: Uint8Array): void;
}

const ACCESS_MODES = [constants.O_RDONLY, constants.O_WRONLY, constants.O_RDWR];
const LINUX_FLAGS = { accessMode: 0o3, create: 0o100, exclusive: 0o200, truncate: 0o1000, append: 0o2000 };
const RETRY_MILLISECONDS = 2;

/** An inherited stream may be non-blocking, and the program expects to wait. */
function blocking(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const code = errorCode(error);
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN' && code !== 'EINTR') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}

function realOutput(descriptor: number): OpenFile {
  return {
    write(bytes) {
      for (let done = 0; done < bytes.length; ) done += blocking(() => writeSync(descriptor, bytes, done));
      return bytes.length;
    },
  };
}

export function realStreams(): OpenFile[] {
  return [{ read: (into) => blocking(() => readSync(0, into)) }, realOutput(1), realOutput(2)];
}

export function capturedStreams(streams: CapturedStreams): OpenFile[] {
  let unread = streams.input ?? new Uint8Array();
  const input: OpenFile = {
    read(into) {
      const taken = unread.subarray(0, into.length);
      into.set(taken);
      unread = unread.subarray(taken.length);
      return taken.length;
    },
  };
  const output = (descriptor: 1 | 2): OpenFile => ({
    write(bytes) {
      streams.write(descriptor, new Uint8Array(bytes));
      return bytes.length;
    },
  });
  return [input, output(1), output(2)];
}

export const NULL_DEVICE: OpenFile = { read: () => 0, write: (bytes) => bytes.length, seek: () => 0 };

function hostFlags(flags: number): number {
  const access = ACCESS_MODES.at(flags & LINUX_FLAGS.accessMode);
  if (access === undefined) throw new SystemError('EINVAL');
  return (
    access |
    constants.O_NOFOLLOW |
    (flags & LINUX_FLAGS.create ? constants.O_CREAT : 0) |
    (flags & LINUX_FLAGS.exclusive ? constants.O_EXCL : 0) |
    (flags & LINUX_FLAGS.truncate ? constants.O_TRUNC : 0) |
    (flags & LINUX_FLAGS.append ? constants.O_APPEND : 0)
  );
}

/** Node has no `lseek`, so the position is kept here. */
export function openHostFile(path: string, flags: number, mode: number): OpenFile {
  const descriptor = openSync(path, hostFlags(flags), mode & 0o777);
  const seekable = fstatSync(descriptor).isFile();
  const size = (): number => fstatSync(descriptor).size;
  let position = 0;
  const transfer = (move: (at: number | null) => number): number => {
    const count = blocking(() => move(seekable ? position : null));
    position += count;
    return count;
  };
  return {
    read: (into) => transfer((at) => readSync(descriptor, into, 0, into.length, at)),
    write(bytes) {
      if (flags & LINUX_FLAGS.append) position = size();
      return transfer((at) => writeSync(descriptor, bytes, 0, bytes.length, at));
    },
    seek(offset, whence) {
      if (!seekable) throw new SystemError('ESPIPE');
      const target = [0, position, size()][whence] + offset;
      if (!Number.isSafeInteger(target) || target < 0) throw new SystemError('EINVAL');
      position = target;
      return position;
    },
    close: () => closeSync(descriptor),
  };
}
