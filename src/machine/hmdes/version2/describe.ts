/** Reads IMPACT's sections of an HMDES2 description. Other sections are checked against their schemas and left unused. */
import { memoize, once } from '../../../support/memo.js';
import type { SourceText } from '../../../support/source-text.js';
import { errorAt, LIMITS, type LoadContext } from '../../format.js';
import { shown, wholeNumber } from '../../grammar.js';
import {
  type Alternative,
  Budget,
  type Choice,
  type Description,
  isLiteralType,
  type OperandTimes,
  type Option,
  type Tree,
} from '../description.js';
import type { Macros } from '../macros.js';
import { buildDatabase, type Database, type Entry, linksOf, onlyLinkOf, valuesOf } from './database.js';
import { MdParser } from './parser.js';
import { preprocess } from './preprocess.js';

const parser = once(() => new MdParser());

/** Many entries link to one, which is read once. */
function perEntry<Result>(read: (entry: Entry) => Result): (entry: Entry) => Result {
  return memoize((entry: Entry) => entry, read);
}

function timesOf(entry: Entry): number[] {
  const times = valuesOf(entry, 'time').map((time) => wholeNumber(time, 'the time', -LIMITS.cycles, LIMITS.cycles));
  return [...new Set(times)];
}

function hasFlag(entry: Entry, flag: string): boolean {
  return valuesOf(entry, 'flags').some(({ text }) => text === flag);
}

function treeReader(budget: Budget): (table: Entry) => Tree {
  function holdsOf(usage: Entry): Option {
    const { text, place } = usage.name;
    if (usage.section !== 'Resource_Usage') throw errorAt(place, `${shown(text)} is used as a Resource_Usage`);
    budget.spend(1 + valuesOf(usage, 'time').length, place);
    const unit = onlyLinkOf(usage, 'use').name.text;
    return timesOf(usage).map((cycle) => ({ unit, cycle }));
  }
  const optionOf = (entry: Entry): Option =>
    entry.section === 'Resource_Unit' ? linksOf(entry, 'use').flatMap(holdsOf) : holdsOf(entry);
  const choiceOf = perEntry(
    (entry): Choice => (entry.section === 'Table_Option' ? linksOf(entry, 'one_of') : [entry]).map(optionOf),
  );
  return perEntry((table) => ({ name: table.name, choices: linksOf(table, 'use').map(choiceOf) }));
}

/** Where an operand has several possible times, the latest write and the earliest read are the safe ones. */
function operandTimesReader(): (latency: Entry) => OperandTimes {
  const extremes = perEntry((operand) => {
    const times = timesOf(operand);
    return times.length > 0 ? { written: Math.max(...times), read: Math.min(...times) } : { written: 0, read: 0 };
  });
  return perEntry((latency) => {
    const times = (field: string, use: 'written' | 'read'): number[] =>
      linksOf(latency, field).map((operand) => extremes(operand)[use]);
    return {
      results: times('dest', 'written'),
      sources: times('src', 'read'),
      guard: times('pred', 'read')[0] ?? 0,
      memoryWrite: times('mem_dest', 'written')[0] ?? 0,
      memoryRead: times('mem_src', 'read')[0] ?? 0,
    };
  });
}

/** Whether a format has a source that, through `compatible_with`, reaches only types of constant. */
function literalFormatReader(budget: Budget): (format: Entry) => boolean {
  const isLiteral = perEntry((type) => {
    const reached = new Set([type]);
    for (const one of reached) {
      const members = linksOf(one, 'compatible_with');
      budget.spend(members.length, one.name.place);
      if (members.length === 0 && !isLiteralType(one.name.text)) return false;
      for (const member of members) reached.add(member);
    }
    return true;
  });
  return perEntry((format) => linksOf(format, 'src').some(isLiteral));
}

function operationReader(budget: Budget): (operation: Entry) => readonly Alternative[] {
  const [treeOf, operandTimesOf, needsLiteral] = [
    treeReader(budget),
    operandTimesReader(),
    literalFormatReader(budget),
  ];
  const alternativeOf = perEntry((entry): Alternative => {
    const formats = linksOf(entry, 'format');
    return {
      tree: treeOf(onlyLinkOf(entry, 'resv')),
      times: operandTimesOf(onlyLinkOf(entry, 'latency')),
      needsLiteral: formats.length > 0 && formats.every(needsLiteral),
      silent: hasFlag(entry, 'SILENT'),
    };
  });
  return (operation) => {
    budget.spend(valuesOf(operation, 'alt').length, operation.name.place);
    return linksOf(operation, 'alt').map(alternativeOf);
  };
}

/** Without IMPACT's map from opcodes to operations, the operations themselves are taken to be named for opcodes. */
function readOpcodes(database: Database, source: SourceText): Pick<Description, 'opcodes' | 'opcodesPlace'> {
  const [entries = []] = ['IMPACT_Operation', 'Operation']
    .map((section) => [...(database.get(section)?.entries.values() ?? [])])
    .filter(({ length }) => length > 0);
  if (entries.length === 0) {
    const message = 'this file has no operations, so it is not a machine, though a machine may include it';
    throw errorAt({ source, line: 1, column: 1 }, message);
  }
  const alternativesOf = operationReader(new Budget());
  const opcodes = new Map<string, readonly Alternative[]>();
  for (const entry of entries.filter((one) => !hasFlag(one, 'IGNORE'))) {
    const { text } = entry.name;
    if (entry.section === 'Operation')
      opcodes.set(`Lop_${text.replace(/^Lop_/i, '').toUpperCase()}`, alternativesOf(entry));
    else opcodes.set(text, linksOf(entry, 'op').flatMap(alternativesOf));
  }
  return { opcodes, opcodesPlace: entries[0].name.place };
}

function readRegisterFiles(database: Database): Description['registerFiles'] {
  const files = [...(database.get('Register_File')?.entries ?? [])];
  return new Map(
    files.map(([name, file]) => {
      const registers = [...new Set(linksOf(file, 'reg'))];
      const [width] = registers.length > 0 ? valuesOf(registers[0], 'width') : [];
      const bits = width ? wholeNumber(width, 'the width', 0, LIMITS.registerBits) : 0;
      return [name, { count: registers.length, bits, rotating: 0, place: file.name.place }];
    }),
  );
}

export function describeVersion2(source: SourceText, macros: Macros, open: LoadContext['open']): Description {
  const database = buildDatabase(parser().read(preprocess(source, macros, open)));
  return { ...readOpcodes(database, source), registerFiles: readRegisterFiles(database) };
}
