/** The reports' options, on the built command, whose bundle must carry the pages' script and Graphviz. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { expect, test } from 'vitest';
import { packageFile } from '../../src/support/package-files.js';
import { GRAPH, RESOURCES } from '../schedule/modulo/sample-graph.js';
import { inTemporaryFolder } from '../support/host-program.js';
import { FILTER } from './loops.js';

const EPICC = packageFile('dist', 'epicc.cjs');
const FILES = {
  'a.c': FILTER,
  'endless.c': 'volatile int x;\nint main(void) { for (;;) x++; }',
  'g.graphml': GRAPH,
  'r.xml': RESOURCES,
  table: 'x . x\n. x .\n',
};

function inFolder(work) {
  inTemporaryFolder((cwd) => {
    for (const [name, content] of Object.entries(FILES)) writeFileSync(join(cwd, name), content);
    const shell = (line) => execaSync('sh', ['-c', `node "$0" ${line}`, EPICC], { cwd, reject: false });
    work(shell, (name) => readFileSync(join(cwd, name), 'utf8'));
  });
}

test.each([
  ['loops --kernel a.c', /Kernel of a\.c:3, in filter, II 4\n +cycle /],
  ['schedule g.graphml --resources r.xml --json', /"ii": 4/],
  ['pipeline table', /Forbidden latencies +2\n/],
])('%s --html writes a page and still prints', (line, printed) => {
  inFolder((epicc, read) => {
    expect(epicc(`${line} --html p.html`)).toMatchObject({ exitCode: 0, stdout: expect.stringMatching(printed) });
    expect(read('p.html')).toMatch(/<g class="node [\s\S]*<script>/);
  });
});

test.each([
  ['loops --html a.c endless.c', 'a.c', 2, /names the page to write/],
  ['pipeline table --html ./table', 'table', 1, /the page '\.\/table' is also an input/],
])('%s loses no input', (line, file, exitCode, message) => {
  inFolder((epicc, read) => {
    expect(epicc(line)).toMatchObject({ exitCode, stderr: expect.stringMatching(message) });
    expect(read(file)).toBe(FILES[file]);
  });
});

test('a trace ends with its reader, and a run that is cut short has a profile', () => {
  inFolder((epicc) => {
    expect(epicc('run --trace endless.c 2>&1 | head -1').stdout).toBe('_start:');
    const { exitCode, stderr } = epicc('run --profile --trace-function mian --max-cycles 9000 endless.c');
    expect(exitCode).toBe(124);
    expect(stderr).toContain("no function 'mian' ran");
    expect(stderr).toMatch(/endless\.c:2 +main +1 /);
  });
});
