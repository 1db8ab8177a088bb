/** Reads files, obeys their directives, and gives the tokens that remain, with macros expanded. */
import { normalizeText, type SourceText } from '../../support/source-text.js';
import type { Dialect } from '../dialect.js';
import { LIMITS } from '../limits.js';
import type { FrontendOptions, MacroOption } from '../options.js';
import { fail, fatal, type Reporter } from '../report.js';
import { evaluateCondition } from './condition.js';
import { Expander, type MacroTable } from './expander.js';
import { givenFile, type Header, HeaderFinder, headerNameOf } from './headers.js';
import { Lexer, tokenize } from './lexer.js';
import { isHash, type Macro, macroName, readDefinition, sameDefinition } from './macro.js';
import { computedMacros, predefinedMacros } from './predefined.js';
import { expandCondition, type Features, isDefined } from './queries.js';
import { replaceToken, spell, type Token, unquote } from './token.js';

interface Conditional {
  readonly opening: Token;
  /** One of its groups has been chosen. */
  taken: boolean;
  hasElse: boolean;
}

interface OpenFile {
  readonly header: Header;
  readonly lexer: Lexer;
  readonly conditionals: Conditional[];
  /** Tokens and directives met outside every conditional. */
  outermostItems: number;
  /** The macro of an outermost `#ifndef` without `#else`. If that is the only item, it guards the whole file. */
  guard?: string;
}

function commandLineDirective(option: MacroOption): string {
  if ('undefine' in option) return `#undef ${option.undefine.split('\n')[0]}`;
  const text = option.define.split('\n')[0];
  return `#define ${text.includes('=') ? text.replace('=', ' ') : `${text} 1`} /**/`;
}

export class Preprocessor {
  private readonly table: MacroTable;
  private readonly finder: HeaderFinder;
  private readonly files: OpenFile[] = [];
  /** By file identity: the macro whose being defined makes the file empty, or true after `#pragma once`. */
  private readonly guards = new Map<string, string | true>();
  private readonly pushedMacros = new Map<string, (Macro | undefined)[]>();

  private definitionTokens = 0;

  constructor(
    private readonly source: SourceText,
    private readonly options: FrontendOptions,
    private readonly dialect: Dialect,
    private readonly features: Features,
    private readonly reporter: Reporter,
  ) {
    this.table = { macros: computedMacros(source.file), reporter, expandedTokens: 0, expandedCharacters: 0 };
    this.finder = new HeaderFinder(options);
  }

  get includedFiles(): string[] {
    return [...this.finder.texts.keys()];
  }

  /** The last token is an `end`. */
  run(): Token[] {
    const predefined = Object.entries(predefinedMacros(this.options, this.dialect));
    const commandLine = [
      ...this.options.macros.map(commandLineDirective),
      ...this.options.forcedIncludes.map((file) => `#include "${file}"`),
    ];
    this.open(givenFile(this.source.file), normalizeText(this.source.text));
    this.open(givenFile('<command line>'), commandLine.join('\n'));
    this.open(givenFile('<built-in>'), predefined.map(([name, value]) => `#define ${name} ${value}`).join('\n'));

    const expander = new Expander(this.table, () => this.nextInFiles());
    const tokens: Token[] = [];
    for (;;) {
      const token = expander.next();
      const kept =
        token.image === '_Pragma' ? this.reporter.attempt(() => this.pragmaOperator(token, expander)) : token;
      if (kept) this.append(tokens, kept);
      if (token.kind === 'end') return tokens;
    }
  }

  private get file(): OpenFile {
    return this.files[this.files.length - 1];
  }

  private append(tokens: Token[], token: Token): void {
    if (tokens.push(token) + this.definitionTokens > LIMITS.tokens) {
      fatal(token, `the translation unit is larger than the limit of ${LIMITS.tokens} tokens`);
    }
  }

  private open(header: Header, text: string, includedAt?: Token): void {
    const origin = { file: header.path, text, lineShift: 0, system: header.system, includedAt };
    this.files.push({ header, lexer: new Lexer(origin, this.dialect.strict), conditionals: [], outermostItems: 0 });
  }

