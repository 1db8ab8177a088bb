/** Builds what `--timing full` needs from the `cache` and `timing` statements, and prints it back. */
import { errorAt, LIMITS } from '../format.js';
import { ACCESS_KINDS, type Cache, DYNAMIC_TIMINGS, type Dynamics, type Machine } from '../machine.js';
import type { Declarations } from './declarations.js';
import { oneOf } from './name-lists.js';
import type { Parameters } from './parameters.js';
import type { StatementOf } from './syntax.js';

const MAX_CACHE_BYTES = 1 << 28;
const MAX_LINE_BYTES = 4096;
const MAX_WAYS = 256;
const MAX_PREDICTOR_ENTRIES = 1 << 16;

function buildCache({ name, ...given }: StatementOf<'cache'>, parameters: Parameters): Cache {
  const bytes = parameters.within(given.bytes, 'the size of a cache', 1, MAX_CACHE_BYTES);
  const lineBytes = parameters.within(given.lineBytes, 'the size of a line', 16, MAX_LINE_BYTES);
  const ways = parameters.within(given.ways, 'the number of ways', 1, MAX_WAYS);
  if (lineBytes & (lineBytes - 1)) throw errorAt(given.lineBytes.place, 'the size of a line must be a power of two');
  if (bytes % (lineBytes * ways) !== 0) {
    throw errorAt(given.bytes.place, `the size must be a multiple of ${ways} ways of ${lineBytes} bytes`);
  }
  const serves = given.serves.map((kind) => oneOf('kind of access', kind, ACCESS_KINDS));
  const latency = parameters.within(given.latency, 'the latency', 0, LIMITS.cycles);
  return { name: name.text, serves, bytes, lineBytes, ways, latency };
}

export function buildDynamics({ cache, timing }: Declarations, parameters: Parameters): Dynamics | undefined {
  if (cache.size + timing.size === 0) return undefined;
  const timings = [...timing.values()].map(({ name, value }) => {
    const known = oneOf('timing', name, DYNAMIC_TIMINGS);
    return [
      known,
      parameters.within(value, known, 0, known === 'predictor_entries' ? MAX_PREDICTOR_ENTRIES : LIMITS.cycles),
    ];
  });
  return {
    caches: [...cache.values()].map((level) => buildCache(level, parameters)),
    timings: Object.fromEntries(timings),
  };
}

export function dynamicStatements({ dynamics }: Machine): string[] {
  const caches = (dynamics?.caches ?? []).map(
    ({ name, serves, bytes, lineBytes, ways, latency }) =>
      `cache ${name} for ${serves.join(', ')} size ${bytes} line ${lineBytes} ways ${ways} latency ${latency}`,
  );
  return [...caches, ...Object.entries(dynamics?.timings ?? {}).map(([name, value]) => `timing ${name} = ${value}`)];
}
