/** Expands named lists, which may hold other lists: groups of resources and classes of operations. */
import { unknownNameMessage } from '../../support/nearest-name.js';
import { errorAt, LIMITS } from '../format.js';
import type { Name, StatementOf } from './syntax.js';

/** Gives the members that names stand for, in order and once each. */
export type Expander<Member> = (names: readonly Name[]) => Member[];

export function listExpander<Member>(
  memberKind: string,
  members: ReadonlyMap<string, Member>,
  lists: ReadonlyMap<string, StatementOf<'group' | 'class'>>,
): Expander<Member> {
  const expanded = new Map<string, Member[]>();

  function expandOne({ text, place }: Name, path: readonly string[]): Member[] {
    const member = members.get(text);
    if (member !== undefined) return [member];
    const list = lists.get(text);
    if (!list) throw errorAt(place, unknownNameMessage(memberKind, text, [...members.keys(), ...lists.keys()]));
    if (path.includes(text))
      throw errorAt(place, `${list.kind} '${text}' holds itself: ${[...path, text].join(' → ')}`);
    if (path.length > LIMITS.nesting) throw errorAt(place, `lists nest more than ${LIMITS.nesting} deep`);
    const result = expanded.get(text) ?? expand(list.members, [...path, text]);
    expanded.set(text, result);
    return result;
  }

  function expand(names: readonly Name[], path: readonly string[]): Member[] {
    const found = new Set<Member>();
    for (const name of names) for (const member of expandOne(name, path)) found.add(member);
    return [...found];
  }

  for (const { kind, name } of lists.values()) {
    if (members.has(name.text)) throw errorAt(name.place, `${kind} '${name.text}' has the name of a ${memberKind}`);
    expandOne(name, []);
  }
  return (names) => expand(names, []);
}

export function oneOf<Known extends string>(what: string, { text, place }: Name, known: readonly Known[]): Known {
  const found = known.find((candidate) => candidate === text);
  if (!found) throw errorAt(place, unknownNameMessage(what, text, known));
  return found;
}
