/** Matches the loops of the source with what became of them. */
import { computeDominators } from '../analysis/dominators.js';
import { findLoops, type Loop } from '../analysis/loops.js';
import type { Func, Module } from '../lcode/ir.js';
import type { LoopReport, UnpipelinedLoop } from '../schedule/loop-report.js';
import { type PipelineOutcome, SPARE_COPY } from '../schedule/pipeliner.js';
import type { SourcePosition } from '../support/diagnostics.js';

function unpipelined(func: Func, { file, line, column }: SourcePosition, reason: string): UnpipelinedLoop {
  return {
    function: func.name,
    file,
    line,
    column,
    pipelined: false,
    reason,
    candidate: false,
    unroll: 1,
    remarks: [],
  };
}

/** Before the passes: the report for each loop, should nothing be left of it. */
export function sourceLoops(module: Module): UnpipelinedLoop[] {
  const isOwn = (func: Func): boolean => func.position === undefined || func.position.file === module.file;
  const isLoopHeader = (func: Func): ((id: number) => boolean) => {
    const headers = new Set(findLoops(computeDominators(func)).loops.map(({ header }) => header.id));
    return (id) => headers.has(id);
  };
  return module.functions.filter(isOwn).flatMap((func) => {
    const marked = func.blocks.filter(({ loopPosition }) => loopPosition);
    const loops = marked.length > 0 ? isLoopHeader(func) : () => false;
    return marked.flatMap(({ id, loopPosition }) =>
      loopPosition && loops(id)
        ? [unpipelined(func, loopPosition, 'it was unrolled completely, or is not needed')]
        : [],
    );
  });
}

function obstacleOf({ children, blocks, header }: Loop): string | undefined {
  if (header.fallback) return SPARE_COPY;
  if (children.length > 0) return 'it contains another loop';
  const calls = [...blocks].some(({ ops }) => ops.some(({ opcode }) => opcode === 'call' || opcode === 'syscall'));
  return calls ? 'it calls a function' : undefined;
}

/** Before selection: the report for each loop, by its header's id, should the pipeliner not take it. */
export function compiledLoops(func: Func, file: string, whyNot: string): Map<number, UnpipelinedLoop> {
  const reports = new Map<number, UnpipelinedLoop>();
  for (const loop of findLoops(computeDominators(func)).loops) {
    const { id, loopPosition, ops, unroll = 1, remarks = [] } = loop.header;
    const position = loopPosition ??
      ops.find((op) => op.position)?.position ??
      func.position ?? { file, line: 1, column: 1 };
    const obstacle = obstacleOf(loop);
    reports.set(id, { ...unpipelined(func, position, obstacle ?? whyNot), candidate: !obstacle, unroll, remarks });
  }
  return reports;
}

export function withOutcome(report: UnpipelinedLoop, outcome: PipelineOutcome | undefined): LoopReport {
  if (!outcome?.pipelined) return { ...report, ...outcome };
  const { reason: _reason, candidate: _candidate, ...place } = report;
  return { ...place, ...outcome, remarks: [...place.remarks, ...outcome.remarks] };
}

/** In the order of the source; of a loop's copies, the pipelined ones come first. */
export function mergeReports(source: readonly UnpipelinedLoop[], compiled: readonly LoopReport[]): LoopReport[] {
  const keyOf = ({ file, line, column }: LoopReport): string => `${line}:${column}:${file}`;
  const survivors = new Set(compiled.map(keyOf));
  return [...compiled, ...source.filter((report) => !survivors.has(keyOf(report)))].sort(
    (a, b) =>
      Number(a.file > b.file) - Number(a.file < b.file) ||
      a.line - b.line ||
      a.column - b.column ||
      a.remarks.filter(isSpare).length - b.remarks.filter(isSpare).length ||
      Number(b.pipelined) - Number(a.pipelined),
  );
}

function isSpare(remark: string): boolean {
  return /remainder|fallback/.test(remark);
}
