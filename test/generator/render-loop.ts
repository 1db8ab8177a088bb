/** The forms of loop. Each makes `n` trips unless its body leaves early, and keeps a counter `i` that outlives it. */
import { type IntegerType, type Loop, MOST_TRIPS } from './model.js';
import type { LoopIndex } from './scope.js';
import { anyOf, isSigned, type Value, widthOf } from './values.js';

export interface LoopForm {
  readonly counter: IntegerType;
  readonly open: string;
  readonly close: string;
  readonly index: LoopIndex;
  readonly item: Value;
  /** What the kernel takes for this form, and what its caller passes. */
  readonly parameters: readonly { readonly declaration: string; readonly argument: string }[];
}

function form(counter: IntegerType, open: string, changes: Partial<LoopForm> = {}): LoopForm {
  const index = { value: { text: 'i', type: counter, bits: 8 }, bound: 'n', greatest: MOST_TRIPS };
  return {
    counter,
    open,
    close: '}',
    index,
    item: { text: 'n', type: 'int32_t', bits: 8 },
    parameters: [],
    ...changes,
  };
}

function upwards({ counter, test, step }: Extract<Loop, { kind: 'up' }>): LoopForm {
  if (step === 1) return form(counter, `for (i = 0; i ${test} n; i++) {`);
  const bound = `${step} * n`;
  // With `<`, a bound that the counter steps over makes the trip count round up.
  const limit = test === '<' ? `${bound} - (n & 1)` : bound;
  const index = { value: { text: 'i', type: counter, bits: 8 }, bound, greatest: step * MOST_TRIPS };
  return form(counter, `for (i = 0; i ${test} ${limit}; i += ${step}) {`, { index });
}

function wrapping({ counter: wanted, before }: Extract<Loop, { kind: 'wrapping' }>): LoopForm {
  // A signed counter of int's width or more would overflow; a narrower one is converted, and wraps.
  const counter = isSigned(wanted) && widthOf(wanted) >= 32 ? 'uint32_t' : wanted;
  const start = `${(1n << BigInt(anyOf(counter, 'i').bits)) - 1n - BigInt(before)}u`;
  const open = `for (i = ${start}; i != (${counter})(${start} + n); i++) {`;
  if (counter === 'uint8_t')
    return form(counter, open, { index: { value: anyOf(counter, 'i'), bound: '255', greatest: 255 } });
  const value: Value = { text: `(${counter})(i - ${start})`, type: counter, bits: 8 };
  return form(counter, open, { index: { value, bound: 'n', greatest: MOST_TRIPS } });
}

function overList(indexFromNode: boolean): LoopForm {
  const value: Value = { text: indexFromNode ? 'node->key' : 'i', type: 'int32_t', bits: 8 };
  return form('int32_t', 'for (node = list, i = 0; node; node = node->next, i++) {', {
    index: { value, bound: 'n', greatest: MOST_TRIPS },
    item: anyOf('int32_t', 'node->value'),
    parameters: [{ declaration: 'struct node *list', argument: 'make_list(n)' }],
  });
}

export function loopForm(loop: Loop): LoopForm {
  switch (loop.kind) {
    case 'up':
      return upwards(loop);
    case 'down':
      return form(loop.counter, isSigned(loop.counter) ? 'for (i = n - 1; i >= 0; i--) {' : 'for (i = n; i-- > 0;) {');
    case 'do-while':
      return form(loop.counter, 'if (i = 0, n > 0) do {', { close: '} while (++i < n);' });
    case 'wrapping':
      return wrapping(loop);
    case 'sentinel':
      return form('int32_t', 'for (i = 0; text[i] != 0; i++) {', {
        item: anyOf('uint8_t', 'text[i]'),
        parameters: [{ declaration: 'const uint8_t *text', argument: 'make_text(n)' }],
      });
    case 'list':
      return overList(loop.indexFromNode);
    case 'stored-bound':
      return form('int32_t', 'for (i = 0; i < *bound; i++) {', {
        parameters: [
          { declaration: 'const int32_t *bound', argument: 'make_bounds(n)' },
          { declaration: 'int32_t *lowered', argument: loop.aliased ? 'bounds' : 'bounds + 1' },
        ],
      });
  }
}
