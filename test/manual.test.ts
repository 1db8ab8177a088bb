/** Runs the command examples of the README and docs/, in order, with small files under the names that they use. */
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { packageFile } from '../src/support/package-files.js';
import { HMDES2, VLIWINFO } from './machine/foreign-samples.js';
import { GRAPH, RESOURCES } from './schedule/modulo/sample-graph.js';
import { AXPY, folderWith, SUM } from './study/support.js';

const read = (...parts) => readFileSync(packageFile(...parts), 'utf8');
const PAGES = ['README.md', ...readdirSync(packageFile('docs')).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
);

/** The Slurm example has a test of its own, and one with a bracket or a name in capitals is a synopsis. */
function examplesIn(page) {
  const code = page.replace(/^```[^\n]*\n(.*?)^```/gms, (_, block) => block.replace(/^/gm, '    '));
  return [...code.matchAll(/^ {4}(?:\$ |npm install && npx )?(epicc .*?)(?: +#.*)?$/gm)]
    .map(([, command]) => command.replace(/ \[--.*/, ''))
    .filter((command) => !/slurm|\b(FILE|NAME)\b/.test(command));
}

/** "Save this as `x`", followed by a block. */
function filesIn(page) {
  return [...page.matchAll(/(?:Save this as|Edit) `([\w.-]+)`.*?^```\w+\n(.*?)^```/gms)].map(([, name, text]) => [
    name,
    text,
  ]);
}

/** A study keeps its machines and options, on one small program and the first value of each parameter. */
function shortened(text) {
  const { benchmarks, vary = {}, ...study } = parse(text);
  const first = Object.entries(vary).map(([name, values]) => [name, values.slice(0, 1)]);
  return stringify({ ...study, programs: ['../program.c'], vary: Object.fromEntries(first) });
}

const STUDIES = readdirSync(packageFile('studies')).filter((name) => name.endsWith('.yaml'));
const FILES = {
  ...Object.fromEntries(['program.c', 'prog.c', 'loop.c', 'fir.c', 'kernels/axpy.c'].map((name) => [name, AXPY])),
  ...Object.fromEntries(STUDIES.map((name) => [`studies/${name}`, shortened(read('studies', name))])),
  'fft.c': SUM,
  'my.mdes': /```mdes\n(.*?)```/s.exec(read('docs', 'machine-descriptions.md'))[1],
  'wide.hmdes2': HMDES2,
  'machine.vliwinfo': VLIWINFO,
  'graph1.graphml': GRAPH,
  'graph1_RM.xml': RESOURCES,
  'table.txt': 'x . x . x .\n. x . . . x\n. . . x . .\n',
  'gcc-output.s': '.text\n.global main\n.proc main\nmain:\nmov r8 = 0\nbr.ret.sptk.many b0\n.endp main\n',
  'blink.s': read('targets', 'fvliw', 'runtime', 'tables.s'),
};

const pages = PAGES.map((name) => [name, read(name)]).filter(([, page]) => examplesIn(page).length > 0);

test('the pages have examples', () => {
  expect(pages.flatMap(([, page]) => examplesIn(page)).length).toBeGreaterThan(40);
});

test.each(pages)('the commands of %s succeed', async (_, page) => {
  const folder = folderWith(FILES);
  for (const shipped of ['benchmarks', 'studies/machines'])
    cpSync(packageFile(shipped), folder.path(shipped), { recursive: true });
  for (const command of examplesIn(page)) {
    for (const [name, text] of filesIn(page)) folder.write(name, text);
    const script = `epicc() { node "$EPICC" "$@"; }; ${command}`;
    const env = { EPICC: packageFile('dist', 'epicc.cjs') };
    const { exitCode, stderr } = await execa('bash', ['-c', script], { cwd: folder.path('.'), env, reject: false });
    expect(exitCode, `${command}\n${stderr.slice(0, 1000)}`).toBe(0);
  }
});

test('every link between the pages leads somewhere', () => {
  const anchorsOf = (page) =>
    [...page.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap((name) =>
    [...read(name).matchAll(/\]\((?!http)([\w./-]*)(?:#([\w-]+))?\)/g)]
      .filter(([, file, anchor]) => {
        const target = file === '' ? name : join(name, '..', file);
        return !existsSync(packageFile(target)) || (anchor !== undefined && !anchorsOf(read(target)).includes(anchor));
      })
      .map(([link]) => `${name}: ${link}`),
  );
  expect(broken).toEqual([]);
});
