/** The loops that the reports are tested on. */
import { explainLoops } from '../../src/driver/explain.js';

/** Line 4 is a recurrence through one multiply-add, which takes 4 cycles on itanium2. */
export const FILTER = `void filter(int n, double *restrict y, const double *restrict x, double decay) {
  double state = 0;
  for (int i = 0; i < n; i++) {
    state = decay * state + x[i];
    y[i] = state;
  }
}
void clear(int n, int m, int **rows) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < m; j++) rows[i][j] = j;
}
`;

const step = (k) => `double t${k} = x[20*i+${k}] * w[20*i+${k}] + ${k > 0 ? `x[20*i+${k - 1}]` : 'sum'};
y[20*i+${k}] = t${k} * t${k} - (t${k >> 1} + w[20*i+${k}]) * t${k};`;

export const LARGE = `void large(int n, double *restrict y, const double *restrict x, const double *restrict w) {
double sum = 0;
for (int i = 0; i < n; i++) {
${Array.from({ length: 20 }, (_, k) => step(k)).join('\n')}
sum = sum * t5 + t0;
} }`;

export function explained(text, options = {}, file = 'loops.c') {
  const result = explainLoops([{ file, text }], options);
  if (!result.machine) throw new Error(result.diagnostics[0].message);
  return result;
}
