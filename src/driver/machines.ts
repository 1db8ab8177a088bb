/** Finds a machine by its name or its file, loads it and checks it against its target. */
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { errorAt, type Place, type Settings } from '../machine/format.js';
import { checkAgainstTarget, loadDescription } from '../machine/load.js';
import type { Machine } from '../machine/machine.js';
import { type Diagnostic, InputError, inputError } from '../support/diagnostics.js';
import { unknownNameMessage } from '../support/nearest-name.js';
import { packageFile } from '../support/package-files.js';
import { readSourceText, type SourceText } from '../support/source-text.js';
import { type Prepared, prepared } from './cache.js';
import { MACHINE_REQUIREMENTS } from './machine-requirements.js';

const EXTENSION = '.mdes';

export function shippedMachines(): string[] {
  return readdirSync(packageFile('mdes'))
    .filter((file) => file.endsWith(EXTENSION))
    .map((file) => file.slice(0, -EXTENSION.length))
    .sort();
}

/** A shipped name wins over a file of the same name, which `./NAME` reaches. */
function locate(nameOrFile: string, folder?: string): string {
  const shipped = shippedMachines();
  if (shipped.includes(nameOrFile)) return packageFile('mdes', nameOrFile + EXTENSION);
  const file = folder === undefined || isAbsolute(nameOrFile) ? nameOrFile : join(folder, nameOrFile);
  if (existsSync(file) || file === '-') return file;
  if (existsSync(file + EXTENSION)) return file + EXTENSION;
  if (/[./\\]/.test(nameOrFile)) return file;
  throw inputError(unknownNameMessage('machine', nameOrFile, shipped));
}

/** Reads each file once, so that two paths to one file show up as a cycle. */
function parentOpener(first: SourceText): (name: string, place: Place) => SourceText {
  const identity = (file: string): string => (existsSync(file) && statSync(file).isFile() ? realpathSync(file) : file);
  const opened = new Map([[identity(first.file), first]]);
  return (name, place) => {
    try {
      const file = locate(name, dirname(place.source.file));
      if (file === '-' || (existsSync(file) && !statSync(file).isFile())) throw inputError(`'${name}' is not a file`);
      const source = opened.get(identity(file)) ?? readSourceText(file);
      opened.set(identity(file), source);
      return source;
    } catch (error) {
      throw error instanceof InputError ? errorAt(place, error.diagnostics[0].message) : error;
    }
  };
}

/** Throws an `InputError`. A file that the text extends is looked for beside `source.file`. */
export function loadMachineText(source: SourceText, settings: Settings = {}): Machine {
  return checkAgainstTarget(loadDescription(source, { settings, open: parentOpener(source) }), MACHINE_REQUIREMENTS);
}

/** Building the parser takes longer than a small compilation, so a shipped machine is kept as it was loaded. */
export function preparedMachine(name: string): Prepared {
  const source = readSourceText(locate(name));
  const load = (): string => serialize(loadMachineText(source)).toString('base64');
  return prepared([process.versions.v8, source.text], load);
}

/** Throws an `InputError`. */
export function loadMachine(nameOrFile: string, settings: Settings = {}): Machine {
  return shippedMachines().includes(nameOrFile) && Object.keys(settings).length === 0
    ? deserialize(Buffer.from(preparedMachine(nameOrFile).text(), 'base64'))
    : loadMachineText(readSourceText(locate(nameOrFile)), settings);
}

/** Loads them all, and throws one `InputError` with the problems of every bad one. */
export function checkMachines(namesOrFiles: readonly string[], settings: Settings = {}): Machine[] {
  const problems: Diagnostic[] = [];
  const machines = namesOrFiles.flatMap((nameOrFile) => {
    try {
      return [loadMachine(nameOrFile, settings)];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(...error.diagnostics);
      return [];
    }
  });
  if (problems.length > 0) throw new InputError(problems);
  return machines;
}
