/** Compatible and composite types (C11 6.2.7). */
import { type CType, type FunctionType, unqualified } from './types.js';

export function compatible(a: CType, b: CType): boolean {
  return a.qualifiers === b.qualifiers && compatibleUnqualified(a, b);
}

/** Ignores the outermost qualifiers, which for an array are those of its elements. */
export function compatibleUnqualified(a: CType, b: CType): boolean {
  if (a === b) return true;
  switch (a.kind) {
    case 'void':
      return b.kind === 'void';
    case 'integer': {
      if (b.kind !== 'integer') return false;
      return a.enumeration && b.enumeration ? a.enumeration === b.enumeration : a.name === b.name && a.bits === b.bits;
    }
    case 'floating':
      return b.kind === 'floating' && a.rank === b.rank;
    case 'pointer':
      return b.kind === 'pointer' && compatible(a.target, b.target);
    case 'array': {
      if (b.kind !== 'array' || !compatibleUnqualified(a.element, b.element)) return false;
      return typeof a.length !== 'number' || typeof b.length !== 'number' || a.length === b.length;
    }
    case 'record':
      return b.kind === 'record' && a.definition === b.definition;
    case 'function':
      return b.kind === 'function' && compatibleFunctions(a, b);
  }
}

function survivesPromotion(type: CType): boolean {
  return type.kind === 'integer' ? type.size >= 4 : type.kind !== 'floating' || type.name !== 'float';
}

function compatibleFunctions(a: FunctionType, b: FunctionType): boolean {
  if (!compatibleUnqualified(a.result, b.result) || a.variadic !== b.variadic) return false;
  const [first, second] = [a.parameters, b.parameters];
  if (!first || !second) return (first ?? second ?? []).every(survivesPromotion);
  return first.length === second.length && first.every((type, index) => compatibleUnqualified(type, second[index]));
}

/** What two compatible declarations say together. */
export function composite(a: CType, b: CType): CType {
  if (a === b) return a;
  if (a.kind === 'pointer' && b.kind === 'pointer') return { ...a, target: composite(a.target, b.target) };
  if (a.kind === 'array' && b.kind === 'array') {
    const length = typeof b.length === 'number' ? b.length : (a.length ?? b.length);
    return { ...a, element: composite(a.element, b.element), length };
  }
  if (a.kind !== 'function' || b.kind !== 'function') return a;
  const others = b.parameters;
  const parameters = a.parameters?.map((type, index) => (others ? composite(type, unqualified(others[index])) : type));
  return { ...a, result: composite(a.result, b.result), parameters: parameters ?? others };
}
