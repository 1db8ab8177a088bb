/** Sources that grow with a count, each with the count that the limits in docs/c-dialect.md speak of. */
const times = (count: number, make: (index: number) => string, separator = '\n'): string =>
  Array.from({ length: count }, (_, index) => make(index)).join(separator);

const VARIABLES = 20;

/** Arithmetic, memory, conditions, calls and loops, in about the shares that generated code has them. */
function statement(index: number): string {
  const [a, b, c] = [7, 11, 13].map((step) => `v${(index * step + Math.floor(index / step)) % VARIABLES}`);
  const kind = (index * 37) % 100;
  if (kind < 60) return `${a} = ${b} + (${c} ^ ${index});`;
  if (kind < 70) return `m[${index % 64}] = ${a};`;
  if (kind < 80) return `${a} += m[${b} & 63];`;
  if (kind < 97) return `if (${a} > ${b}) ${c} -= ${index};`;
  return kind < 99 ? `${a} = h(${b});` : `for (int i = 0; i < n; i++) m[i] += ${a};`;
}

export const LARGE_SOURCES: readonly { name: string; count: number; text(count: number): string }[] = [
  {
    name: 'functions with a loop',
    count: 1000,
    text: (count) =>
      times(count, (i) => `void f${i}(int n, double *a, double *b) { while (n--) a[n] += b[n] * ${i}; }`),
  },
  {
    name: 'lines in a function',
    count: 20_000,
    text: (count) => `unsigned m[64], h(unsigned);
      unsigned f(int n) {
        unsigned ${times(VARIABLES, (i) => `v${i} = h(${i})`, ', ')};
        ${times(count, statement)}
        return ${times(VARIABLES, (i) => `v${i}`, ' ^ ')};
      }`,
  },
  {
    name: 'arms of an else-if chain',
    count: 5000,
    text: (count) => `int g; void f(int x) { ${times(count, (i) => `if (x == ${3 * i}) g += ${i};`, '\nelse ')} }`,
  },
  {
    name: 'terms of an expression',
    count: 10_000,
    text: (count) =>
      `int a[100]; int f(int x) { return ${times(count, (i) => `(a[${i % 100}] ^ (x + ${i}))`, ' +\n')}; }`,
  },
  {
    name: 'elements of an initialiser',
    count: 100_000,
    text: (count) => `int f(int i) { int a[] = {${times(count, (i) => `${(7 * i) % 1000}`, ',\n')}}; return a[i]; }`,
  },
];
