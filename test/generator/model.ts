/**
 * A generated program, as plain data that fast-check can shrink. Every value of these types renders to C that
 * ends and has no undefined behaviour, so shrinking needs no filter.
 */

export const INTEGER_TYPES = [
  'int32_t',
  'uint32_t',
  'int64_t',
  'uint64_t',
  'int16_t',
  'uint16_t',
  'int8_t',
  'uint8_t',
] as const;
export type IntegerType = (typeof INTEGER_TYPES)[number];
export type CType = IntegerType | 'float' | 'double';

/** Each kernel runs once at each of these. */
export const TRIP_COUNTS = [...Array(26).keys(), 32, 41, 50];
export const MOST_TRIPS = Math.max(...TRIP_COUNTS);
export const MOST_OUTER_TRIPS = 5;

export type Triple<T> = readonly [T, T, T];
export type StreamNumber = 0 | 1 | 2;
export type ScalarNumber = 0 | 1 | 2 | 3;

/** One of the three arrays that a kernel sees. */
export interface Stream {
  readonly type: CType;
  readonly access: 'pointer' | 'restrict' | 'global';
  /** Takes stream 0's type and, unless one of them is `restrict`, its memory. `bytes` sees that memory as bytes. */
  readonly sharing: 'none' | 'elements' | 'bytes';
  /** Elements from the start of its memory. */
  readonly offset: number;
}

export interface Scalar {
  readonly type: CType;
  readonly global: boolean;
  readonly liveOut: boolean;
}

export type Subscript =
  /** A negative stride counts down from the trip count, or from a constant. */
  | {
      readonly kind: 'affine';
      readonly stride: number;
      readonly outerStride: number;
      readonly offset: number;
      readonly fromTripCount: boolean;
    }
  | { readonly kind: 'indirect'; readonly index: Expression; readonly mask: number }
  /** Through the stream's own moving pointer. */
  | { readonly kind: 'walker'; readonly offset: number };

export interface Element {
  readonly kind: 'element';
  readonly stream: StreamNumber;
  readonly subscript: Subscript;
}

export interface ScalarUse {
  readonly kind: 'scalar';
  readonly scalar: ScalarNumber;
}

export type Operator = '+' | '-' | '*' | '&' | '|' | '^' | '<<' | '>>' | '/' | '%' | 'min' | 'max';
export type Comparison = '<' | '<=' | '==' | '!=' | '>' | '>=';

export type Expression =
  | Element
  | ScalarUse
  | { readonly kind: 'constant'; readonly value: bigint }
  | { readonly kind: 'index' }
  /** The list node's value or the string's character; in other loops, a parameter. */
  | { readonly kind: 'item' }
  | { readonly kind: 'binary'; readonly operator: Operator; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'cast'; readonly type: CType; readonly operand: Expression }
  | { readonly kind: 'truth'; readonly condition: Condition }
  | { readonly kind: 'select'; readonly condition: Condition; readonly yes: Expression; readonly no: Expression };

export type Condition =
  | { readonly kind: 'compare'; readonly comparison: Comparison; readonly left: Expression; readonly right: Expression }
  /** True for about one value in `mask + 1`. */
  | { readonly kind: 'rare'; readonly operand: Expression; readonly mask: number }
  | { readonly kind: 'not'; readonly operand: Condition }
  | { readonly kind: 'logical'; readonly operator: '&&' | '||'; readonly left: Condition; readonly right: Condition };

export type Block = readonly Statement[];

export type Statement =
  | { readonly kind: 'assign'; readonly target: Element | ScalarUse; readonly value: Expression }
  | {
      readonly kind: 'update';
      readonly target: Element | ScalarUse;
      readonly operator: Operator;
      readonly value: Expression;
    }
  /** A signed sum, of terms too small to overflow it. */
  | { readonly kind: 'accumulate'; readonly value: Expression }
  /** Each of the first `length` scalars takes the next one's value; the last takes `value`, or the first's. */
  | { readonly kind: 'rotate'; readonly length: 2 | 3 | 4; readonly value: Expression | null }
  | { readonly kind: 'step'; readonly stream: StreamNumber; readonly by: number }
  /** Passes two elements `distance` apart as `restrict` pointers, a promise that holds for that one call. */
  | { readonly kind: 'call'; readonly element: Element; readonly distance: number; readonly inline: boolean }
  | { readonly kind: 'exit'; readonly how: 'break' | 'continue' | 'return' | 'goto'; readonly condition: Condition }
  | { readonly kind: 'if'; readonly condition: Condition; readonly yes: Block; readonly no: Block }
  | {
      readonly kind: 'switch';
      readonly value: Expression;
      readonly cases: readonly { readonly body: Block; readonly fallsThrough: boolean }[];
    }
  /** An inner loop of up to three trips. */
  | { readonly kind: 'repeat'; readonly count: Expression; readonly body: Block };

export type Loop =
  | { readonly kind: 'up'; readonly counter: IntegerType; readonly test: '<' | '!='; readonly step: number }
  | { readonly kind: 'down'; readonly counter: IntegerType }
  | { readonly kind: 'do-while'; readonly counter: IntegerType }
  /** The counter passes its type's greatest value after `before` trips. */
  | { readonly kind: 'wrapping'; readonly counter: IntegerType; readonly before: number }
  | { readonly kind: 'sentinel' }
  | { readonly kind: 'list'; readonly indexFromNode: boolean }
  /** The loop lowers a number through a pointer, which may or may not point to its bound. */
  | { readonly kind: 'stored-bound'; readonly aliased: boolean; readonly when: Condition };

export interface Kernel {
  readonly body: Block;
  readonly loop: Loop;
  readonly nested: boolean;
  /** Streams 0 and 1 change places in each trip, if they have one type. */
  readonly swapsPointers: boolean;
  readonly streams: Triple<Stream>;
  readonly scalars: readonly [Scalar, Scalar, Scalar, Scalar];
}

export interface Program {
  readonly kernels: readonly Kernel[];
  /** Whether multiplies and adds may fuse. Where they may, every floating product is exact. */
  readonly contract: boolean;
}
