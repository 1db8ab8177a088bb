/** Macro expansion over a stream of tokens. A macro is off while its own expansion is on the stack of contexts. */
import { LIMITS } from '../limits.js';
import { fail, fatal, type Reporter } from '../report.js';
import type { DefinedMacro, Macro } from './macro.js';
import { substitute } from './substitute.js';
import { copyToken, replaceToken, type Token } from './token.js';

/** What all expansions in a translation unit share. */
export interface MacroTable {
  readonly macros: Map<string, Macro>;
  readonly reporter: Reporter;
  expandedTokens: number;
  expandedCharacters: number;
}

interface Context {
  readonly tokens: readonly Token[];
  readonly macro?: DefinedMacro;
  index: number;
}

export class Expander {
  private readonly contexts: Context[] = [];
  /** The white space before a macro's name goes to the token that follows in its place. */
  private pendingSpace = false;

  constructor(
    private readonly table: MacroTable,
    private readonly source: () => Token,
    private readonly depth = 0,
  ) {}

  /** Expands a list of tokens apart from what follows it. Its `end` token is placed at `at`. */
  static over(table: MacroTable, tokens: readonly Token[], at: Token, depth = 0): Expander {
    let index = 0;
    return new Expander(table, () => (index < tokens.length ? tokens[index++] : replaceToken(at, 'end', '')), depth);
  }

  next(): Token {
    for (;;) {
      const token = this.nextUnexpanded();
      const macro = token.kind === 'name' && !token.frozen ? this.table.macros.get(token.image) : undefined;
      if (!macro) return token;
      if (macro.kind === 'computed') return macro.compute(token);
      if (macro.parameters && !this.opensArguments()) return token;
      try {
        this.expand(macro, token);
      } catch (error) {
        this.table.reporter.absorb(error);
      }
    }
  }

  rest(): Token[] {
    const tokens: Token[] = [];
    for (let token = this.next(); token.kind !== 'end'; token = this.next()) tokens.push(token);
    return tokens;
  }

  nextUnexpanded(): Token {
    const token = this.read();
    if (!this.pendingSpace) return token;
    this.pendingSpace = false;
    return token.spaced ? token : copyToken(token, true);
  }

  private read(): Token {
    while (this.contexts.length > 0) {
      const context = this.contexts[this.contexts.length - 1];
      if (context.index < context.tokens.length) return this.freezeIfActive(context.tokens[context.index++]);
      if (context.macro) context.macro.active = false;
      this.contexts.pop();
    }
    return this.depth > 0 ? this.freezeIfActive(this.source()) : this.source();
  }

  private freezeIfActive(token: Token): Token {
    if (token.kind !== 'name' || token.frozen) return token;
    const macro = this.table.macros.get(token.image);
    return macro?.kind === 'defined' && macro.active ? copyToken(token, token.spaced, token.expandedFrom, true) : token;
  }

  private opensArguments(): boolean {
    const token = this.read();
    if (token.image === '(') return true;
    this.contexts.push({ tokens: [token], index: 0 });
    return false;
  }

  private readArguments(macro: DefinedMacro, name: Token, count: number): Token[][] {
    const args: Token[][] = [[]];
    for (let depth = 0; ; ) {
      const token = this.read();
      this.charge(name, 1, 0);
      if (token.kind === 'end') fail(name, `unterminated arguments of macro '${name.image}'`);
      if (token.image === '(') depth++;
      else if (token.image === ')' && depth-- === 0) break;
      if (token.image === ',' && depth === 0 && !(macro.variadic && args.length === count)) args.push([]);
      else args[args.length - 1].push(token);
    }
    const empty = args.length === 1 && args[0].length === 0;
    if (empty && count === (macro.variadic ? 1 : 0)) return [];
    if (args.length === count || (macro.variadic && args.length === count - 1)) return args;
    return fail(name, `macro '${name.image}' takes ${count} argument${count === 1 ? '' : 's'}, not ${args.length}`);
  }

  private expand(macro: DefinedMacro, name: Token): void {
    const args = macro.parameters ? this.readArguments(macro, name, macro.parameters.size) : [];
    const expanded: Token[][] = [];
    this.charge(name, 1, 0);
    const tokens = substitute({
      macro,
      name,
      args,
      expanded: (parameter) => (expanded[parameter] ??= this.expandArgument(args[parameter] ?? [], name)),
      charge: (count, characters) => this.charge(name, count, characters),
    });
    if (tokens[0]?.spaced) tokens[0] = copyToken(tokens[0], false);
    this.pendingSpace = name.spaced;
    macro.active = true;
    this.contexts.push({ tokens, macro, index: 0 });
  }

  private expandArgument(tokens: Token[], name: Token): Token[] {
    if (!tokens.some((token) => token.kind === 'name' && this.table.macros.has(token.image))) return tokens;
    if (this.depth >= LIMITS.macroNesting) {
      fatal(name, `macro calls are nested deeper than the limit of ${LIMITS.macroNesting}`);
    }
    return Expander.over(this.table, tokens, name, this.depth + 1).rest();
  }

  private charge(name: Token, tokens: number, characters: number): void {
    this.table.expandedTokens += tokens;
    this.table.expandedCharacters += characters;
    if (this.table.expandedTokens > LIMITS.expandedTokens) {
      fatal(name, `macro expansion exceeds the limit of ${LIMITS.expandedTokens} tokens`);
    }
    if (this.table.expandedCharacters > LIMITS.expandedCharacters) {
      fatal(name, `macro expansion exceeds the limit of ${LIMITS.expandedCharacters} characters`);
    }
  }
}
