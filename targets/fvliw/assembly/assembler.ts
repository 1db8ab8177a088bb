/**
 * From assembly text to an object of encoded words. A relative jump is one word where it reaches a label of its own
 * section, and otherwise is relaxed: it gets a data word, which may push other jumps out of reach in their turn.
 */
import { countUpTo } from '../../../src/regalloc/live-ranges.js';
import type { Expression } from '../../../src/sim/assembly/expression.js';
import type { Location, ObjectBuilder, ObjectFile, Section } from '../../../src/sim/assembly/object.js';
import { errorAt } from '../../../src/sim/assembly/scanner.js';
import { getOrMake } from '../../../src/support/memo.js';
import type { SourceText } from '../../../src/support/source-text.js';
import { RAM_START, WORD_BYTES } from '../architecture.js';
import { encode, fitsShort } from './encoding.js';
import { inWords, isRelative, readPass, type Statement } from './reader.js';

export interface FvliwObject extends ObjectFile {
  /** Only for naming the places of faults: the simulator runs the words. */
  readonly statements: readonly Pick<Statement, 'section' | 'offset' | 'mark' | 'sourcePosition'>[];
}

const WORD_RANGE = [-(2n ** 31n), 2n ** 32n - 1n] as const;

/** Another file may replace a weak label, so only the linker knows where that is. */
function nearLabel(object: ObjectBuilder, { operand, section }: Statement): Location | undefined {
  if (typeof operand !== 'object' || operand.kind !== 'binary' || operand.operator !== '>>') return undefined;
  if (typeof operand.left !== 'object' || operand.left.kind !== 'symbol') return undefined;
  const label = object.definitions.get(operand.left.name);
  const isNear = label?.kind === 'label' && label.section === section;
  return isNear && object.bindings.get(operand.left.name) !== 'weak' ? label : undefined;
}

const isShortJump = ({ operand, isLong }: Statement): boolean => typeof operand === 'object' && !isLong;

/** The numbers of the short jumps that must grow, given how far each one that grows moves what follows it. */
function outOfReach(object: ObjectBuilder, statements: readonly Statement[]): number[] {
  const jumps = [...statements.entries()].filter(([, statement]) => isShortJump(statement));
  const grown = new Set<number>();
  for (let before = -1; grown.size > before; ) {
    before = grown.size;
    const insertions = new Map<Section, number[]>();
    for (const [index, { section, offset }] of jumps)
      if (grown.has(index)) getOrMake(insertions, section, () => []).push(offset);
    const wordAt = ({ section, offset }: Location): number =>
      offset / WORD_BYTES + countUpTo(insertions.get(section) ?? [], offset - 1);
    for (const [index, jump] of jumps) {
      const label = nearLabel(object, jump);
      if (!label || !fitsShort(jump.form, wordAt(label) - wordAt(jump))) grown.add(index);
    }
  }
  return [...grown];
}

/** What the linker must put into a data word. A label in an absolute jump assumes the base register of power-up. */
function linkedValue(
  object: ObjectBuilder,
  { form, section, offset, mark }: Statement,
  operand: Expression,
): Expression {
  const minus = (right: Expression): Expression => ({ kind: 'binary', operator: '-', left: operand, right });
  if (isRelative(form)) {
    const name = `here:${object.definitions.size}`;
    object.define(name, { kind: 'label', section, offset, mark });
    return minus(inWords({ kind: 'symbol', name }));
  }
  return ['jump', 'call', 'load', 'store'].includes(form.action.kind) ? minus(BigInt(RAM_START)) : operand;
}

function immediateOf(object: ObjectBuilder, statement: Statement): number {
  const { operand = 0n, isLong, section, offset, mark } = statement;
  if (typeof operand === 'bigint') return Number(BigInt.asIntN(32, operand));
  if (!isLong) return ((nearLabel(object, statement)?.offset ?? offset) - offset) / WORD_BYTES;
  const data = { section, offset: offset + WORD_BYTES, size: WORD_BYTES };
  object.fixups.push({ expression: linkedValue(object, statement, operand), mark, range: WORD_RANGE, data });
  return 0;
}

/** Makes every symbol a whole word's byte address for the linker. */
function finishSymbols({ definitions, sections }: ObjectBuilder): void {
  for (const section of sections.values()) section.align(WORD_BYTES);
  for (const [name, definition] of definitions) {
    if (definition.kind === 'alias') {
      const expression: Expression = { kind: 'binary', operator: '<<', left: definition.expression, right: 2n };
      definitions.set(name, { ...definition, expression });
    } else if (definition.kind === 'common') {
      definitions.set(name, { ...definition, alignment: Math.max(definition.alignment, WORD_BYTES) });
    } else if (definition.offset % WORD_BYTES !== 0) {
      throw errorAt(definition.mark, `'${name}' is not at the start of a word; put '.align 4' before it`);
    }
  }
}

export function assemble(source: SourceText): FvliwObject {
  const relaxed = new Set<number>();
  for (;;) {
    const { object, statements } = readPass(source, relaxed);
    const grown = outOfReach(object, statements);
    for (const index of grown) relaxed.add(index);
    if (grown.length > 0) continue;
    finishSymbols(object);
    for (const statement of statements) {
      const words = encode({ ...statement, immediate: immediateOf(object, statement) });
      const bytes = words.flatMap((word) => [word & 0xff, (word >>> 8) & 0xff, (word >>> 16) & 0xff, word >>> 24]);
      statement.section.runs.push({ offset: statement.offset, bytes });
    }
    return { ...object.finish(source.file), statements };
  }
}
