/** What the driver tells the front end. */
import type { DataLayout } from '../lcode/data-layout.js';

/** `-D NAME`, `-D NAME=VALUE`, `-D 'F(x)=x'` or `-U NAME`, as typed. */
export type MacroOption = { readonly define: string } | { readonly undefine: string };

export interface FrontendOptions {
  readonly layout: DataLayout;
  /** Predefined beyond what the language and the layout imply, such as `__ia64__`. */
  readonly targetMacros: Readonly<Record<string, string>>;
  /** In command-line order. */
  readonly macros: readonly MacroOption[];
  /** `-I`. */
  readonly includeFolders: readonly string[];
  /** Searched last. */
  readonly systemFolders: readonly string[];
  /** `-include`. */
  readonly forcedIncludes: readonly string[];
  /** As given to `-std=`; `gnu11` by default. */
  readonly standard?: string;
  readonly optimize: boolean;
  readonly fastMath: boolean;
  readonly wrapv: boolean;
  readonly strictAliasing: boolean;
  /** Whether a call of `sqrt`, `memcpy` and the like may be taken for the standard function. */
  readonly builtins: boolean;
}
