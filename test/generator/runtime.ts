/** The C that surrounds the kernels: seeded inputs and checksums. */
import { type CType, type Loop, MOST_TRIPS } from './model.js';
import { isFloating } from './values.js';

export const PRELUDE = `#include <stdint.h>
#include <stdio.h>

#define OPAQUE __attribute__((noinline, noipa))

static uint32_t state = 1;

/* Half are small, so that zeros and equal values are common. */
OPAQUE int64_t draw(void) {
  state ^= state << 13;
  state ^= state >> 17;
  state ^= state << 5;
  if (state & 256) return (int32_t)(state >> 28) - 5;
  return state & 512 ? (int16_t)(state >> 16) : (int64_t)((uint64_t)state << 32 | ~state >> 1);
}

static uint32_t mix(uint32_t hash, uint64_t value) {
  return (hash << 5) + hash + (hash >> 27) + (uint32_t)value + 3 * (uint32_t)(value >> 32);
}

/* A NaN's sign and payload differ by machine. */
static inline uint64_t bits_of(double value) {
  union { double value; uint64_t bits; } both = {value};
  return value != value ? 1 : both.bits;
}`;

/** An argument for `mix`. */
export function hashOf(type: CType, text: string): string {
  return isFloating(type) ? `bits_of(${text})` : text;
}

export function arrayHelpers(type: CType): string {
  return `OPAQUE void fill_${type}(${type} *array, int size) {
  while (size--) *array++ = ${isFloating(type) ? '(int8_t)draw() * 0.25' : 'draw()'};
}

OPAQUE uint32_t hash_${type}(uint32_t hash, const ${type} *array, int size) {
  while (size--) hash = mix(hash, ${hashOf(type, '*array++')});
  return hash;
}`;
}

const TEXT = `OPAQUE const uint8_t *make_text(int n) {
  static uint8_t text[${MOST_TRIPS + 1}];
  for (int i = 0; i < n; i++) text[i] = 1 + (draw() & 127);
  text[n] = 0;
  return text;
}`;

const LIST = `struct node { int32_t key, value; struct node *next; };

OPAQUE struct node *make_list(int n) {
  static struct node nodes[64];
  struct node *list = 0;
  for (int i = 0; i < n; i++) {
    struct node *node = &nodes[i * 37 & 63];
    node->key = (uint32_t)draw() % n;
    node->value = draw();
    node->next = list;
    list = node;
  }
  return list;
}`;

const BOUNDS = `int32_t bounds[2];

OPAQUE int32_t *make_bounds(int n) {
  bounds[0] = bounds[1] = n;
  return bounds;
}`;

export function loopHelpers({ kind }: Loop): string[] {
  if (kind === 'sentinel') return [TEXT];
  if (kind === 'list') return [LIST];
  return kind === 'stored-bound' ? [BOUNDS] : [];
}
