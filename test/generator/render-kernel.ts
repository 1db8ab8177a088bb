/** One kernel as C: its memory, the function that holds its loop, and a driver that runs it at one trip count. */
import { type Kernel, MOST_OUTER_TRIPS, MOST_TRIPS } from './model.js';
import { renderCondition } from './render-expression.js';
import { type LoopForm, loopForm } from './render-loop.js';
import { CALL_REACH, renderBlock } from './render-statement.js';
import { arrayHelpers, hashOf, loopHelpers } from './runtime.js';
import { indent, newUsage, type PlacedStream, placeStreams, type Scope, streamSource, useScalar } from './scope.js';

export interface RenderedKernel {
  /** Definitions that kernels may share. */
  readonly helpers: readonly string[];
  /** Defines `uint32_t run_NAME(int n)`. */
  readonly text: string;
}

const ascending = <T extends number>(numbers: Iterable<T>): T[] => [...numbers].sort((a, b) => a - b);

/** The body is rendered before the rest, which declares only what it used. */
function renderNest(scope: Scope, form: LoopForm): string[] {
  const { loop, body, nested } = scope.kernel;
  const trip = [
    ...(scope.swaps ? [`  { ${scope.streams[0].type} *held = q0; q0 = q1; q1 = held; }`] : []),
    ...(loop.kind === 'stored-bound' ? [`  if (${renderCondition(scope, loop.when)}) *lowered -= 1;`] : []),
    ...renderBlock(scope, body),
  ];
  const starts = [...scope.usage.walkers].map(
    ([number, { down }]) => `w${number} = ${streamSource(scope, number)} + ${down * MOST_TRIPS};`,
  );
  const inner = [...starts, form.open, ...trip, form.close];
  return nested ? ['for (int j = 0; j < m; j++) {', ...indent(inner), '}'] : inner;
}

function declarations(scope: Scope, form: LoopForm): string[] {
  const { kernel, streams, usage } = scope;
  return [
    'uint32_t result = 0;',
    `${form.counter} i = 0;`,
    ...(kernel.loop.kind === 'list' ? ['struct node *node;'] : []),
    ...(usage.accumulates ? ['int32_t total = 0;'] : []),
    ...(scope.swaps ? [`${streams[0].type} *q0 = ${streamSource(scope, 0)}, *q1 = ${streamSource(scope, 1)};`] : []),
    ...[...usage.walkers.keys()].map(
      (number) => `${streams[number].type} *w${number} = ${streamSource(scope, number)};`,
    ),
    ...ascending(usage.scalars).map((number) => {
      const { type, global } = kernel.scalars[number];
      return `${global ? '' : `${type} `}${useScalar(scope, number)} = n * ${2 * number + 1} - ${7 * number};`;
    }),
  ];
}

function liveOutValues(scope: Scope): string[] {
  const { kernel, usage } = scope;
  const scalars = ascending(usage.scalars).filter((number) => kernel.scalars[number].liveOut);
  // The counter goes with scalar 0, so that some loops leave it dead.
  return [
    ...(kernel.scalars[0].liveOut ? ['i'] : []),
    ...(usage.accumulates ? ['total'] : []),
    ...[...usage.walkers.keys()].map((number) => `w${number} - ${streamSource(scope, number)}`),
    ...scalars.map((number) => hashOf(kernel.scalars[number].type, useScalar(scope, number))),
  ];
}

function parametersOf(scope: Scope, form: LoopForm): LoopForm['parameters'] {
  const pointers = ascending(scope.usage.streams).flatMap((number) => {
    const { type, access, address } = scope.streams[number];
    const declaration = `${type} *${access === 'restrict' ? 'restrict ' : ''}p${number}`;
    return access === 'global' ? [] : [{ declaration, argument: address }];
  });
  const outer = { declaration: 'int m', argument: `n == 7 ? 0 : 1 + n % ${MOST_OUTER_TRIPS}` };
  return [
    { declaration: 'int n', argument: 'n' },
    ...(scope.kernel.nested ? [outer] : []),
    ...form.parameters,
    ...pointers,
  ];
}

function renderFunction(scope: Scope, form: LoopForm, nest: readonly string[]): string[] {
  const parameters = parametersOf(scope, form).map(({ declaration }) => declaration);
  const body = [
    ...declarations(scope, form),
    ...nest,
    ...(scope.usage.jumps ? ['result = 1;', 'left:'] : []),
    ...liveOutValues(scope).map((value) => `result = mix(result, ${value});`),
    'return result;',
  ];
  return [`OPAQUE uint32_t ${scope.name}(${parameters.join(', ')}) {`, ...indent(body), '}'];
}

function poolSize({ kernel, usage }: Scope): number {
  const walks = [...usage.walkers.values()].map(({ down, up }) => (down + up) * MOST_TRIPS);
  const greatestOffset = Math.max(...kernel.streams.map(({ offset }) => offset));
  return greatestOffset + usage.greatestSubscript + Math.max(0, ...walks) + CALL_REACH + 1;
}

function renderDriver(scope: Scope, form: LoopForm, pools: readonly PlacedStream['pool'][]): string[] {
  const size = poolSize(scope);
  const args = parametersOf(scope, form).map(({ argument }) => argument);
  const body = [
    ...pools.map(({ name, type }) => `fill_${type}(${name}, ${size});`),
    `uint32_t hash = ${scope.name}(${args.join(', ')});`,
    ...pools.map(({ name, type }) => `hash = hash_${type}(hash, ${name}, ${size});`),
    ...globalScalars(scope).map(({ name, type }) => `hash = mix(hash, ${hashOf(type, name)});`),
    'return hash;',
  ];
  return [`OPAQUE uint32_t run_${scope.name}(int n) {`, ...indent(body), '}'];
}

function globalScalars(scope: Scope): PlacedStream['pool'][] {
  return ascending(scope.usage.scalars)
    .filter((number) => scope.kernel.scalars[number].global)
    .map((number) => ({ name: useScalar(scope, number), type: scope.kernel.scalars[number].type }));
}

export function renderKernel(name: string, kernel: Kernel, contract: boolean): RenderedKernel {
  const form = loopForm(kernel.loop);
  const streams = placeStreams(name, kernel.streams);
  const swaps = kernel.swapsPointers && streams[0].type === streams[1].type;
  const usage = newUsage();
  if (swaps) usage.streams.add(0).add(1);
  const scope: Scope = {
    name,
    kernel,
    contract,
    streams,
    swaps,
    index: form.index,
    item: form.item,
    repeats: 0,
    usage,
  };
  const nest = renderNest(scope, form);
  const usedPools = ascending(usage.streams).map((number) => streams[number].pool);
  const pools = [...new Map(usedPools.map((pool) => [pool.name, pool])).values()];
  const lines = [
    ...pools.map((pool) => `${pool.type} ${pool.name}[${poolSize(scope)}];`),
    ...globalScalars(scope).map((scalar) => `${scalar.type} ${scalar.name};`),
    '',
    ...renderFunction(scope, form, nest),
    '',
    ...renderDriver(scope, form, pools),
  ];
  return {
    helpers: [...loopHelpers(kernel.loop), ...pools.map((pool) => arrayHelpers(pool.type)), ...usage.helpers],
    text: lines.join('\n').trimStart(),
  };
}
