/** Runs HMDES2's preprocessor. A definition's value is expanded when it is defined, and not again when it is used. */
import { getOrMake, once } from '../../../support/memo.js';
import type { SourceText } from '../../../support/source-text.js';
import { errorAt, LIMITS, type LoadContext, type Place } from '../../format.js';
import { type PlacedText, placedSource, shown } from '../../grammar.js';
import { Budget, rangeOf } from '../description.js';
import { ExpandedText } from '../expanded-text.js';
import type { Macros } from '../macros.js';
import { evaluate, type NumberKind } from './arithmetic.js';
import { openInclude, refuseCycle } from './includes.js';
import { MacroParser, type Node, type Nodes } from './macro-parser.js';

type NodeOf<Kind extends Node['kind']> = Extract<Node, { kind: Kind }>;

const parser = once(() => new MacroParser());

/** Work is counted in characters written. These are the costs of the steps that may write none. */
const COST = { node: 4, expression: 100, include: 1000 } as const;

/** A word, text in quotes, or text in braces, which are dropped. */
const LOOP_VALUE = /\{([^{}]*)\}|"[^"]*"|'[^']*'|\S+/g;

class Preprocessor {
  private readonly budget = new Budget('this description is too large when expanded', LIMITS.characters);
  private readonly parsed = new Map<string, Nodes>();
  private readonly openFiles: string[] = [];
  private depth = 0;

  constructor(
    private readonly macros: Macros,
    private readonly open: LoadContext['open'],
  ) {}

  expandFile(source: SourceText, output: ExpandedText): void {
    const nodes = getOrMake(this.parsed, source.file, () => parser().read(placedSource(source)));
    this.openFiles.push(source.file);
    this.expand(nodes, output);
    this.openFiles.pop();
  }

  private expand(nodes: Nodes, output: ExpandedText): void {
    this.depth++;
    for (const node of nodes) {
      if (this.depth > LIMITS.nesting) throw errorAt(node.place, `directives nest more than ${LIMITS.nesting} deep`);
      const text = this.run(node, output) ?? '';
      this.budget.spend(COST.node + text.length, node.place);
      if (text !== '') output.append(text, node.place);
    }
    this.depth--;
  }

  /** A replacement returns its text; a directive writes its own. */
  private run(node: Node, output: ExpandedText): string | undefined {
    const { place } = node;
    switch (node.kind) {
      case 'text':
        return node.text;
      case 'word':
        return this.macros.implicitValue(node.text) ?? node.text;
      case 'value':
        return this.macros.valueOf({ text: this.nameOf(node.inner, place), place });
      case 'isDefined':
        return this.macros.find(this.nameOf(node.inner, place)) === undefined ? '0' : '1';
      case 'integer':
      case 'real':
        return String(Number(this.numberOf(node.inner, place, node.kind).toPrecision(16)));
      case 'range':
        return this.range(node).join(' ');
      default:
        this.obey(node, output);
        return undefined;
    }
  }

  private obey(node: NodeOf<'def' | 'undef' | 'for' | 'if' | 'include'>, output: ExpandedText): void {
    const { place } = node;
    switch (node.kind) {
      case 'def': {
        const value = this.expanded(node.value, place).text.trim();
        this.macros.define(this.nameOf(node.name, place), { value, implicit: node.implicit });
        break;
      }
      case 'undef':
        this.macros.undefine(this.nameOf(node.name, place));
        break;
      case 'for':
        this.loop(node, output);
        break;
      case 'if': {
        const taken = node.branches.find(({ condition }) => !condition || this.numberOf(condition, place) !== 0);
        this.expand(taken?.body ?? [], output);
        break;
      }
      case 'include':
        this.include(node, output);
    }
  }

  private expanded(nodes: Nodes, place: Place): ExpandedText {
    const output = new ExpandedText(place);
    this.expand(nodes, output);
    return output;
  }

  /** A name may be built from replacements, as in `${latency_${I}}`, but its own words are never replaced. */
  private nameOf(nodes: Nodes, place: Place): string {
    const shielded = nodes.map((node): Node => (node.kind === 'word' ? { ...node, kind: 'text' } : node));
    const name = this.expanded(shielded, place).text.trim();
    if (!/^[A-Za-z_]\w*$/.test(name)) throw errorAt(place, `${shown(name)} cannot be the name of a macro`);
    return name;
  }

  private numberOf(nodes: Nodes, place: Place, kind: NumberKind = 'integer'): number {
    this.budget.spend(COST.expression, place);
    return evaluate(this.expanded(nodes, place), kind);
  }

  private range({ first, last, place }: NodeOf<'range'>): number[] {
    const [from, to] = [this.numberOf(first, place), this.numberOf(last, place)];
    // `$1..${N}` and `$0..(${N}-1)` mean N of something. Counting down would make two of them where N is 0.
    const isWritten = (bound: Nodes): boolean => bound.every((node) => 'text' in node && /^[\d+-]+$/.test(node.text));
    const countsNone = isWritten(first) && !isWritten(last) && (from === 0 || from === 1) && to < from;
    return countsNone ? [] : rangeOf(from, to, place);
  }

  private loop({ lists, body, place }: NodeOf<'for'>, output: ExpandedText): void {
    const columns = lists.map(({ values }) =>
      Array.from(this.expanded(values, place).text.matchAll(LOOP_VALUE), ([whole, braced]) => braced ?? whole),
    );
    if (columns.some(({ length }) => length !== columns[0].length)) {
      const lengths = lists.map(({ name }, index) => `${name.text} has ${columns[index].length}`);
      throw errorAt(place, `the lists of a '$for' must be equally long, but ${lengths.join(' and ')}`);
    }
    for (const row of columns[0].keys()) {
      this.budget.spend(COST.node * lists.length, place);
      const variables = new Map(
        lists.map(({ name, implicit }, nth) => [name.text, { value: columns[nth][row], implicit }]),
      );
      this.macros.withLoopVariables(variables, () => this.expand(body, output));
    }
  }

  private include({ path, place }: NodeOf<'include'>, output: ExpandedText): void {
    this.budget.spend(COST.include, place);
    const source = openInclude(this.expanded(path, place).text, place, this.open);
    refuseCycle(source.file, this.openFiles, place);
    this.expandFile(source, output);
  }
}

export function preprocess(source: SourceText, macros: Macros, open: LoadContext['open']): PlacedText {
  const output = new ExpandedText({ source, line: 1, column: 1 });
  new Preprocessor(macros, open).expandFile(source, output);
  return output;
}
