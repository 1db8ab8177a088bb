/** A whole program as one C file, which prints a checksum for each kernel at each trip count. */
import { type Program, TRIP_COUNTS } from './model.js';
import { renderKernel } from './render-kernel.js';
import { PRELUDE } from './runtime.js';

function renderMain(names: readonly string[]): string {
  const runs = names.map((name) => `  run_all("${name}", run_${name});`);
  return `OPAQUE void run_all(const char *name, uint32_t (*run)(int)) {
  static const int trips[] = {${TRIP_COUNTS.join(', ')}};
  state = 2463534242u;
  for (int t = 0; t < ${TRIP_COUNTS.length}; t++) printf("%s, %d trips: %08x\\n", name, trips[t], (unsigned)run(trips[t]));
}

int main(void) {
${runs.join('\n')}
  return 0;
}`;
}

export function renderProgram({ kernels, contract }: Program): string {
  const names = kernels.map((_, number) => `kernel${number}`);
  const rendered = kernels.map((kernel, number) => renderKernel(names[number], kernel, contract));
  const parts = [
    ...(contract ? [] : ['/* Compile with -ffp-contract=off. */']),
    PRELUDE,
    ...new Set(rendered.flatMap(({ helpers }) => helpers)),
    ...rendered.map(({ text }) => text),
    renderMain(names),
  ];
  return `${parts.join('\n\n')}\n`;
}
