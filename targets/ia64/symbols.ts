/** Symbols as GNU as reads them. */
import type { Linkage, SymbolAddress } from '../../src/lcode/ir.js';
import { linkageDirectives, offsetText, symbolName } from '../../src/mcode/assembly-text.js';

/** The `#` keeps a name such as `r1` from being read as a register. */
export function symbolText(name: string): string {
  return name.startsWith('.L') ? symbolName(name) : `${symbolName(name)}#`;
}

export function addressText({ name, offset }: SymbolAddress): string {
  return `${symbolText(name)}${offsetText(offset)}`;
}

export function linkageLines({ name, linkage }: { name: string; linkage: Linkage }): string[] {
  return linkageDirectives(linkage, symbolText(name));
}
