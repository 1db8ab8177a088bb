/** Describes accesses to memory for the optimiser. */
import type { MemoryAccess, Operand } from '../../lcode/ir.js';
import { ATOMIC, type CType, hasQualifier, VOLATILE } from '../types/types.js';
import type { Lowerer } from './context.js';

/** Integers of one size are one class, whatever their sign or name, and so are all pointers. */
function aliasClassOf(type: CType): string | undefined {
  if (type.mayAlias) return undefined;
  if (type.kind === 'integer') return type.size > 1 ? `int${type.size * 8}` : undefined;
  return type.kind === 'floating' ? type.format : 'pointer';
}

export function isVolatile(type: CType): boolean {
  return hasQualifier(type, VOLATILE | ATOMIC);
}

/** An access to some bytes of an object, which may overlap anything. */
export function rawAccess(lw: Lowerer, size: number, volatile: boolean, align?: number): MemoryAccess {
  return { size, align, volatile: volatile || undefined, aliasClass: undefined, scopes: lw.restrictScopes };
}

export function scalarAccess(lw: Lowerer, size: number, type: CType): MemoryAccess {
  const aliasClass = lw.options.strictAliasing ? aliasClassOf(type) : undefined;
  return { size, align: undefined, volatile: isVolatile(type) || undefined, aliasClass, scopes: lw.restrictScopes };
}

export function copyBlock(
  lw: Lowerer,
  to: Operand,
  from: Operand,
  size: number,
  align: number,
  volatile = false,
): void {
  if (size > 0) lw.out.emit('copyblock', [], [to, from], { memory: rawAccess(lw, size, volatile, align) });
}

export function clearBlock(lw: Lowerer, address: Operand, size: number, align: number): void {
  if (size > 0) lw.out.emit('clearblock', [], [address], { memory: rawAccess(lw, size, false, align) });
}
