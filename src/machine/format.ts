/** What a description language provides to load into the Machine model. */
import { type Diagnostic, InputError } from '../support/diagnostics.js';
import { lineOf, type SourceText } from '../support/source-text.js';
import type { Machine } from './machine.js';

/** Values for a description's parameters, as `--set` gives them. */
export type Settings = Readonly<Record<string, number | string>>;

export interface Place {
  readonly source: SourceText;
  readonly line: number;
  readonly column: number;
}

export interface LoadContext {
  readonly settings: Settings;
  /** Reads the description that a file names at `place`. One file always gets the same `file` name. */
  open(name: string, place: Place): SourceText;
}

/** A machine, and the places that later checks point at. */
export interface LoadedMachine {
  readonly machine: Machine;
  readonly headerPlace: Place;
  readonly targetPlace: Place;
  readonly operationPlaces: ReadonlyMap<string, Place>;
}

export interface DescriptionFormat {
  recognises(text: string): boolean;
  /** Throws an `InputError`. */
  load(source: SourceText, context: LoadContext): LoadedMachine;
}

/** Sizes beyond these are mistakes, and would exhaust time or memory further on. */
export const LIMITS = {
  characters: 4_000_000,
  nesting: 64,
  resources: 1024,
  units: 1024,
  registers: 4096,
  registerBits: 1024,
  cycles: 1024,
  usagesPerTable: 4096,
  alternatives: 1024,
  usagesPerMachine: 1_000_000,
  bundlesPerCycle: 16,
  /** Clusters or lanes. */
  copies: 16,
} as const;

export function diagnosticAt({ source, line, column }: Place, message: string): Diagnostic {
  const position = { file: source.file, line, column };
  return { severity: 'error', message, position, sourceLine: lineOf(source.text, line) };
}

export function errorAt(place: Place, message: string): InputError {
  return new InputError([diagnosticAt(place, message)]);
}
