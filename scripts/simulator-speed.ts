/** Prints the simulator's rate on long integer and floating-point programs, beside Ski's time where it is installed. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { buildExecutable } from '../src/driver/binutils.js';
import { beginCompilation, newFindings } from '../src/driver/compilation.js';
import type { SourceText } from '../src/index.js';
import { longPrograms, measure } from './compare/long-runs.js';

function secondsOnSki(assembly: SourceText): number | undefined {
  if (execaSync('sh', ['-c', 'command -v bski'], { reject: false }).failed) return undefined;
  const folder = mkdtempSync(join(tmpdir(), 'epicc-speed-'));
  try {
    writeFileSync(join(folder, 'program'), buildExecutable(beginCompilation({}, newFindings()), [assembly], {}), {
      mode: 0o755,
    });
    return Number(
      execaSync('bash', ['-c', 'TIMEFORMAT=%U; time bski -noconsole program 2>/dev/null'], { cwd: folder }).stderr,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const rows = longPrograms().map(([name, assembly]) => {
  const [ideal, full, ski] = [measure(assembly, 'ideal'), measure(assembly, 'full'), secondsOnSki(assembly)];
  const figures = {
    'million instructions': Math.round(ideal.instructions / 1e6),
    'million a CPU second': Math.round(ideal.instructions / 1e6 / ideal.seconds),
    "time / Ski's": ski === undefined ? 'no bski' : Number((ideal.seconds / ski).toFixed(2)),
    'full / ideal': Number((full.seconds / ideal.seconds).toFixed(2)),
  };
  return [name, figures];
});
console.table(Object.fromEntries(rows));
