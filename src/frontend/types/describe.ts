/** Writes a type as C does, for messages. */
import { ATOMIC, CONST, type CType, RESTRICT, VOLATILE } from './types.js';

const QUALIFIER_WORDS = [
  [CONST, 'const'],
  [VOLATILE, 'volatile'],
  [RESTRICT, 'restrict'],
  [ATOMIC, '_Atomic'],
] as const;

/** Parameter lists inside parameter lists are abbreviated past this depth. */
const PARAMETER_DEPTH = 3;

function write(type: CType, declarator: string, depth: number): string {
  const qualifiers = QUALIFIER_WORDS.filter(([bit]) => type.qualifiers & bit).map(([, word]) => word);
  const named = (name: string): string => [...qualifiers, name, declarator].join(' ').trimEnd();
  const grouped = declarator.startsWith('*') ? `(${declarator})` : declarator;
  switch (type.kind) {
    case 'void':
      return named('void');
    case 'integer':
      return named(type.enumeration ? `enum ${type.enumeration.tag ?? '<anonymous>'}` : type.name);
    case 'floating':
      return named(type.name);
    case 'record':
      return named(`${type.definition.kind} ${type.definition.tag ?? '<anonymous>'}`);
    case 'pointer':
      return write(type.target, `*${[...qualifiers, declarator].join(' ').trimEnd()}`, depth);
    case 'array':
      return write(type.element, `${grouped}[${typeof type.length === 'object' ? '*' : (type.length ?? '')}]`, depth);
    case 'function': {
      const parameters = type.parameters?.map((one) => (depth < PARAMETER_DEPTH ? write(one, '', depth + 1) : '…'));
      const list = parameters?.length === 0 ? ['void'] : [...(parameters ?? []), ...(type.variadic ? ['...'] : [])];
      return write(type.result, `${grouped}(${list.join(', ')})`, depth);
    }
  }
}

/** In quotes. */
export function describe(type: CType): string {
  return `'${write(type, '', 0)}'`;
}