  private nextInFiles(): Token {
    for (;;) {
      const { file } = this;
      const token = file.lexer.next();
      if (token.kind === 'end') {
        this.finish(file);
        if (this.files.length === 1) return token;
        this.files.pop();
        continue;
      }
      if (file.conditionals.length === 0) file.outermostItems++;
      if (!file.lexer.startedLine || !isHash(token)) return token;
      const pragma = this.reporter.attempt(() => this.directive());
      if (pragma) return pragma;
    }
  }

  private finish({ conditionals, header, guard, outermostItems }: OpenFile): void {
    for (const { opening } of conditionals.splice(0)) this.reporter.error(opening, `unterminated #${opening.image}`);
    if (guard && outermostItems === 1 && !this.guards.has(header.identity)) this.guards.set(header.identity, guard);
  }

  private restOfLine(): Token[] {
    const { lexer } = this.file;
    const line: Token[] = [];
    for (let token = lexer.nextOnLine(); token; token = lexer.nextOnLine()) this.append(line, token);
    return line;
  }

  private expand(line: readonly Token[], at: Token): Token[] {
    return Expander.over(this.table, line, at).rest();
  }

  /** Gives the token of a pragma that is for the later phases. */
  private directive(): Token | undefined {
    const name = this.file.lexer.nextOnLine();
    if (!name) return undefined;
    if (name.image === 'pragma') return this.pragma(name, this.restOfLine());
    if (/^(?:include|include_next|import)$/.test(name.image)) this.include(name);
    else if (/^if(?:n?def)?$/.test(name.image)) this.openConditional(name);
    else if (isAlternative(name)) this.leaveGroup(name);
    else this.simpleDirective(name, this.restOfLine());
    return undefined;
  }

  private simpleDirective(name: Token, line: Token[]): void {
    if (name.kind === 'number') this.setLine(name, [name, ...line]);
    else if (name.image === 'define') this.define(name, line);
    else if (name.image === 'undef') this.table.macros.delete(macroName(name, line[0]).image);
    else if (name.image === 'line') this.setLine(name, this.expand(line, name));
    else if (name.image === 'error') fail(name, `#error ${spell(line)}`);
    else if (name.image === 'warning') this.reporter.warning(name, `#warning ${spell(line)}`);
    else if (name.image !== 'ident' && name.image !== 'sccs')
      fail(name, `invalid preprocessing directive #${name.image}`);
  }

  private define(directive: Token, line: readonly Token[]): void {
    const macro = readDefinition(directive, line);
    const old = this.table.macros.get(macro.name.image);
    if (old?.kind === 'defined' && !sameDefinition(old, macro)) {
      this.reporter.warning(macro.name, `macro '${macro.name.image}' is redefined`, old.name);
    }
    this.definitionTokens += line.length;
    this.table.macros.set(macro.name.image, macro);
  }

  private setLine(directive: Token, [number, name]: readonly Token[]): void {
    if (!/^\d{1,10}$/.test(number?.image ?? '')) fail(number ?? directive, '#line needs a line number');
    if (name && name.kind !== 'string') fail(name, '#line needs a file name in quotes');
    const { lexer } = this.file;
    const file = name ? unquote(name.image) : lexer.origin.file;
    lexer.origin = { ...lexer.origin, file, lineShift: Number(number.image) - lexer.currentLine - 1 };
  }

  private include(directive: Token): void {
    const written = this.file.lexer.headerName();
    const line = this.restOfLine();
    const name = headerNameOf(written ? [written] : this.expand(line, directive), directive);
    const at = written ?? line[0];
    const header = this.finder.find(name, this.file.header, directive.image === 'include_next');
    if (!header) fatal(at, `cannot find the file '${name.name}' to include`);
    const guard = this.guards.get(header.identity);
    if (guard === true || (guard && this.table.macros.has(guard))) return;
    if (directive.image === 'import') this.guards.set(header.identity, true);
    if (this.files.length > LIMITS.includeDepth) {
      fatal(at, `#include is nested deeper than the limit of ${LIMITS.includeDepth}`);
    }

    this.open(header, this.finder.read(header, at), at);
  }

