/** Random structs and unions must be laid out, initialised and accessed as the host's gcc does it. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { simulate } from '../../src/index.js';
import { inTemporaryFolder, runOnHost } from '../support/host-program.js';

const BITS = {
  _Bool: 1,
  char: 8,
  'unsigned char': 8,
  short: 16,
  int: 32,
  unsigned: 32,
  'long long': 64,
  'unsigned long': 64,
};

const field = fc.record({
  type: fc.constantFrom(...Object.keys(BITS)),
  kind: fc.constantFrom('plain', 'bits', 'bits', 'bits', 'unnamed', 'zero'),
  width: fc.nat(63),
  attribute: fc.constantFrom('', '', '', '', '', 'packed', 'aligned(2)', 'aligned(16)'),
});
const record = fc.record({
  keyword: fc.constantFrom('struct', 'struct', 'struct', 'union'),
  attribute: fc.constantFrom('', '', 'packed', 'aligned(8)'),
  pack: fc.constantFrom('', '', '', '1', '2', '4', '8'),
  fields: fc.array(field, { minLength: 1, maxLength: 7 }),
});

function render({ keyword, attribute, pack, fields }, index: number) {
  const members = fields.map(({ type, kind, width, attribute: own }, position) => {
    const name = kind === 'plain' || kind === 'bits' ? `m${position}` : '';
    const bits = kind === 'plain' ? '' : `: ${kind === 'zero' ? 0 : 1 + (width % BITS[type])}`;
    return { name, text: `${type} ${name} ${bits} __attribute__((${own}));` };
  });
  const names = members.map(({ name }) => name).filter(Boolean);
  const object = `v${index}`;
  const values = names.slice(0, keyword === 'union' ? 1 : undefined).map((_, n) => `0x9e3779b97f4a7c15 * ${n + 1}`);
  const dump = `dump(&${object}, sizeof ${object}, _Alignof(${object}));`;
  const updates = names.map((name) => `${object}.${name} ^= -7; printf("%llx ", (long long)${object}.${name});`);
  return `#pragma pack(${pack})
    ${keyword} __attribute__((${attribute})) { ${members.map(({ text }) => text).join(' ')} } ${object} = { ${values} };
    void f${index}(void) { ${dump} ${updates.join(' ')} ${dump} putchar('\\n'); }\n`;
}

it('agrees with gcc on random records', { timeout: 600_000 }, () => {
  const records = fc.sample(fc.noBias(record), { seed: 1, numRuns: Number(process.env.RECORDS ?? 150) }).map(render);
  const text = `#include <stdio.h>
    void dump(void *p, int size, int align) { printf("%d/%d:", size, align); while (size--) printf("%02x", *(unsigned char *)p++); }
    ${records.join('')} int main(void) { ${records.map((_, index) => `f${index}();`).join('')} }`;
  const expected = inTemporaryFolder((folder) => {
    writeFileSync(join(folder, 'records.c'), text);
    return runOnHost(join(folder, 'records.c'), '').stdout.split('\n');
  });
  const { stdout, diagnostics } = simulate({ files: [{ file: 'records.c', text }], level: 0, interpret: true });
  expect(diagnostics).toEqual([]);
  const actual = stdout.split('\n');
  for (const [index, source] of records.entries()) expect(actual[index], source).toBe(expected[index]);
});
