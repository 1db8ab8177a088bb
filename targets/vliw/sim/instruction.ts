/** An instruction as the reader gives it, and the forms that the instruction tables are made of. */
import type { Feature } from '../../../src/machine/machine.js';
import type { Expression } from '../../../src/sim/assembly/expression.js';
import type { Mark } from '../../../src/sim/assembly/scanner.js';
import type { Code } from '../../../src/sim/wasm/code.js';
import type { SourcePosition } from '../../../src/support/diagnostics.js';
import type { ClassName } from '../operation-classes.js';

export type FileLetter = 'r' | 'f' | 'p';

export interface Register {
  readonly kind: FileLetter;
  readonly number: number;
  /** These two are 0 where absent. */
  readonly cluster?: number;
  readonly lane?: number;
}

export type Operand =
  | Register
  | { readonly kind: 'constant'; readonly value: Expression }
  | { readonly kind: 'memory'; readonly base: Register; readonly displacement: Expression };

export interface Traits {
  /** Every one of these is needed. */
  readonly needs?: readonly Feature[];
  /** Only machines with 64-bit registers have it. */
  readonly isLong?: boolean;
  /** It may leave; `always` unless its guard is false. */
  readonly leaves?: 'always' | 'maybe';
  /** It sets or reads the tags of registers, so the program must keep them. */
  readonly tags?: boolean;
  readonly rotates?: boolean;
  /** Its destination is there at once. */
  readonly links?: boolean;
  /** A false guard clears its destinations. */
  readonly clears?: boolean;
  /** Its half of a transfer between clusters. */
  readonly exchange?: 'send' | 'receive';
  /** It does the same in each lane, or moves values across them. */
  readonly lanes?: 'each' | 'across';
}

export interface Form<Context = never> extends Traits {
  readonly mnemonic: string;
  /**
   * Destinations, `=`, sources. `r`, `f`, `p`: registers; `v`: `r` or `f`; `i`: a constant; `s`: `r` or 16 signed bits;
   * `m`: `offset(base)`; `a`: `i` or `m`; `+`: an optional register or constant to add to the base afterwards;
   * `R`, `F`: `r` or `f` with an optional `[lane]`; `*`: more of the same; `c`: the cluster of the operand before it.
   */
  readonly shape: string;
  /** Absent where it only spends time. */
  readonly className?: ClassName;
  execute(x: Context): Code;
}

export interface Instruction<Context = never> {
  readonly form: Form<Context>;
  readonly cluster: number;
  readonly guard?: Register;
  /** One bit a lane, where the text lists them. */
  readonly lanes?: number;
  /** The alternative of its class, from 0, where the text names one. */
  readonly unit?: number;
  readonly operands: readonly Operand[];
  /** It issues with the one before it. */
  readonly isParallel: boolean;
  readonly mark: Mark;
  readonly sourcePosition?: SourcePosition;
}

export function isRegister(operand: Operand): operand is Register {
  return 'number' in operand;
}

export function nameOf({ kind, number, cluster }: Register): string {
  return `${kind}${number}${cluster ? ` of cluster ${cluster}` : ''}`;
}

/** The file of a form's destinations, if it has any. */
export function resultFileOf({ shape }: Pick<Form, 'shape'>): FileLetter | undefined {
  return shape[0] === '=' ? undefined : (shape[0].toLowerCase() as FileLetter);
}

export function textOf({ mark: { source, offset } }: Pick<Instruction, 'mark'>): string {
  return /^[^\n;]*?(?=\s*(?:\/\/|[\n;]|$))/.exec(source.text.slice(offset, offset + 200))?.[0] ?? '';
}

export interface Effects {
  readonly reads: readonly { readonly register: Register; readonly role: 'value' | 'address' }[];
  readonly results: readonly Register[];
  readonly stepped?: Register;
}

/** Without the guard. */
export function effectsOf<Context>({ form: { shape, exchange }, operands }: Instruction<Context>): Effects {
  // It is the receive that waits for the value.
  if (exchange === 'send') return { reads: [], results: [] };
  const count = shape.includes('*=') ? operands.length - 1 : shape.indexOf('=');
  const isAccess = shape.includes('m');
  const reads = operands.slice(count).flatMap((operand): Effects['reads'] => {
    if (operand.kind === 'memory') return [{ register: operand.base, role: isAccess ? 'address' : 'value' }];
    return isRegister(operand) ? [{ register: operand, role: 'value' }] : [];
  });
  const steps = shape.endsWith('+') && operands.length === shape.length - 1;
  const stepped = steps ? reads.find(({ role }) => role === 'address')?.register : undefined;
  return { reads, results: operands.slice(0, count).filter(isRegister), stepped };
}
