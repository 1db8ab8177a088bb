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
}

export interface Form<Context = never> extends Traits {
  readonly mnemonic: string;
  /**
   * Destinations, `=`, sources. `r`, `f`, `p`: registers; `v`: `r` or `f`; `i`: a constant; `s`: `r` or 16 signed bits;
   * `m`: `offset(base)`; `a`: `i` or `m`; `+`: an optional register or constant to add to the base afterwards.
   */
  readonly shape: string;
  /** Absent where it only spends time. */
  readonly className?: ClassName;
  execute(x: Context): Code;
}

export interface Instruction<Context = never> {
  readonly form: Form<Context>;
  readonly guard?: Register;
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

export const nameOf = ({ kind, number }: Register): string => `${kind}${number}`;

export function textOf({ mark: { source, offset } }: Pick<Instruction, 'mark'>): string {
  return /^[^\n;]*?(?=\s*(?:\/\/|[\n;]|$))/.exec(source.text.slice(offset, offset + 200))?.[0] ?? '';
}

export interface Effects {
  readonly reads: readonly { readonly register: Register; readonly role: 'value' | 'address' }[];
  readonly results: readonly Register[];
  readonly stepped?: Register;
}

/** Without the guard. */
export function effectsOf<Context>({ form: { shape }, operands }: Instruction<Context>): Effects {
  const count = shape.indexOf('=');
  const isAccess = shape.includes('m');
  const reads = operands.slice(count).flatMap((operand): Effects['reads'] => {
    if (operand.kind === 'memory') return [{ register: operand.base, role: isAccess ? 'address' : 'value' }];
    return isRegister(operand) ? [{ register: operand, role: 'value' }] : [];
  });
  const steps = shape.endsWith('+') && operands.length === shape.length - 1;
  const stepped = steps ? reads.find(({ role }) => role === 'address')?.register : undefined;
  return { reads, results: operands.slice(0, count).filter(isRegister), stepped };
}
