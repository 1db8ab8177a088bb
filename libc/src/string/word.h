/* Bytes a word at a time. Only aligned words are touched, so reading past a string's end stays in mapped memory. */
#ifndef LIBC_WORD_H
#define LIBC_WORD_H

#include <bits/common.h>

typedef unsigned long __attribute__((may_alias)) word;

#define WORD_BYTES sizeof(word)
#define WORD_BITS (8 * WORD_BYTES)
/* Below this length, aligning costs more than it saves. */
#define SHORT_LENGTH (2 * WORD_BYTES)
#define MISALIGNMENT(pointer) ((size_t)(pointer) % WORD_BYTES)
#define IN_EVERY_BYTE(byte) (~0UL / 255 * (byte))
/* The lowest bit that is set lies in the first zero byte. */
#define ZERO_BYTES(value) (((value) - IN_EVERY_BYTE(1)) & ~(value) & IN_EVERY_BYTE(0x80))

#endif
