/** The statements of a native description, as written. */
import type { Place } from '../format.js';

export interface Name {
  readonly text: string;
  readonly place: Place;
}

export type Operator = '+' | '-' | '*' | '/' | '%' | 'min' | 'max';

export type Term =
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'parameter'; readonly name: Name }
  | { readonly kind: 'operator'; readonly operator: Operator; readonly place: Place };

/** Terms are in postfix order, so that evaluating a long expression needs no recursion. */
export interface Expression {
  readonly terms: readonly Term[];
  readonly place: Place;
}

export interface CycleRange {
  readonly first: Expression;
  readonly last?: Expression;
}

/** A resource or a group; without cycles, it is busy in the cycle of issue. */
export interface Use {
  readonly name: Name;
  readonly cycles: readonly CycleRange[];
}

/** A reservation table, with its own latency where that is not the operation's. */
export interface Alternative {
  readonly uses: readonly Use[];
  readonly takes?: Expression;
}

/** A clause that is absent is inherited from the machine that this one extends. */
export interface OperationClauses {
  readonly latency?: Expression;
  readonly alternatives?: readonly Alternative[];
  readonly bubbles?: Expression;
}

export type Statement =
  | { readonly kind: 'mdes'; readonly name: Name }
  | { readonly kind: 'machine'; readonly name: Name }
  | { readonly kind: 'target'; readonly name: Name }
  | { readonly kind: 'extends'; readonly name: Name }
  | { readonly kind: 'summary'; readonly name: Name }
  | { readonly kind: 'features' | 'without'; readonly names: readonly Name[] }
  | { readonly kind: 'param'; readonly name: Name; readonly value: Expression }
  | {
      readonly kind: 'registers';
      readonly name: Name;
      readonly count: Expression;
      readonly bits: Expression;
      readonly rotating?: Expression;
    }
  | { readonly kind: 'resource'; readonly name: Name; readonly count?: Expression }
  | { readonly kind: 'group'; readonly name: Name; readonly members: readonly Name[] }
  | { readonly kind: 'class'; readonly name: Name; readonly members: readonly Name[] }
  | ({ readonly kind: 'operation'; readonly name: Name } & OperationClauses)
  | {
      readonly kind: 'bypass';
      readonly from: readonly Name[];
      readonly to: readonly Name[];
      readonly latency: Expression;
    }
  | { readonly kind: 'timing'; readonly name: Name; readonly value: Expression }
  | {
      readonly kind: 'cache';
      readonly name: Name;
      readonly serves: readonly Name[];
      readonly bytes: Expression;
      readonly lineBytes: Expression;
      readonly ways: Expression;
      readonly latency: Expression;
    }
  | { readonly kind: 'clusters'; readonly count: Expression; readonly options: readonly Name[] }
  | { readonly kind: 'lanes'; readonly count: Expression }
  | { readonly kind: 'buffer'; readonly ii: Expression; readonly stages: Expression }
  | { readonly kind: 'bundles'; readonly count: Expression }
  | {
      readonly kind: 'dispersal';
      readonly name: Name;
      readonly ports: readonly Name[];
      readonly inOrder: boolean;
      readonly overflow: readonly Name[];
    }
  | { readonly kind: 'split'; readonly first: readonly Name[]; readonly second: readonly Name[] };

export type StatementOf<Kind extends Statement['kind']> = Statement & { readonly kind: Kind };
