/** Reads a reservation table typed as a grid: a row a stage, a letter where it is busy and a dot where it is free. */
import { type InputError, inputError } from '../../support/diagnostics.js';
import type { SourceText } from '../../support/source-text.js';
import { MAX_FUNCTIONS, type Pipeline } from './pipeline.js';

const MAX_STAGES = 256;
const MAX_COLUMNS = 256;
const MAX_LINE = 4096;

interface Row {
  readonly line: number;
  readonly text: string;
  readonly label: string;
  /** An empty word is a blank cell between two separators. */
  readonly words: readonly string[];
}

const FREE = /[.\-_·]/;
const ONE_FUNCTION = /^[xX×✓*.\-_·]*$/;
const CELLS = /^[A-Za-z×✓*.\-_·]*$/;

function wordsOf(text: string, blanksCount: boolean): string[] {
  const fields = text.replace(/^\s*\||\|\s*$/g, '').split(blanksCount ? /[,;|\t]/ : /[,;|]/);
  const words = fields.flatMap((field) => field.replaceAll('"', '').trim().split(/\s+/));
  // Where dots mark the free cells, a separator at either end of a row adds none.
  return blanksCount ? words : words.filter((word, index) => word !== '' || (index > 0 && index < words.length - 1));
}

/** Cycle numbers, or a title such as `Time steps`. */
function isHeader({ words }: Row): boolean {
  const filled = words.filter((word) => word !== '');
  if (filled.some((word) => ONE_FUNCTION.test(word))) return false;
  const isNumbered =
    filled.length > 1 ? filled.slice(-2).every((word) => /^[a-z]*\d+$/i.test(word)) : /^\d+$/.test(filled[0]);
  return isNumbered || /^\d{2,}$/.test(filled.at(-1) ?? '') || filled.every((word) => /^[A-Za-z][a-z]{3,}$/.test(word));
}

function readRows({ text }: SourceText): Row[] {
  const lines = text
    .split('\n')
    .map((line, index) => ({ line: index + 1, text: line, body: line.slice(0, MAX_LINE).replace(/#.*/, '') }))
    .filter(({ body }) => body.trim() !== '');
  // A line of dashes is a rule, unless dashes are what marks a free cell; and then an idle stage changes nothing.
  const content = lines.filter(({ body }) => !/^[\s|+:=-]*$/.test(body));
  const blanksCount = !content.some(({ body }) => /(?:^|[\s,;|xX])[.\-_·](?![a-wyzA-WYZ]{2})/.test(body));
  const rows = content.map(({ body, ...place }): Row => {
    const colon = body.indexOf(':');
    const cells = colon < 0 ? body : body.slice(colon + 1).replace(/^ *[,;|\t]/, '');
    return { ...place, label: body.slice(0, Math.max(0, colon)).trim(), words: wordsOf(cells, blanksCount) };
  });
  const firstStage = rows.findIndex((row) => !isHeader(row));
  return firstStage < 0 ? [] : rows.slice(firstStage);
}

/** How many of each row's first words are its label. */
function labelLengths(rows: readonly Row[]): number[] {
  const beforeMarks = rows.map(({ words }) => words.findLastIndex((word) => !ONE_FUNCTION.test(word)) + 1);
  const isOneFunction =
    rows.some(({ words }, row) => /[^.\-_·]/.test(words.slice(beforeMarks[row]).join(''))) &&
    rows.every(({ words }, row) => !words.slice(0, beforeMarks[row]).some((word) => ONE_FUNCTION.test(word))) &&
    rows.every(({ words }, row) => beforeMarks[row] < words.length);
  if (isOneFunction) return beforeMarks;
  // Among functions' letters, a label shows by a digit, or by letters that occur nowhere else.
  const elsewhere = new Set(rows.flatMap(({ words }) => [...words.slice(1).join('').toUpperCase()]));
  const isWord = ([first = '', ...rest]: readonly string[]): boolean =>
    rest.length > 0 &&
    first.length > 2 &&
    !first.includes('.') &&
    [...first.toUpperCase()].some((c) => !elsewhere.has(c));
  const hasWords = rows.some(({ words }) => isWord(words));
  return rows.map(({ label, words }) => {
    const numbered = words.slice(0, 2).findIndex((word) => /\d/.test(word));
    if (label !== '' || (numbered === 1 && words[0].length < 2)) return 0;
    return numbered >= 0 ? numbered + 1 : Number(hasWords);
  });
}

/** The functions in each cell. Letters run together are one cell only among cells that are set apart. */
function cellsOf(words: readonly string[]): string[][] {
  const isRunTogether = (word: string): boolean => words.length === 1 || FREE.test(word) || ONE_FUNCTION.test(word);
  return words
    .flatMap((word) => (word !== '' && isRunTogether(word) ? [...word] : [word]))
    .map((cell) => [...cell].filter((mark) => !FREE.test(mark)))
    .map((marks) => marks.map((mark) => (ONE_FUNCTION.test(mark) ? 'x' : mark.toUpperCase())));
}

/** Throws an `InputError`. */
export function readGrid(source: SourceText): Pipeline {
  const refuse = ({ line, text }: Pick<Row, 'line' | 'text'>, message: string, column = 1): InputError =>
    inputError(message, { file: source.file, line, column }, text);
  const rows = readRows(source);
  if (rows.length > MAX_STAGES) throw refuse(rows[MAX_STAGES], `a table may have at most ${MAX_STAGES} stages`);
  const lengths = labelLengths(rows);
  const grid = rows.map((row, index) => {
    const words = row.words.slice(lengths[index]);
    const stray = [...words.join('')].find((character) => !CELLS.test(character));
    if (stray) {
      const message = `'${stray}' is not a cell: write 'x' or a function's letter for busy, and '.' for free`;
      throw refuse(row, message, row.text.lastIndexOf(stray) + 1);
    }
    const cells = cellsOf(words);
    if (cells.length > MAX_COLUMNS || row.text.length > MAX_LINE)
      throw refuse(row, `a table may have at most ${MAX_COLUMNS} columns`);
    return cells;
  });
  // Editors trim the tabs that stand for a row's last blank cells.
  const mayBeTrimmed =
    rows.some(({ text, words }) => text.includes('\t') && words.includes('')) && !source.text.includes('.');
  const ragged = mayBeTrimmed ? -1 : grid.findIndex(({ length }) => length !== grid[0].length);
  if (ragged >= 0) {
    const counts = `this row has ${grid[ragged].length} columns, and the one on line ${rows[0].line} has ${grid[0].length}`;
    throw refuse(rows[ragged], `the table is ragged: ${counts}`);
  }
  const names = [...new Set(grid.flat(2))].sort();
  const top = rows[0] ?? { line: 1, text: source.text.split('\n', 1)[0] };
  if (names.length === 0) throw refuse(top, "the table is empty: no cell has an 'x' or a function's letter");
  if (names.length > MAX_FUNCTIONS) {
    throw refuse(
      top,
      `the table has ${names.length} functions (${names.join(', ')}); at most ${MAX_FUNCTIONS} are allowed`,
    );
  }
  return {
    stages: rows.map(
      ({ label, words }, row) => `${label} ${words.slice(0, lengths[row]).join(' ')}`.trim() || `S${row + 1}`,
    ),
    functions: names.map((name) => ({
      name,
      table: grid.flatMap((cells, resource) =>
        cells.flatMap((cell, cycle) => (cell.includes(name) ? [{ resource, cycle }] : [])),
      ),
    })),
  };
}
