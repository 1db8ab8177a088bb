/**
 * The profile file. Each run appends one section, and the reader adds them up:
 *
 *     epicc-profile 1
 *     function FILE NAME CHECKSUM CALLS COUNT...
 *     end
 */
import { basename } from 'node:path';
import { type InputError, inputError } from '../../support/diagnostics.js';
import { getOrMake } from '../../support/memo.js';
import { encodeText, type SourceText } from '../../support/source-text.js';

/** libc/src/profile/profile.c writes the same. */
const MAGIC = 'epicc-profile';
const VERSION = '1';

export interface FunctionCounts {
  /** As `profileWord` gives it. */
  readonly file: string;
  readonly checksum: string;
  readonly counts: readonly number[];
}

/** By function name, as `profileWord` gives it. */
export type Profile = ReadonlyMap<string, readonly FunctionCounts[]>;

/** A name as one word of ASCII. */
export function profileWord(name: string): string {
  return Buffer.from(encodeText(name))
    .toString('latin1')
    .replace(/[^!-$&-~]/g, (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** Without its folder, so that a profile survives a move of the sources. */
export function fileWord(file: string): string {
  return profileWord(basename(file)) || '-';
}

/** Throws an `InputError`. */
export function parseProfile({ file, text }: SourceText): Profile {
  const profile = new Map<string, FunctionCounts[]>();
  let [line, isOpen, sections] = [0, false, 0];
  const damaged = (problem: string): InputError =>
    inputError(`${problem}; write the profile again with --profile-generate`, { file, line, column: 1 });
  for (const [index, content] of text.split('\n').entries()) {
    const [keyword, ...words] = content.trim().split(/\s+/);
    if (keyword === '') continue;
    line = index + 1;
    if (!isOpen) {
      if (keyword !== MAGIC) throw damaged(`this is not a profile: '${MAGIC} ${VERSION}' was expected`);
      if (words.join(' ') !== VERSION) throw damaged(`the profile's version is '${words.join(' ')}', not ${VERSION}`);
      isOpen = true;
      sections++;
    } else if (keyword === 'function') {
      const [unit, name, checksum, ...counts] = words;
      if (counts.length === 0) throw damaged('a function needs a file, a name, a checksum and counts');
      const bad = counts.find((count) => !/^\d{1,20}$/.test(count));
      if (bad !== undefined) throw damaged(`'${bad.slice(0, 40)}' is not a count`);
      getOrMake(profile, name, () => []).push({ file: unit, checksum, counts: counts.map(Number) });
    } else if (keyword === 'end' && words.length === 0) isOpen = false;
    else throw damaged("'function' or 'end' was expected");
  }
  if (isOpen) throw damaged("the profile is cut short: 'end' is missing");
  if (sections === 0) throw inputError(`the profile '${file}' is empty; run a program built with --profile-generate`);
  return profile;
}
