/** `--profile-generate` and `--profile-use`. */
import { closeSync, openSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import type { Module } from '../lcode/ir.js';
import { applyProfile } from '../opt/profile/apply.js';
import { parseProfile } from '../opt/profile/format.js';
import { instrumentModule, isInstrumented } from '../opt/profile/instrument.js';
import { removeUnusedSymbols } from '../opt/whole-module.js';
import { type Diagnostic, inputError } from '../support/diagnostics.js';
import { describeFileError, readSourceText, type SourceText } from '../support/source-text.js';

export const DEFAULT_PROFILE = 'epicc.profile';

export interface ProfileOptions {
  /** The program counts its calls and branches, and at exit appends the counts to this file. */
  readonly profileGenerate?: string;
  /** A profile's path, or its text, to optimise by. */
  readonly profileUse?: string | SourceText;
}

/** For a module that no pass has changed. Gives warnings; throws an `InputError` where the profile is damaged. */
export function addProfileFeedback(module: Module, { profileGenerate, profileUse }: ProfileOptions): Diagnostic[] {
  if (profileGenerate === undefined && profileUse === undefined) return [];
  // Headers bring many functions that nothing calls.
  removeUnusedSymbols(module);
  const source = typeof profileUse === 'string' ? readSourceText(profileUse) : profileUse;
  const warnings = source ? applyProfile(module, parseProfile(source), source.file) : [];
  if (profileGenerate !== undefined && !isInstrumented(module)) instrumentModule(module, profileGenerate);
  return warnings;
}

/** What a simulated program must reach outside its working folder: its profile, which is created for that. */
export function profileOutside(workingFolder: string, { profileGenerate }: ProfileOptions): string[] {
  const path = profileGenerate && resolve(workingFolder, profileGenerate);
  if (!path || path.startsWith(resolve(workingFolder) + sep)) return [];
  try {
    closeSync(openSync(path, 'a'));
  } catch (error) {
    throw inputError(`cannot write '${profileGenerate}': ${describeFileError(error)}`);
  }
  return [path];
}
