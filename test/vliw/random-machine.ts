/**
 * Random descriptions for the generic target: width, latencies, hazards, register counts, features, clusters
 * and lanes.
 */
import fc from 'fast-check';

const CLASSES = `mul div load store fload float fmul fdiv fcompare convert compare shift branch check increment`.split(
  ' ',
);
const OPTIONAL_FEATURES = [
  'speculation',
  'data-speculation',
  'post-increment',
  'fused-multiply-add',
  'memory-operands',
];

const between = (min, max) => fc.integer({ min, max });
const sizes = (least) => fc.constantFrom(least, least + 2, 16, 24, 32, 64, 128);

/** A unit for one cycle, for several, or twice with a gap, as in a pipeline that loops back. */
const cycles = fc.constantFrom('', '', '', '', '@0..1', '@0..3', '@0,2', '@1', '@0,3,4');
const alternative = fc.record({ unit: between(0, 3), cycles, takes: fc.option(between(1, 6), { freq: 2 }) });

const operation = fc.record({
  latency: between(0, 7),
  alternatives: fc.array(alternative, { minLength: 1, maxLength: 2 }),
  bubbles: between(0, 2),
});

const shape = fc.record({
  width: between(1, 8),
  units: fc.array(between(1, 3), { minLength: 4, maxLength: 4 }),
  bits: fc.constantFrom(32, 64),
  int: sizes(10),
  // These two apply where the other choices allow them.
  isStarved: fc.constantFrom(false, false, false, false, false, true),
  buffer: fc.option(fc.tuple(fc.constantFrom(2, 8, 64), between(2, 12)), { freq: 2 }),
  float: fc.option(sizes(7), { freq: 8 }),
  predicate: fc.option(sizes(4), { freq: 8 }),
  control: fc.constantFrom([], ['predication'], ['predication', 'rotation'], ['predication', 'rotation']),
  pipeline: fc.constantFrom([], ['exposed-eq'], ['exposed-le']),
  features: fc.subarray(OPTIONAL_FEATURES),
  aluLatency: fc.constantFrom(1, 1, 1, 2),
  operations: fc.tuple(...CLASSES.map((name) => (name === 'load' ? operation : fc.option(operation, { freq: 3 })))),
  bypasses: fc.array(
    fc.tuple(fc.constantFrom('alu', 'load'), fc.constantFrom('alu', 'load', 'address'), between(0, 5)),
    { maxLength: 2 },
  ),
});

const timedClasses = (...names) =>
  fc.tuple(
    ...names.map((name) =>
      fc.option(
        operation.map((timing) => operationLine(name, timing)),
        { freq: 2, nil: [] },
      ),
    ),
  );

const clusters = fc
  .tuple(
    between(2, 4),
    fc.constantFrom('bus', 'crossbar'),
    fc.constantFrom('', '', ' restricted-loads'),
    timedClasses('send', 'receive'),
  )
  .map(([count, interconnect, loads, classes]) => [`clusters ${count} ${interconnect}${loads}`, ...classes.flat()]);

const lanes = fc
  .tuple(fc.constantFrom(2, 3, 4, 4, 8), timedClasses('pack', 'unpack'))
  .map(([count, classes]) => [`lanes ${count}`, ...classes.flat()]);

/** Taken in turn, so that the shortest run has each. */
const ORGANISATIONS = [fc.constant([]), clusters, lanes];

function operationLine(name, { latency, alternatives, bubbles }) {
  const tables = alternatives.map(
    ({ unit, cycles, takes }, nth) => `slot u${unit}${cycles}${nth > 0 && takes ? ` takes ${takes}` : ''}`,
  );
  return `operation ${name} latency ${latency} uses ${tables.join(' | ')}${name === 'branch' ? ` bubbles ${bubbles}` : ''}`;
}

function describe(machine, organisation) {
  const { bits, float, predicate } = machine;
  const file = (name, count, width) => `registers ${name} ${count} x ${width} rotating ${Math.floor(count / 2)}`;
  // The integer file also holds whatever has no file of its own.
  const alone = machine.isStarved ? 8 : machine.int;
  const int = float && predicate ? alone : machine.int + 32;
  const mayBuffer = machine.control.includes('rotation') && !organisation[0]?.startsWith('clusters');
  return [
    'machine random target vliw',
    `features ${[...machine.control, ...machine.pipeline, ...machine.features].join(', ') || 'none'}`,
    file('int', int, bits),
    ...(float ? [file('float', float, 64)] : []),
    ...(predicate ? [file('predicate', predicate, 1)] : []),
    `resource slot[${machine.width}], ${machine.units.map((count, unit) => `u${unit}[${count}]`).join(', ')}`,
    `operation alu latency ${machine.aluLatency} uses slot`,
    ...CLASSES.flatMap((name, index) =>
      machine.operations[index] ? operationLine(name, machine.operations[index]) : [],
    ),
    ...machine.bypasses.map(([from, to, latency]) => `bypass ${from} to ${to} latency ${latency}`),
    ...organisation,
    ...(mayBuffer && machine.buffer ? [`buffer ii ${machine.buffer[0]} stages ${machine.buffer[1]}`] : []),
    '',
  ].join('\n');
}

/** fast-check favours small and extreme values unless it is told not to. */
export function randomDescriptions(seed, count) {
  return fc
    .sample(fc.tuple(shape, ...ORGANISATIONS), { seed, numRuns: count, unbiased: true })
    .map(([machine, ...organisations], index) => describe(machine, organisations[index % organisations.length]));
}
