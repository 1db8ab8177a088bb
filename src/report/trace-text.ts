/** Lists what a run issues, a line for each cycle, as it runs. */
import { printable } from '../support/diagnostics.js';
import type { Issue } from '../system/process.js';

const CYCLE_WIDTH = 8;

export class TraceWriter {
  private cycle: Issue[] = [];
  private function = '';

  constructor(private readonly write: (text: string) => void) {}

  readonly add = (issue: Issue): void => {
    if (issue.cycle !== this.cycle[0]?.cycle) this.flush();
    this.cycle.push(issue);
  };

  /** Writes the cycle that is still open. */
  flush(): void {
    const issues = this.cycle.splice(0);
    if (issues.length === 0) return;
    const [{ cycle, stalls, function: name }] = issues;
    const causes = Object.entries(stalls).map(([cause, cycles]) => `${cycles} on ${cause}`);
    const texts = issues.map(
      ({ instruction, guard, executes }) =>
        `${guard ? '' : '~'}${instruction}${executes === undefined ? '' : ` [at ${executes}]`}`,
    );
    const lines = [
      ...(name === this.function ? [] : [`${name}:`]),
      ...(causes.length > 0 ? [`${' '.repeat(CYCLE_WIDTH)}  -- stalled ${causes.join(', ')}`] : []),
      `${String(cycle).padStart(CYCLE_WIDTH)}  ${texts.join(' | ')}`,
    ];
    this.function = name;
    this.write(`${lines.map(printable).join('\n')}\n`);
  }
}
