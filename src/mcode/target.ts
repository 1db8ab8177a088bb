/** A target is one record: what its instructions mean. A Machine says when they can issue. */
import type { DataLayout } from '../lcode/data-layout.js';
import type { Machine } from '../machine/machine.js';
import type { TargetTraits } from '../opt/pass.js';
import type { AssemblyObject, SimulationResult, Simulator } from '../sim/simulator.js';
import type { RunOptions } from '../system/process.js';
import type { CodeGenerator } from './code-generator.js';

/** GNU binutils for a target, which `-c` and linking call. */
export interface Binutils {
  /** Before `as`, `ld` and `nm`. */
  readonly prefix: string;
  readonly debianPackage: string;
  readonly assemblerFlags: readonly string[];
}

export type ImageFormat = 'raw' | 'hex';

export interface ImageFile {
  readonly file: string;
  readonly format: ImageFormat;
  readonly content: Uint8Array;
}

/** For a target whose executables are the contents of its memory. Each throws an `InputError` at bad input. */
export interface ImageSupport<Assembled extends AssemblyObject = AssemblyObject> {
  link(objects: readonly Assembled[], format: ImageFormat, hasStack: boolean): Uint8Array;
  disassemble(image: ImageFile): string;
  run(image: ImageFile, machine: Machine, options: RunOptions): SimulationResult;
}

export interface Target {
  readonly name: string;
  layout(machine: Machine): DataLayout;
  /** Predefined for C programs. */
  macros(machine: Machine): Record<string, string>;
  traits(machine: Machine): TargetTraits;
  codeGenerator(machine: Machine): CodeGenerator;
  readonly simulator: Simulator;
  /** For each symbol that the target's own part of the C library defines, `_start` among them, its C or assembly file. */
  runtime(machine: Machine): ReadonlyMap<string, string>;
  readonly binutils?: Binutils;
  readonly images?: ImageSupport;
}
