/**
 * Inlines calls bottom-up over the call graph, so that a callee is measured after its own inlining and clean-up.
 * Calls in loops come first, because one call keeps a loop from being pipelined.
 */
import { agreesWithCallee, buildCallGraph, type CallGraph } from '../analysis/call-graph.js';
import { terminatorOf } from '../analysis/cfg.js';
import type { Block, Func, Module, Op } from '../lcode/ir.js';
import { hasOpcode } from './edit.js';
import { removeUnreachableBlocks } from './edit-cfg.js';
import { estimateWeights } from './estimate-branches.js';
import { inlineCall } from './inline-call.js';
import type { PassContext } from './pass.js';

/** Sizes are in operations. By optimisation level: the largest callee for an ordinary call, and for one in a loop. */
const SIZE_LIMITS = [
  { ordinary: 0, hot: 0 },
  { ordinary: 0, hot: 0 },
  { ordinary: 16, hot: 80 },
  { ordinary: 30, hot: 160 },
] as const;
/** What a call costs in code, apart from its arguments. */
const CALL_SIZE = 5;
const MAX_CALLER_SIZE = 4000;
const MAX_FRAME_BYTES = 1024;
/** The module may grow by this share of its size, or by `MIN_GROWTH` if that is more. */
const GROWTH = 0.6;
const MIN_GROWTH = 600;
/** A chain of functions with one call each adds no code, but is copied again at every link. */
const MAX_COPIES = 5;
const HOT_WEIGHT = 3;
const COLD_WEIGHT = 0.02;
/** With a profile, a call is hot if it runs this share as often as the module's busiest block, and may be larger. */
const HOT_SHARE = 0.01;
const HOT_COUNT = 16;
const PROFILED_SIZE_FACTOR = 3;

interface Site {
  readonly caller: Func;
  readonly call: Op;
  readonly block: Block;
  readonly callee: Func;
}

interface Summary {
  readonly size: number;
  readonly frameBytes: number;
  readonly canBeInlined: boolean;
  readonly allocates: boolean;
}

function summarise(func: Func): Summary {
  const sizeOf = ({ opcode, srcs, cases }: Op): number => {
    if (opcode === 'call') return srcs.length + 1;
    return opcode === 'phi' || opcode === 'jump' || opcode === 'mov' || opcode === 'restrict'
      ? 0
      : 1 + (cases?.length ?? 0);
  };
  return {
    size: func.blocks.reduce((sum, { ops }) => ops.reduce((part, op) => part + sizeOf(op), sum), 0),
    frameBytes: func.slots.reduce((sum, { size }) => sum + size, 0),
    canBeInlined:
      !func.attributes.has('noinline') && !func.attributes.has('calls_setjmp') && !hasOpcode(func, 'vastart'),
    allocates: hasOpcode(func, 'alloca'),
  };
}

/** Holds only finished functions, so no call within a recursive group finds its callee here. */
type Summaries = Map<Func, Summary>;

function sitesIn(caller: Func, graph: CallGraph, summaries: Summaries): Site[] {
  return caller.blocks.flatMap((block) =>
    block.ops.flatMap((call) => {
      const callee = graph.calleeOf(call);
      return callee && summaries.get(callee)?.canBeInlined && agreesWithCallee(call, callee)
        ? { caller, call, block, callee }
        : [];
    }),
  );
}

function inlineSites(caller: Func, sites: readonly Site[], { layout }: PassContext): void {
  const callees = new Map(sites.map(({ call, callee }) => [call, callee]));
  for (const block of new Set(sites.map((site) => site.block))) {
    // Backwards, so that each operation moves to a new block only once.
    for (let index = block.ops.length - 1; index >= 0; index--) {
      const callee = callees.get(block.ops[index]);
      if (callee) inlineCall(caller, block, index, callee, layout.pointer);
    }
  }
  removeUnreachableBlocks(caller);
}

function busiestCount({ functions }: Module): number {
  let most = 0;
  for (const func of functions.filter(({ calls }) => calls)) {
    estimateWeights(func);
    for (const { weight } of func.blocks) most = Math.max(most, weight * (func.calls ?? 0));
  }
  return most;
}

class CostModel {
  private budget: number;
  private work: number;
  private readonly hotCount: number;
  /** The calls that each function has, counting those that inlining has copied. */
  private readonly callCounts: Map<Func, number>;

  constructor(
    module: Module,
    private readonly context: PassContext,
    private readonly graph: CallGraph,
    private readonly summaries: Summaries,
  ) {
    const size = module.functions.reduce((sum, func) => sum + summarise(func).size, 0);
    this.budget = Math.max(MIN_GROWTH, GROWTH * size);
    this.work = MAX_CALLER_SIZE + MAX_COPIES * size;
    this.hotCount = Math.max(HOT_COUNT, HOT_SHARE * busiestCount(module));
    this.callCounts = new Map(Array.from(graph.callsTo, ([func, calls]) => [func, calls.length]));
  }

