/** Symbols and strings as GNU as reads them. */
import type { Linkage, SymbolAddress } from '../../src/lcode/ir.js';
import { encodeText } from '../../src/support/source-text.js';

/** Whatever could end a name, or begin another statement, is spelled out. */
export function symbolName(name: string): string {
  return name.replace(/^\d|[^\w.$]/gu, (character) => `_u${character.codePointAt(0)?.toString(16)}_`);
}

/** The `#` keeps a name such as `r1` from being read as a register. */
export function symbolText(name: string): string {
  return name.startsWith('.L') ? symbolName(name) : `${symbolName(name)}#`;
}

export function addressText({ name, offset }: SymbolAddress): string {
  return `${symbolText(name)}${offset > 0n ? '+' : ''}${offset || ''}`;
}

export function linkageLines({ name, linkage }: { name: string; linkage: Linkage }): string[] {
  return linkage === 'local' ? [] : [`\t.${linkage} ${symbolText(name)}`];
}

export function quoted(content: Uint8Array | string): string {
  const bytes = typeof content === 'string' ? encodeText(content) : content;
  const escaped = (character: string): string => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return `"${Buffer.from(bytes)
    .toString('latin1')
    .replace(/[^ -~]|["\\]/g, escaped)}"`;
}
