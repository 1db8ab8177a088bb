import { describe, expect, test } from 'vitest';
import { hasSki, runFiles, runOnSki, wordsOf } from './harness.js';
import { COMPUTING_FORMS, DUMPED, generator, programOf, randomCase } from './random-cases.js';

/** More rounds make a longer campaign. */
const ROUNDS = Number(process.env.EPICC_SKI_ROUNDS ?? 1);
const hex = (word) => BigInt.asUintN(64, BigInt(word)).toString(16);

function differences(cases) {
  const text = programOf(cases);
  const ours = runFiles([text]);
  expect(ours.fault).toBeUndefined();
  const [actual, expected] = [ours.output, runOnSki(text).output].map(wordsOf);
  expect(expected.length).toBe(cases.length * DUMPED.length);
  return cases.flatMap(({ text, inputs }, index) => {
    const at = (words, field) => hex(words[index * DUMPED.length + field]);
    const wrong = DUMPED.map((name, field) => [name, at(actual, field), at(expected, field)]).filter(
      ([, a, b]) => a !== b,
    );
    const told = wrong.map(([name, a, b]) => `${name} is ${a}, on Ski ${b}`);
    return wrong.length === 0 ? [] : [`${text}: ${told.join('; ')}; inputs ${inputs.map(hex).join(' ')}`];
  });
}

function casesFor(seed, forms, count) {
  const random = generator(seed);
  return forms.flatMap((form) => Array.from({ length: count }, () => randomCase(random, form)));
}

describe.skipIf(!hasSki)('against Ski (needs bski on PATH)', () => {
  const isFloating = ({ slots }) => slots === 'F';
  const isRounding = ({ mnemonic }) => /^fp?(n?m[as]$|n?m[as]\.|add|cvt|rcpa|rsqrta)/.test(mnemonic);
  const groups = [
    ['integer and memory instructions', COMPUTING_FORMS.filter((form) => !isFloating(form)), 4],
    ['floating-point instructions', COMPUTING_FORMS.filter(isFloating), 15],
    ['rounding', COMPUTING_FORMS.filter(isRounding), 80],
  ];
  for (let seed = 1; seed <= ROUNDS; seed++) {
    test.each(groups)(`%s, seed ${seed}`, (_, forms, count) => {
      expect(
        differences(casesFor(seed, forms, count))
          .slice(0, 40)
          .join('\n'),
      ).toBe('');
    });
  }
});
