/**
 * Each file in cases/ names its passes in a comment, and what must hold afterwards: `exit:` is the program's status,
 * before and after; `has:` and `lacks:` are patterns for the printed result.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { printModule } from '../../src/lcode/printer.js';
import { contextFor, parse, passNamed, run, runPass } from './harness.js';

const folder = new URL('cases/', import.meta.url);

test.each(readdirSync(folder))('%s', (name) => {
  const text = readFileSync(new URL(name, folder), 'utf8');
  const directives = (key: string) => [...text.matchAll(new RegExp(`^; ${key}: (.*)$`, 'gm'))].map((match) => match[1]);
  const module = parse(text);
  for (const pass of directives('passes')[0].split(' ')) runPass(passNamed(pass), module, contextFor(module));
  const printed = printModule(module);
  expect.hasAssertions();
  for (const pattern of directives('has')) expect(printed).toMatch(new RegExp(pattern, 'm'));
  for (const pattern of directives('lacks')) expect(printed).not.toMatch(new RegExp(pattern, 'm'));
  for (const status of directives('exit'))
    expect([run(parse(text)).exitCode, run(module).exitCode]).toEqual([+status, +status]);
});
