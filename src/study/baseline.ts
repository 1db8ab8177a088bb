/** The baseline file: JSON with a line for each program and each loop, in a stable order and without line numbers. */
import * as v from 'valibot';
import type { SourceText } from '../support/source-text.js';
import { DOCUMENT_VERSION, errorAtPath, fields, readDocument, wholeNumber } from './document.js';

const count = wholeNumber(0);

const LOOP = fields({
  function: v.string(),
  /** The loop's first line, and a digest of the whole statement. */
  source: v.string(),
  digest: v.string(),
  unroll: wholeNumber(1),
  ii: v.optional(count),
  bound: v.optional(count),
  stages: v.optional(count),
  registers: v.optional(count),
  spills: v.optional(count),
  notPipelined: v.optional(v.string()),
  /** The opcodes of each cycle. */
  kernel: v.optional(v.array(v.string())),
});

const ENTRY = fields({
  program: v.string(),
  machine: v.string(),
  cycles: v.optional(count),
  codeBytes: count,
  spills: count,
  loops: v.array(LOOP),
});

const BASELINE = fields({ version: v.number(), programs: v.array(ENTRY) });

export type BaselineLoop = v.InferOutput<typeof LOOP>;
export type BaselineEntry = v.InferOutput<typeof ENTRY>;

export function entryKey({ program, machine }: Pick<BaselineEntry, 'program' | 'machine'>): string {
  return `${program}\0${machine}`;
}

/** Throws an `InputError`. */
export function readBaseline(source: SourceText): BaselineEntry[] {
  const { programs } = readDocument(source, 'baseline', BASELINE);
  const seen = new Set<string>();
  for (const [index, entry] of programs.entries()) {
    if (seen.has(entryKey(entry))) {
      throw errorAtPath(
        source,
        ['programs', index],
        `'${entry.program}' on ${entry.machine} is in this baseline twice`,
      );
    }
    seen.add(entryKey(entry));
  }
  return programs;
}

/** On one line, in the schema's order; the last field is a list with an item on each line. */
function objectText(
  values: Readonly<Record<string, unknown>>,
  keys: readonly string[],
  items: readonly string[] | undefined,
): string {
  const member = (key: string, text: string): string => `"${key}": ${text}`;
  const given = keys.slice(0, -1).filter((key) => values[key] !== undefined);
  const members = given.map((key) => member(key, JSON.stringify(values[key])));
  if (items) {
    const lines = items.map((item) => `\n${item}`.replaceAll('\n', '\n  ')).join(',');
    members.push(member(keys[keys.length - 1], `[${lines}${lines && '\n'}]`));
  }
  return `{ ${members.join(', ')} }`;
}

export function baselineText(entries: readonly BaselineEntry[]): string {
  const loopText = (loop: BaselineLoop): string =>
    objectText(
      loop,
      Object.keys(LOOP.entries),
      loop.kernel?.map((cycle) => JSON.stringify(cycle)),
    );
  const programs = entries
    .toSorted((a, b) => Number(entryKey(a) > entryKey(b)) - Number(entryKey(a) < entryKey(b)))
    .map((entry) => objectText(entry, Object.keys(ENTRY.entries), entry.loops.map(loopText)));
  return `${objectText({ version: DOCUMENT_VERSION }, Object.keys(BASELINE.entries), programs)}\n`;
}
