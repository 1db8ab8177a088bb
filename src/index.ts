/** The library. Nothing here prints or exits; the commands are thin layers over it. */
export type { Findings } from './driver/compilation.js';
export { type CompileResult, compile, type OutputKind } from './driver/compile.js';
export { explainLoops } from './driver/explain.js';
export { loadMachine, shippedMachines } from './driver/machines.js';
export type { CompileOptions, Input } from './driver/options.js';
export { type SimulateOptions, type SimulateResult, type Statistics, simulate } from './driver/simulate.js';
export type { Machine } from './machine/machine.js';
export type { LoopReport } from './schedule/loop-report.js';
export { type Diagnostic, formatDiagnostic, InputError, type SourcePosition } from './support/diagnostics.js';
export type { SourceText } from './support/source-text.js';
export type { Fault } from './system/process.js';
