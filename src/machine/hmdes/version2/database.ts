/** Gathers an MD file's sections, checks each entry against its section's schema, and resolves the links. */
import { getOrMake } from '../../../support/memo.js';
import { unknownNameMessage } from '../../../support/nearest-name.js';
import { errorAt } from '../../format.js';
import { shown, wholeNumber } from '../../grammar.js';
import type { Name } from '../../native/syntax.js';
import type { ElementType, FieldDeclaration, FieldSyntax, SectionSyntax } from './parser.js';

/** A value as written, and the entry that it names if it is a link. */
export interface Element extends Name {
  readonly link?: Entry;
}

export interface Entry {
  readonly name: Name;
  readonly section: string;
  readonly fields: Map<string, { readonly name: Name; values: Element[] }>;
}

export interface Section {
  readonly name: Name;
  readonly declarations: Map<string, FieldDeclaration>;
  readonly entries: Map<string, Entry>;
}

export type Database = ReadonlyMap<string, Section>;

const TYPES = ['INT', 'DOUBLE', 'STRING', 'BLOCK', 'LINK'];

function sectionNamed({ text, place }: Name, database: Database): Section {
  const section = database.get(text);
  if (!section) throw errorAt(place, unknownNameMessage('section', text, database.keys()));
  return section;
}

function declare(section: Section, declaration: FieldDeclaration, database: Database): void {
  const { text, place } = declaration.name;
  if (section.declarations.has(text)) throw errorAt(place, `field ${shown(text)} is already declared`);
  for (const { name, sections } of declaration.types) {
    if (!TYPES.includes(name.text)) throw errorAt(name.place, unknownNameMessage('type', name.text, TYPES));
    if ((name.text === 'LINK') !== sections.length > 0) {
      throw errorAt(name.place, "'LINK', and no other type, names sections, as in 'LINK(Resource)'");
    }
    for (const target of sections) sectionNamed(target, database);
  }
  section.declarations.set(text, declaration);
}

function assign(entry: Entry, { name, action, values }: FieldSyntax, { declarations }: Section): void {
  if (!declarations.has(name.text)) {
    throw errorAt(name.place, unknownNameMessage(`${entry.section} field`, name.text, declarations.keys()));
  }
  const earlier = entry.fields.get(name.text);
  if (earlier && action === 'set') {
    const advice = `'${name.text}||(…)' adds to it, and '${name.text}!(…)' replaces it`;
    throw errorAt(name.place, `field '${name.text}' of ${shown(entry.name.text)} is already set: ${advice}`);
  }
  if (earlier && action === 'append') for (const value of values) earlier.values.push(value);
  else entry.fields.set(name.text, { name, values: [...values] });
}

function linkTarget({ text, place }: Name, { sections }: ElementType, database: Database): Entry {
  const candidates = sections.map((section) => sectionNamed(section, database).entries);
  const [found, rival] = new Set(candidates.flatMap((entries) => entries.get(text) ?? []));
  if (rival) throw errorAt(place, `${shown(text)} is ambiguous: it is in both ${found.section} and ${rival.section}`);
  if (found) return found;
  const known = candidates.flatMap((entries) => [...entries.keys()]);
  throw errorAt(place, unknownNameMessage(sections.map((section) => section.text).join(' or '), text, known));
}

function elementOf(value: Name, type: ElementType, field: string, database: Database): Element {
  if (type.name.text === 'LINK') return { ...value, link: linkTarget(value, type, database) };
  if (type.name.text === 'INT') wholeNumber(value, `field '${field}'`, -(2 ** 31), 2 ** 32 - 1);
  if (type.name.text === 'DOUBLE' && Number.isNaN(Number(value.text))) {
    throw errorAt(value.place, `field '${field}' is ${shown(value.text)}; it must be a number`);
  }
  return value;
}

function checkField(
  entry: Entry,
  { name: { text }, need, types, repeats }: FieldDeclaration,
  database: Database,
): void {
  const field = entry.fields.get(text);
  if (!field) {
    if (need === 'REQUIRED') throw errorAt(entry.name.place, `${shown(entry.name.text)} needs the field '${text}'`);
    return;
  }
  const [fewest, given] = [types.length - Number(repeats), field.values.length];
  if (given < fewest || (given > fewest && !repeats)) {
    const wanted = `${repeats ? 'at least ' : ''}${fewest} ${fewest === 1 ? 'value' : 'values'}`;
    throw errorAt(field.name.place, `field '${text}' of ${shown(entry.name.text)} takes ${wanted}, not ${given}`);
  }
  field.values = field.values.map((value, nth) =>
    elementOf(value, types[Math.min(nth, types.length - 1)], text, database),
  );
}

/** Only the fields that are given or required are looked at, since a section may declare many. */
function checkSection({ declarations, entries }: Section, database: Database): void {
  const required = [...declarations.values()].filter(({ need }) => need === 'REQUIRED');
  for (const entry of entries.values()) {
    const given = [...entry.fields.keys()].flatMap((field) => declarations.get(field) ?? []);
    for (const declaration of new Set([...given, ...required])) {
      if (declaration.need === 'IGNORED') entry.fields.delete(declaration.name.text);
      else checkField(entry, declaration, database);
    }
  }
}

/** A section or an entry may be reopened to add to it, so entries are checked only at the end. */
export function buildDatabase(syntax: readonly SectionSyntax[]): Database {
  const database = new Map<string, Section>();
  for (const { name, creates, declarations, entries } of syntax) {
    if (creates && database.has(name.text)) throw errorAt(name.place, `section ${shown(name.text)} already exists`);
    if (creates) database.set(name.text, { name, declarations: new Map(), entries: new Map() });
    const section = sectionNamed(name, database);
    for (const declaration of declarations) declare(section, declaration, database);
    for (const written of entries) {
      const fresh = (): Entry => ({ name: written.name, section: name.text, fields: new Map() });
      const entry = getOrMake(section.entries, written.name.text, fresh);
      for (const field of written.fields) assign(entry, field, section);
    }
  }
  for (const section of database.values()) checkSection(section, database);
  return database;
}

export function valuesOf(entry: Entry, field: string): readonly Element[] {
  return entry.fields.get(field)?.values ?? [];
}

export function linksOf(entry: Entry, field: string): Entry[] {
  return valuesOf(entry, field).map(({ link, place }) => {
    if (!link) throw errorAt(place, `field '${field}' of section ${entry.section} must be declared a LINK`);
    return link;
  });
}

export function onlyLinkOf(entry: Entry, field: string): Entry {
  const links = linksOf(entry, field);
  if (links.length !== 1) throw errorAt(entry.name.place, `${shown(entry.name.text)} needs one '${field}'`);
  return links[0];
}
