/** What the interpreter and the simulators share: a program's view of its operating system. */
import type { SourcePosition } from '../support/diagnostics.js';

/** Linux/IA-64's numbers, which every target uses. */
export const SYSCALLS = {
  exit: 1025,
  read: 1026,
  write: 1027,
  open: 1028,
  close: 1029,
  unlink: 1032,
  lseek: 1040,
  getpid: 1041,
  kill: 1053,
  rename: 1054,
  brk: 1060,
  gettimeofday: 1087,
} as const;

export const SIGNALS = { SIGILL: 4, SIGABRT: 6, SIGBUS: 7, SIGFPE: 8, SIGSEGV: 11, SIGPIPE: 13 } as const;

/** The running program, as the kernel sees it. */
export interface GuestProcess {
  /** A live view of the bytes, or undefined if any of them is unmapped, or read-only where `writing`. */
  memory(address: bigint, length: number, writing: boolean): Uint8Array | undefined;
  /** Moves the end of the heap if it can, and gives the end as it then is. 0 only asks. New heap is zero. */
  setBreak(address: bigint): bigint;
  /** Cycles so far; the interpreter counts operations. A cycle is a nanosecond of the program's clock. */
  cycles(): number;
}

export type SyscallOutcome =
  /** The result, or a negated `errno`. */
  | { readonly kind: 'return'; readonly value: bigint }
  | { readonly kind: 'exit'; readonly status: number }
  | { readonly kind: 'signal'; readonly signal: number };

export interface Kernel {
  /** Arguments are unsigned and pointer-sized. */
  syscall(process: GuestProcess, number: number, args: readonly bigint[]): SyscallOutcome;
}

export const CORES = ['vliw', 'in-order', 'out-of-order'] as const;
export type CoreKind = (typeof CORES)[number];
export const MAX_WINDOW = 4096;

export const RAMPINGS = ['gated', 'always-on', 'prescan', 'compiler'] as const;
export type Ramping = (typeof RAMPINGS)[number];

export interface RunOptions {
  /** `argv`, the program's name first. */
  readonly args: readonly string[];
  readonly kernel: Kernel;
  readonly maxCycles?: number;
  /** Makes a simulator defer speculative loads and evict ALAT entries at random. */
  readonly stressSeed?: number;
  /** `full` adds caches, branch prediction, the register stack's traffic and failed checks. The default is `ideal`. */
  readonly timing?: 'ideal' | 'full';
  /** `vliw`, the default, issues the compiler's groups; the others are superscalar, and find their own. */
  readonly core?: CoreKind;
  /** How many instructions may wait in the out-of-order core: by default the machine's `CORE_WINDOW`, or 32. */
  readonly window?: number;
  /** By default the out-of-order core renames registers, and the in-order core does not. */
  readonly renaming?: boolean;
  /**
   * The floating units' clocks: stopped and started at once (the default), never stopped, or ramped. `compiler` is
   * the default on a machine with the feature `ramp-up`, and gives that feature to any other.
   */
  readonly ramping?: Ramping;
  /** Follows the power cycle by cycle, which makes a run several times slower. */
  readonly stepPower?: boolean;
  /** On a machine with a loop buffer: interrupts buffered loops at random, so that they drain and resume. */
  readonly interruptSeed?: number;
  /** On a machine with GPIO: the levels at its input pins, a bit each. */
  readonly inputPins?: number;
  /** Makes a simulator count cycles and stalls for each loop, too. */
  readonly profileLoops?: boolean;
  /** A simulator calls this for each instruction but nops: in every function, or in those that are named. */
  readonly onIssue?: (issue: Issue) => void;
  readonly tracedFunctions?: readonly string[];
  /** Makes a simulator count instructions by class, and give their energy: all of them, or those of one function and its callees. */
  readonly countClasses?: { readonly within?: string };
}

export interface Fault {
  readonly signal: number;
  /** What went wrong, with the address where there is one. */
  readonly message: string;
  readonly function: string;
  readonly instruction: string;
  /** In the C source where that is known, else in the assembly. */
  readonly position?: SourcePosition;
}

export interface Issue extends Pick<Fault, 'function' | 'instruction' | 'position'> {
  /** From 0. */
  readonly cycle: number;
  /** Where an out-of-order core executed it ahead of an earlier instruction. `cycle` is then that one's. */
  readonly executes?: number;
  /** False where its guard kept it from doing anything. */
  readonly guard: boolean;
  /** The cycles lost since the instruction before it, by cause. */
  readonly stalls: Readonly<Record<string, number>>;
}

export const EXIT_AT_CYCLE_LIMIT = 124;

export interface RunResult {
  /** The program's status, 128 plus a signal's number, or `EXIT_AT_CYCLE_LIMIT`. */
  readonly exitCode: number;
  readonly fault?: Fault;
  readonly reachedCycleLimit: boolean;
}