  private pragmaOperator(operator: Token, expander: Expander): Token | undefined {
    const operand = expander.next().image === '(' ? expander.next() : undefined;
    if (operand?.kind !== 'string' || expander.next().image !== ')') {
      fail(operator, '_Pragma takes one string in parentheses');
    }
    return this.pragma(operator, tokenize(unquote(operand.image)));
  }

  private pragma(at: Token, line: readonly Token[]): Token | undefined {
    const verb = line[0]?.image;
    if (verb === 'once') this.guards.set(this.file.header.identity, true);
    else if (verb === 'push_macro' || verb === 'pop_macro') {
      if (line[2]?.kind !== 'string') fail(at, `#pragma ${verb} needs a macro name in quotes and parentheses`);
      this.saveOrRestore(unquote(line[2].image), verb === 'push_macro');
    } else return replaceToken(at, 'pragma', spell(line));
    return undefined;
  }

  private saveOrRestore(name: string, save: boolean): void {
    const stack = this.pushedMacros.get(name) ?? [];
    this.pushedMacros.set(name, stack);
    if (save) stack.push(this.table.macros.get(name));
    else if (stack.length > 0) {
      const macro = stack.pop();
      if (macro) this.table.macros.set(name, macro);
      else this.table.macros.delete(name);
    }
  }

  /** A condition with an error in it counts as false. */
  private holds(directive: Token, line: readonly Token[]): boolean {
    const test = (): boolean => {
      if (directive.image.endsWith('def')) {
        return isDefined(this.table, macroName(directive, line[0]).image) !== directive.image.endsWith('ndef');
      }
      const expanded = expandCondition(this.table, line, directive, {
        ...this.features,
        hasHeader: (name, next) => this.finder.find(name, this.file.header, next) !== undefined,
      });
      return evaluateCondition(expanded, directive);
    };
    return this.reporter.attempt(test) ?? false;
  }

  private openConditional(opening: Token): void {
    const line = this.restOfLine();
    const taken = this.holds(opening, line);
    if (this.file.conditionals.length === 0 && opening.image === 'ifndef') this.file.guard = line[0]?.image;
    this.file.conditionals.push({ opening, taken, hasElse: false });
    if (!taken) this.leaveGroup(this.skipGroup());
  }

  /** Handles an `#elif`, `#else` or `#endif`, and skips on until text is to be read again. */
  private leaveGroup(first: Token | undefined): void {
    const { conditionals } = this.file;
    for (let directive = first; directive; directive = this.skipGroup()) {
      const line = this.restOfLine();
      const conditional = conditionals.at(-1) ?? fail(directive, `#${directive.image} without #if`);
      if (directive.image === 'endif') {
        conditionals.pop();
        return;
      }
      if (conditionals.length === 1) this.file.guard = undefined;
      if (conditional.hasElse) this.reporter.error(directive, `#${directive.image} after #else`);
      conditional.hasElse ||= directive.image === 'else';
      if (!conditional.taken && (directive.image === 'else' || this.holds(directive, line))) {
        conditional.taken = true;
        return;
      }
    }
  }

  /** Gives the name of the directive that ends the group, or undefined at the end of the file. */
  private skipGroup(): Token | undefined {
    const { lexer } = this.file;
    let depth = 0;
    for (let token = lexer.next(); token.kind !== 'end'; token = lexer.next()) {
      const name = lexer.startedLine && isHash(token) ? lexer.nextOnLine() : undefined;
      if (!name) continue;
      if (depth === 0 && isAlternative(name)) return name;
      if (/^if(?:n?def)?$/.test(name.image)) depth++;
      else if (name.image === 'endif') depth--;
      else if (name.image === 'include') lexer.headerName();
    }
    return undefined;
  }
}

function isAlternative(directive: Token): boolean {
  return /^(?:elif(?:n?def)?|else|endif)$/.test(directive.image);
}
