/** The entries of an HMDES description, as written. Numbers are still text, so that they keep their places. */
import type { Name } from '../../native/syntax.js';

export interface Span {
  readonly first: Name;
  readonly last?: Name;
}

/** `alu`, or `alu[0..1]` */
export interface Units {
  readonly name: Name;
  readonly indices: readonly Span[];
}

/** `(alu shifter[0] 1..2)`: any one of the units, for all of the cycles. */
export interface Use {
  readonly units: readonly Units[];
  readonly cycles: Span;
}

export interface AlternativeNames {
  readonly operands: Name;
  readonly table: Name;
  readonly latency: Name;
}

export type Entry = { readonly name: Name } & (
  | { readonly kind: 'register file'; readonly fixed: Name; readonly rotating: Name; readonly bits: Name }
  | { readonly kind: 'IO set'; readonly members: readonly Name[] }
  | { readonly kind: 'IO item'; readonly sources: readonly Name[]; readonly others: readonly Name[] }
  | { readonly kind: 'resource'; readonly indices: readonly Span[] }
  | { readonly kind: 'reservation table'; readonly uses: readonly Use[] }
  /** The times of predicates, destinations, sources, outgoing syncs and incoming syncs. */
  | { readonly kind: 'latency'; readonly times: readonly (readonly Name[])[] }
  | { readonly kind: 'operation class'; readonly alternatives: readonly AlternativeNames[] }
  | {
      readonly kind: 'operation';
      /** Those of the opcode and those of this form of it. */
      readonly flags: readonly Name[];
      readonly body: Name | readonly AlternativeNames[];
    }
);

export type EntryOf<Kind extends Entry['kind']> = Extract<Entry, { kind: Kind }>;
