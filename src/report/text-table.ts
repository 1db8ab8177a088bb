/** Aligned columns and sections for reports on a terminal. */
import Table from 'cli-table3';
import { printable } from '../support/diagnostics.js';

export type Cell = string | number;

const LINES = ['top', 'top-mid', 'top-left', 'top-right', 'bottom', 'bottom-mid', 'bottom-left', 'bottom-right'];
const SIDES = ['left', 'left-mid', 'mid', 'mid-mid', 'right', 'right-mid'];

/** Rows of equal length, without borders. Cells may hold users' text. */
export function textTable(rows: readonly (readonly Cell[])[], gap = '  '): string[] {
  if (rows.length === 0) return [];
  const chars = { ...Object.fromEntries([...LINES, ...SIDES].map((part) => [part, ''])), middle: gap };
  const table = new Table({ chars, style: { head: [], border: [], 'padding-left': 0, 'padding-right': 0 } });
  for (const row of rows) table.push(row.map((cell) => printable(String(cell))));
  return table
    .toString()
    .split('\n')
    .map((line) => line.trimEnd());
}

/** A title over indented lines; nothing where there are no lines. */
export function section(title: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : ['', title, ...lines.map((line) => `  ${line}`)];
}

export function joinLines(lines: readonly string[]): string {
  return `${lines
    .map((line) => printable(line).trimEnd())
    .join('\n')
    .replace(/^\n/, '')}\n`;
}

export function jsonDocument(fields: object): string {
  return `${JSON.stringify({ version: 1, ...fields }, undefined, 2)}\n`;
}
