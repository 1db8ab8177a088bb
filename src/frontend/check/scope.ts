/** What names mean in a block, a prototype or the file. */
import type { Token } from '../preprocess/token.js';
import type { CType, Enumeration, IntegerType, RecordDefinition } from '../types/types.js';
import type { FunctionSymbol, Label, Variable } from './tree.js';

export type Binding =
  | Variable
  | FunctionSymbol
  | { readonly kind: 'typedef'; readonly at?: Token; readonly type: CType }
  | { readonly kind: 'enumerator'; readonly at: Token; type: IntegerType; readonly value: bigint };

export type Tag = { readonly at: Token; started?: boolean } & (
  | { readonly kind: 'struct' | 'union'; readonly definition: RecordDefinition }
  | { readonly kind: 'enum'; readonly enumeration: Enumeration }
);

export class Scope {
  readonly names = new Map<string, Binding>();
  tags?: Map<string, Tag>;
  /** Declared with `__label__`. */
  labels?: Map<string, Label>;

  constructor(readonly parent?: Scope) {}

  private find<T>(look: (scope: Scope) => T | undefined): T | undefined {
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      const found = look(scope);
      if (found) return found;
    }
    return undefined;
  }

  lookUp(name: string): Binding | undefined {
    return this.find((scope) => scope.names.get(name));
  }

  lookUpTag(name: string): Tag | undefined {
    return this.find((scope) => scope.tags?.get(name));
  }

  lookUpLabel(name: string): Label | undefined {
    return this.find((scope) => scope.labels?.get(name));
  }
}
