/** HMDES's preprocessor: it drops comments, reads `$define NAME VALUE` lines, and replaces each `$NAME$`. */
import type { SourceText } from '../../../support/source-text.js';
import { errorAt, LIMITS, type Place } from '../../format.js';
import type { PlacedText } from '../../grammar.js';
import { Budget } from '../description.js';
import { ExpandedText } from '../expanded-text.js';
import type { Macros } from '../macros.js';

function substitute(text: string, start: Place, macros: Macros, output: ExpandedText, budget: Budget): void {
  for (const { 0: piece, 1: name, index } of text.matchAll(/\$(\w+)\$|\$|[^$]+/g)) {
    const place = { ...start, column: start.column + index };
    if (piece === '$') throw errorAt(place, "'$' must start '$define NAME VALUE' or '$NAME$'");
    const value = name ? macros.valueOf({ text: name, place }) : piece;
    budget.spend(value.length, place);
    output.append(value, place, !name);
  }
}

export function preprocess(source: SourceText, macros: Macros): PlacedText {
  const output = new ExpandedText({ source, line: 1, column: 1 });
  const budget = new Budget(`this expands to more than ${LIMITS.characters} characters`, LIMITS.characters);
  for (const [index, line] of source.text.split('\n').entries()) {
    const [code] = line.split(/[#%]/, 1);
    const place = { source, line: index + 1, column: 1 };
    const definition = /^\s*\$define\s+(\w+)/.exec(code);
    if (definition) {
      const [{ length }, name] = definition;
      const value = new ExpandedText(place);
      substitute(code.slice(length), { ...place, column: length + 1 }, macros, value, budget);
      macros.define(name, { value: value.text.trim(), implicit: false });
    } else if (code.trim() !== '') {
      substitute(`${code}\n`, place, macros, output, budget);
    }
  }
  return output;
}
