/** What `epicc bench` found, as JUnit XML: a suite for each machine, and a case for each program. */
import xmlbuilder from 'xmlbuilder';
import { type BenchCase, type BenchResult, hasRegressed } from '../study/bench.js';
import { printable } from '../support/diagnostics.js';
import { caseDetails } from './bench-text.js';

export function benchJunit({ cases, updated }: BenchResult): string {
  const fails = (item: BenchCase): boolean => !updated && hasRegressed(item);
  const counts = (items: readonly BenchCase[]): Record<string, number> => ({
    tests: items.length,
    failures: items.filter(fails).length,
    errors: items.filter(({ kind }) => kind === 'failed').length,
  });
  const root = xmlbuilder.create('testsuites', { encoding: 'UTF-8', invalidCharReplacement: '\ufffd' });
  root.attribute({ name: 'epicc bench', ...counts(cases) });
  for (const machine of new Set(cases.map((item) => item.machine))) {
    const own = cases.filter((item) => item.machine === machine);
    const suite = root.element('testsuite', { name: printable(machine), ...counts(own) });
    for (const item of own) {
      const element = suite.element('testcase', { classname: printable(machine), name: printable(item.program) });
      const details = caseDetails(item).map(printable);
      if (item.kind === 'failed') element.element('error', { message: details[0] }, details.join('\n'));
      else if (fails(item)) element.element('failure', { message: 'worse than the baseline' }, details.join('\n'));
      else if (item.kind === 'new' && !updated) element.element('skipped', { message: 'not in the baseline' });
      else if (details.length > 0) element.element('system-out', {}, details.join('\n'));
    }
  }
  return `${root.end({ pretty: true })}\n`;
}