  private heatOf({ caller, block }: Site): 'cold' | 'ordinary' | 'hot' {
    if (caller.calls === undefined)
      return block.weight < COLD_WEIGHT ? 'cold' : block.weight < HOT_WEIGHT ? 'ordinary' : 'hot';
    const count = caller.calls * block.weight;
    return count < 0.5 ? 'cold' : count < this.hotCount ? 'ordinary' : 'hot';
  }

  private sizeLimit(site: Site): number {
    const { caller, call, block, callee } = site;
    const heat = this.heatOf(site);
    if (heat === 'cold' || terminatorOf(block).opcode === 'unreachable') return 0;
    const { ordinary, hot } = SIZE_LIMITS[this.context.options.level];
    const knownArguments = call.srcs.slice(1).filter(({ kind }) => kind !== 'reg').length;
    const limit =
      heat === 'hot'
        ? hot * (caller.calls ? PROFILED_SIZE_FACTOR : 1)
        : ordinary * (callee.attributes.has('inline') ? 4 : 1);
    return limit * (1 + Math.min(knownArguments, 2) / 4);
  }

  /** The operations that inlining adds to the module, or nothing where the call should stay. */
  private growth(site: Site, callerSize: number, isRecursive: boolean): number | undefined {
    const { callee, call } = site;
    const { size, frameBytes, allocates } = this.summaries.get(callee) ?? summarise(callee);
    const growth = size - CALL_SIZE - call.srcs.length;
    if (callee.attributes.has('always_inline')) return 0;
    if (allocates || frameBytes > (isRecursive ? MAX_FRAME_BYTES / 8 : MAX_FRAME_BYTES)) return undefined;
    if (growth <= 0) return 0;
    if (callerSize + size > MAX_CALLER_SIZE || size > this.work) return undefined;
    if (this.graph.isPrivate(callee) && this.callCounts.get(callee) === 1 && this.heatOf(site) !== 'cold') return 0;
    return size <= this.sizeLimit(site) && growth <= this.budget ? growth : undefined;
  }

  choose(caller: Func, sites: readonly Site[], isRecursive: boolean): Site[] {
    const sizeOf = ({ callee }: Site): number => this.summaries.get(callee)?.size ?? 0;
    let callerSize = summarise(caller).size;
    estimateWeights(caller);
    return sites
      .toSorted((a, b) => b.block.weight * sizeOf(a) - a.block.weight * sizeOf(b))
      .filter((site) => {
        const growth = this.growth(site, callerSize, isRecursive);
        if (growth === undefined) return false;
        this.budget -= growth;
        this.work -= sizeOf(site);
        callerSize += sizeOf(site);
        this.recount(site.callee);
        return true;
      });
  }

  private recount(inlined: Func): void {
    const add = (func: Func | undefined, change: number): unknown =>
      func && this.callCounts.set(func, (this.callCounts.get(func) ?? 0) + change);
    add(inlined, -1);
    if (this.graph.isPrivate(inlined) && this.callCounts.get(inlined) === 0) return;
    for (const { ops } of inlined.blocks) for (const op of ops) add(this.graph.calleeOf(op), 1);
  }
}

/** A second round finds the calls through pointers that the first made direct. */
const ROUNDS = 2;

export function inlineCalls(module: Module, context: PassContext, cleanUp: (func: Func) => void): void {
  const graph = buildCallGraph(module);
  const summaries: Summaries = new Map();
  const model = new CostModel(module, context, graph, summaries);
  for (const group of graph.groups) {
    for (const caller of group.filter(({ attributes }) => !attributes.has('calls_setjmp'))) {
      const isRecursive =
        group.length > 1 || caller.blocks.some(({ ops }) => ops.some((op) => graph.calleeOf(op) === caller));
      for (let round = 0; round < ROUNDS; round++) {
        const sites = sitesIn(caller, graph, summaries);
        const chosen = sites.length > 0 ? model.choose(caller, sites, isRecursive) : [];
        if (chosen.length === 0) break;
        inlineSites(caller, chosen, context);
        cleanUp(caller);
      }
    }
    for (const func of group) summaries.set(func, summarise(func));
  }
}

export function inlineRequiredCalls(module: Module, context: PassContext): void {
  const isRequired = ({ attributes }: Func): boolean => attributes.has('always_inline');
  if (!module.functions.some(isRequired)) return;
  const graph = buildCallGraph(module);
  const summaries: Summaries = new Map();
  for (const group of graph.groups) {
    for (const caller of group) inlineSites(caller, sitesIn(caller, graph, summaries), context);
    for (const func of group.filter(isRequired)) summaries.set(func, summarise(func));
  }
}
