/** A modulo schedule as the reports draw it, whether it came from a compiled loop or from a graph's file. */
import type { Listing } from '../driver/listing.js';
import type { ScheduledGraph } from '../driver/schedule-graph.js';
import type { PipelinedLoop } from '../schedule/loop-report.js';
import { stageCount } from '../schedule/modulo/measures.js';
import type { ModuloBounds, ModuloProblem, ModuloSchedule } from '../schedule/modulo-problem.js';
import type { SourcePosition } from '../support/diagnostics.js';

export interface OperationView {
  /** Short enough for a cell. */
  readonly name: string;
  readonly text: string;
  readonly position?: SourcePosition;
}

export interface KernelView {
  readonly problem: ModuloProblem;
  readonly schedule: ModuloSchedule;
  readonly bounds: ModuloBounds;
  readonly stages: number;
  readonly operations: readonly OperationView[];
  /** The register file of each value, where values have files. */
  readonly valueFiles?: ReadonlyMap<number, string>;
}

export function stageOf({ schedule: { ii, times } }: KernelView, operation: number): number {
  return Math.floor(times[operation] / ii);
}

/** Without the marks that group instructions into cycles. */
function bareInstruction(line: string): string {
  return line
    .replace(/^\s*\|\||;;\s*$/g, '')
    .replace(/\s+/g, ' ')
    .trim();
}

export function loopKernelView({ working: { installed } }: PipelinedLoop, listing: Listing | undefined): KernelView {
  const operations = installed.problem.ops.map(({ opcode, position }, index) => {
    const text = bareInstruction(listing?.textOf.get(installed.instances[index][0]) ?? opcode);
    return {
      name: text.replace(/^(\[c\d+\] )?(\(\w+\) )?/, '').replace(/[ @].*|\.[sd]p[tn][kt].*/, ''),
      text,
      position,
    };
  });
  return { ...installed, stages: stageCount(installed.schedule), operations };
}

export function graphKernelView({ problem, schedule, bounds }: ScheduledGraph): KernelView {
  const operations = problem.operations.map(({ name }) => ({ name, text: name }));
  return { problem, schedule, bounds, stages: stageCount(schedule), operations };
}
