/** Finds the pipeline that a user names, analyses it, and describes the machine that its delays make. */
import { existsSync } from 'node:fs';
import { analysePipeline, type PipelineAnalysis, type PipelineOptions } from '../hazards/pipeline/analysis.js';
import { readGrid } from '../hazards/pipeline/grid.js';
import { pipelineOfOperations } from '../hazards/pipeline/pipeline.js';
import { withDelayedOperation, withNewPipeline } from '../hazards/pipeline/retimed-machine.js';
import type { Machine } from '../machine/machine.js';
import { printMachine } from '../machine/native/print.js';
import { readSourceText } from '../support/source-text.js';

export interface PipelineRequest extends PipelineOptions {
  readonly machine?: Machine;
  /** For a grid: the machine's operation that is to run on it. */
  readonly operation?: string;
}

export interface PipelineStudy extends PipelineAnalysis {
  /** The machine with the delays, in the native format, where there is a machine and an operation for them. */
  readonly description?: string;
}

/** `table` is a grid's file or, with a machine, its operations separated by commas. Throws an `InputError`. */
export function studyPipeline(table: string, { machine, operation, ...options }: PipelineRequest): PipelineStudy {
  const names = table.split(',').map((name) => name.trim());
  const isFile = operation !== undefined || table === '-' || (existsSync(table) && !machine?.operations.has(table));
  if (machine && !isFile) {
    const analysis = analysePipeline(pipelineOfOperations(machine, names), options);
    return { ...analysis, description: analysis.delays && printMachine(withDelayedOperation(machine, names[0])) };
  }
  const analysis = analysePipeline(readGrid(readSourceText(table)), options);
  if (!analysis.delays || !machine || operation === undefined) return analysis;
  const { stages, functions } = analysis.delays.pipeline;
  return {
    ...analysis,
    description: printMachine(withNewPipeline(machine, operation, stages.length, functions[0].table)),
  };
}
