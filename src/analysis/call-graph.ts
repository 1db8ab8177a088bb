/** Which functions of a module call which, and whose address is taken. */
import type { Func, Module, Op, PassedType } from '../lcode/ir.js';
import { stronglyConnectedComponents } from './components.js';

export interface CallGraph {
  /** The function that an operation calls by name, if this module has its final definition. */
  calleeOf(op: Op): Func | undefined;
  readonly callsTo: ReadonlyMap<Func, readonly Op[]>;
  /** Whether the module's direct calls are the only way to reach a function. */
  isPrivate(func: Func): boolean;
  /** Groups of mutually recursive functions, callees first. */
  readonly groups: readonly Func[][];
}

export function buildCallGraph(module: Module): CallGraph {
  const functions = new Map(
    module.functions.filter(({ linkage }) => linkage !== 'weak').map((func) => [func.name, func]),
  );
  const calleeOf = ({ opcode, srcs: [callee] }: Op): Func | undefined =>
    opcode === 'call' && callee.kind === 'symbol' && callee.offset === 0n ? functions.get(callee.name) : undefined;
  const callsTo = new Map(module.functions.map((func): [Func, Op[]] => [func, []]));
  const callees = new Map(module.functions.map((func): [Func, Func[]] => [func, []]));
  const taken = new Set(module.data.flatMap(({ relocations }) => relocations.map(({ target }) => target.name)));
  for (const func of module.functions) {
    for (const op of func.blocks.flatMap(({ ops }) => ops)) {
      const callee = calleeOf(op);
      if (callee) {
        callsTo.get(callee)?.push(op);
        callees.get(func)?.push(callee);
      }
      for (const source of callee ? op.srcs.slice(1) : op.srcs) if (source.kind === 'symbol') taken.add(source.name);
    }
  }
  return {
    calleeOf,
    callsTo,
    isPrivate: ({ name, linkage, attributes }) => linkage === 'local' && !taken.has(name) && !attributes.has('used'),
    groups: stronglyConnectedComponents(module.functions, (func) => callees.get(func) ?? []),
  };
}

function sameType(a: PassedType | undefined, b: PassedType | undefined): boolean {
  return typeof a === 'object' && typeof b === 'object'
    ? a.size === b.size && a.homogeneous === b.homogeneous
    : a === b;
}

/** C without prototypes can call a function with other types than it has. An ignored scalar result does no harm. */
export function agreesWithCallee({ signature, dests }: Op, callee: Func): boolean {
  const { params, result, namedParams } = callee.signature;
  if (!signature || (namedParams === undefined && signature.params.length !== params.length)) return false;
  const isIgnored = dests.length === 0 && typeof result !== 'object' && typeof signature.result !== 'object';
  return (
    params.every((type, index) => sameType(type, signature.params[index])) &&
    (isIgnored || sameType(result, signature.result))
  );
}
