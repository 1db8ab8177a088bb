/** Finds and reads the files that `#include` names. */
import { statSync } from 'node:fs';
import { dirname, isAbsolute, normalize, sep } from 'node:path';
import { InputError } from '../../support/diagnostics.js';
import { readSourceText } from '../../support/source-text.js';
import { LIMITS } from '../limits.js';
import type { FrontendOptions } from '../options.js';
import { fail, fatal } from '../report.js';
import { spell, type Token } from './token.js';

export interface HeaderName {
  readonly name: string;
  readonly quoted: boolean;
}

export interface Header {
  readonly path: string;
  /** The same for every path to one file. */
  readonly identity: string;
  /** Where in the search path it was found; -1 for a file found elsewhere. */
  readonly folderIndex: number;
  readonly system: boolean;
}

export function headerNameOf(tokens: readonly Token[], at: Token): HeaderName {
  const text = tokens[0]?.kind === 'string' ? tokens[0].image : spell(tokens);
  if (!/^(?:".+"|<.+>)$/.test(text)) fail(tokens[0] ?? at, `'${at.image}' expects "FILE" or <FILE>`);
  return { name: text.slice(1, -1), quoted: text[0] === '"' };
}

function identify(path: string): string | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false, bigint: true });
    return stats && !stats.isDirectory() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** A `..` stays, because the folder before it may be a symbolic link. */
function within(folder: string, name: string): string {
  if (isAbsolute(name) || folder === '.' || folder === '') return name;
  const path = folder.endsWith(sep) ? folder + name : folder + sep + name;
  return path.includes('..') ? path : normalize(path);
}

export class HeaderFinder {
  /** The text of every file read, by path. */
  readonly texts = new Map<string, string>();
  private readonly folders: readonly string[];
  private reads = 0;
  private characters = 0;

  constructor(private readonly options: FrontendOptions) {
    this.folders = [...options.includeFolders, ...options.systemFolders];
  }

  /** `next` is for `#include_next`, which goes on from the folder of the including file. */
  find({ name, quoted }: HeaderName, from: Header, next = false): Header | undefined {
    if ((quoted && !next) || isAbsolute(name)) {
      const path = within(dirname(from.path), name);
      const identity = identify(path);
      if (identity) return { path, identity, folderIndex: -1, system: from.system };
    }
    for (let folderIndex = next ? from.folderIndex + 1 : 0; folderIndex < this.folders.length; folderIndex++) {
      const path = within(this.folders[folderIndex], name);
      const identity = identify(path);
      if (identity) return { path, identity, folderIndex, system: folderIndex >= this.options.includeFolders.length };
    }
    return undefined;
  }

  read({ path }: Header, at: Token): string {
    const text = this.textOf(path, at);
    this.characters += text.length;
    if (++this.reads > LIMITS.includes) fatal(at, `more files are included than the limit of ${LIMITS.includes}`);
    if (this.characters > LIMITS.includedCharacters) {
      fatal(at, `more text is included than the limit of ${LIMITS.includedCharacters >> 20} MB`);
    }
    return text;
  }

  private textOf(path: string, at: Token): string {
    try {
      const text = this.texts.get(path) ?? readSourceText(path === '-' ? `.${sep}-` : path).text;
      this.texts.set(path, text);
      return text;
    } catch (error) {
      if (error instanceof InputError) fatal(at, error.diagnostics[0].message);
      throw error;
    }
  }
}

/** The header record of a text that was not found by searching. */
export function givenFile(path: string): Header {
  return { path, identity: identify(path) ?? path, folderIndex: -1, system: false };
}
