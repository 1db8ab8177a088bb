/** Gathers a description's statements by kind, on top of those of the machine that it extends. */
import { unknownNameMessage } from '../../support/nearest-name.js';
import type { SourceText } from '../../support/source-text.js';
import { errorAt, LIMITS, type LoadContext, type Place } from '../format.js';
import { FEATURES, type Feature } from '../machine.js';
import { parseDescription } from './parser.js';
import type { Expression, Name, Statement, StatementOf } from './syntax.js';

export const FORMAT_VERSION = '1';

type NamedKind =
  'param' | 'registers' | 'resource' | 'group' | 'class' | 'operation' | 'dispersal' | 'cache' | 'timing';

/** A later declaration of a name takes the earlier one's position in its map. */
export type Declarations = { readonly [Kind in NamedKind]: Map<string, StatementOf<Kind>> } & {
  machine?: Name;
  target?: Name;
  summary?: Name;
  bundles?: Expression;
  buffer?: StatementOf<'buffer'>;
  clusters?: StatementOf<'clusters'>;
  lanes?: StatementOf<'lanes'>;
  readonly features: Set<Feature>;
  readonly bypasses: StatementOf<'bypass'>[];
  readonly splits: StatementOf<'split'>[];
};

function noDeclarations(): Declarations {
  return {
    param: new Map(),
    registers: new Map(),
    resource: new Map(),
    group: new Map(),
    class: new Map(),
    operation: new Map(),
    dispersal: new Map(),
    cache: new Map(),
    timing: new Map(),
    features: new Set(),
    bypasses: [],
    splits: [],
  };
}

function featuresNamed(names: readonly Name[]): Feature[] {
  if (names.length === 1 && names[0].text === 'none') return [];
  return names.map(({ text, place }) => {
    const feature = FEATURES.find((candidate) => candidate === text);
    if (!feature) throw errorAt(place, unknownNameMessage('feature', text, FEATURES));
    return feature;
  });
}

/** What a statement declares, where one file may declare it only once. */
function subjectOf(statement: Statement): { label: string; place: Place } | undefined {
  if (statement.kind === 'buffer') return { label: "'buffer'", place: statement.ii.place };
  if (!('name' in statement)) {
    return 'count' in statement ? { label: `'${statement.kind}'`, place: statement.count.place } : undefined;
  }
  const isHeading = ['mdes', 'machine', 'target', 'extends', 'summary'].includes(statement.kind);
  const label = isHeading ? `'${statement.kind}'` : `${statement.kind} '${statement.name.text}'`;
  return { label, place: statement.name.place };
}

function refuseDuplicates(statements: readonly Statement[]): void {
  const lines = new Map<string, number>();
  for (const subject of statements.map(subjectOf)) {
    if (!subject) continue;
    const earlier = lines.get(subject.label);
    if (earlier !== undefined) throw errorAt(subject.place, `${subject.label} is already given on line ${earlier}`);
    lines.set(subject.label, subject.place.line);
  }
}

function declare(into: Declarations, statement: Statement): void {
  switch (statement.kind) {
    case 'mdes':
    case 'extends':
      break;
    case 'machine':
    case 'target':
    case 'summary':
      into[statement.kind] = statement.name;
      break;
    case 'features':
      for (const feature of featuresNamed(statement.names)) into.features.add(feature);
      break;
    case 'without':
      for (const feature of featuresNamed(statement.names)) into.features.delete(feature);
      break;
    case 'bundles':
      into.bundles = statement.count;
      break;
    case 'clusters':
      into.clusters = statement;
      break;
    case 'lanes':
      into.lanes = statement;
      break;
    case 'buffer':
      into.buffer = statement;
      break;
    case 'bypass':
      into.bypasses.push(statement);
      break;
    case 'split':
      into.splits.push(statement);
      break;
    case 'operation':
      into.operation.set(statement.name.text, { ...into.operation.get(statement.name.text), ...statement });
      break;
    default:
      (into[statement.kind] as Map<string, Statement>).set(statement.name.text, statement);
  }
}

/** Checked before parsing, because another version may have another grammar. */
function checkVersion(source: SourceText): void {
  const match = /^[ \t]*mdes[ \t]+([\w.]+)/m.exec(source.text);
  if (!match || match[1] === FORMAT_VERSION) return;
  const place = { source, line: source.text.slice(0, match.index).split('\n').length, column: 1 };
  throw errorAt(place, `this is version ${match[1].slice(0, 20)} of the format; epicc reads version ${FORMAT_VERSION}`);
}

function inherited(parent: Name, context: LoadContext, chain: readonly string[]): Declarations {
  const source = context.open(parent.text, parent.place);
  if (chain.includes(source.file)) {
    throw errorAt(parent.place, `descriptions extend each other in a cycle: ${[...chain, source.file].join(' → ')}`);
  }
  if (chain.length > LIMITS.nesting) throw errorAt(parent.place, `'extends' nests more than ${LIMITS.nesting} deep`);
  return { ...readDeclarations(source, context, chain), machine: undefined, summary: undefined };
}

export function readDeclarations(
  source: SourceText,
  context: LoadContext,
  chain: readonly string[] = [],
): Declarations {
  checkVersion(source);
  const statements = parseDescription(source);
  refuseDuplicates(statements);
  const parent = statements.find((statement) => statement.kind === 'extends');
  const declarations = parent ? inherited(parent.name, context, [...chain, source.file]) : noDeclarations();
  if (statements.some(({ kind }) => kind === 'features')) declarations.features.clear();
  for (const statement of statements) declare(declarations, statement);
  return declarations;
}
