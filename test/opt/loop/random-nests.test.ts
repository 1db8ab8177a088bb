/**
 * Random affine nests over matrices, against the host. They reach interchange, unroll-and-jam, range splitting, lanes
 * and paired loads. A longer or different run: EPICC_RUNS=200 EPICC_SEED=7.
 */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packageFile } from '../../../src/support/package-files.js';
import { hostOutput } from '../../generator/host.js';
import { run } from '../../support/engines.js';

const RUNS = Number(process.env.EPICC_RUNS ?? 3);
const SEED = Number(process.env.EPICC_SEED ?? 1);
const PRINTF = packageFile('test', 'vliw', 'small-printf.c');
const CONFIGURATIONS = [{ level: 2 }, { level: 3 }, { level: 3, machine: 'epic', settings: { LANES: 4 } }];
/** Counters run from 2 to at most 41, and subscripts stay within 2 of them. */
const SIZE = 48;

const shift = fc.constantFrom(0, 0, 0, 0, 1, -1, 2, -2);
const axes = fc.constantFrom('ij', 'ij', 'ij', 'ji', 'ji', 'ik', 'kj', 'jk', 'ki');
const element = (arrays) =>
  fc
    .tuple(fc.constantFrom(...arrays), axes, shift, shift)
    .map(([array, [row, column], down, across]) => `${array}[${row} + ${down}][${column} + ${across}]`);
const read = element(['a', 'b', 'b', 'c', 'c']);
const value = fc.oneof(
  read,
  fc.tuple(read, fc.constantFrom('+', '-'), read).map((parts) => parts.join(' ')),
  fc.tuple(read, read, read).map(([x, y, z]) => `${x} / 4 + ${y} / 2 - ${z} / 8`),
  fc.tuple(read, read).map(([x, y]) => `(${x} < ${y} ? ${x} : ${y})`),
  fc.tuple(element(['b']), element(['c'])).map(([x, y]) => `(${x} / 8) * (${y} > 20)`),
);
const statement = fc.oneof(
  fc.tuple(element(['a']), value).map(([target, source]) => `${target} = (${source}) / 2;`),
  fc.tuple(element(['a']), value).map(([target, source]) => `${target} = ${target} / 2 + (${source}) / 4;`),
  fc
    .tuple(read, element(['a']), value)
    .map(([test, target, source]) => `if (${test} > 9) ${target} = (${source}) / 2;`),
  value.map((source) => `sum += (${source}) > 12;`),
);
const loop = (counter, bounds) =>
  fc
    .constantFrom(...bounds)
    .chain((end) =>
      fc.constantFrom(
        ...new Array(3).fill(`for (int ${counter} = 2; ${counter} < ${end}; ${counter}++)`),
        `for (int ${counter} = ${end} - 1; ${counter} >= 2; ${counter}--)`,
      ),
    );
const nest = fc.record({
  type: fc.constantFrom('double', 'double', 'float', 'unsigned', 'short', 'unsigned char'),
  isGlobal: fc.boolean(),
  outer: loop('i', ['n', 'm', '42', '41']),
  inner: loop('j', ['n', 'm', '42', '39', 'i']),
  body: fc.array(statement, { minLength: 1, maxLength: 2 }),
});

/** A nest with parameters is also called with its arrays overlapping. */
function render({ type, isGlobal, outer, inner, body }, index) {
  const [a, b, c] = ['a', 'b', 'c'].map((name) => `${name}${index}`);
  const parameters = isGlobal ? '' : ['a', 'b', 'c'].map((name) => `, ${type} ${name}[][${SIZE}]`).join('');
  const statements = body.join(' ').replace(/\b[abc](?=\[)/g, (name) => (isGlobal ? name + index : name));
  const arrays = isGlobal ? '' : `, ${a}, t % 4 == 3 ? ${a} + t % 3 : ${b}, ${c}`;
  return `
    ${type} ${[a, b, c].map((name) => `${name}[${SIZE}][${SIZE}]`).join(', ')};
    __attribute__((noipa)) int nest${index}(int n, int m, int k${parameters}) {
      int sum = 0;
      ${outer} ${inner} { ${statements} }
      return sum;
    }
    void try${index}(void) {
      for (int t = 0; t < 8; t++) {
        EACH ${a}[x][y] = (x * 7 + y * 3 + t) & 31, ${b}[x][y] = (x * y + t) & 31, ${c}[x][y] = (x ^ y * 5) & 31;
        unsigned hash = nest${index}(sizes[t], sizes[(t + 3) % 8], 2 + t * 5${arrays});
        EACH hash = hash * 31 + (int)(${a}[x][y] * (${type})(${/double|float/.test(type) ? 4096 : 1}));
        printf("${index} %d %u\\n", t, hash);
      }
    }`;
}

const program = (nests) => `
  int printf(const char *, ...);
  #define EACH for (volatile int x = 0; x < ${SIZE}; x++) for (int y = 0; y < ${SIZE}; y++)
  const int sizes[] = { 42, 2, 41, 40, 3, 19, 7, 35 };
  ${nests.map(render).join('\n')}
  int main(void) { ${nests.map((_, index) => `try${index}();`).join(' ')} return 0; }`;

const programs = fc.sample(fc.array(nest, { minLength: 6, maxLength: 6 }).map(program), { seed: SEED, numRuns: RUNS });

test.each([...programs.entries()])('random nests %i print what the host prints', (_, text) => {
  const expected = hostOutput(text);
  for (const configuration of CONFIGURATIONS) {
    const { stdout } = run([{ file: 'nests.c', text }, PRINTF], { ...configuration, contract: false, builtins: false });
    expect(stdout, `${JSON.stringify(configuration)}\n${text}`).toBe(expected);
  }
});
