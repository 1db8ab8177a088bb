/* What several headers share. */
#ifndef _BITS_COMMON_H
#define _BITS_COMMON_H

typedef __SIZE_TYPE__ size_t;
#undef NULL
#define NULL ((void *)0)

#define __NORETURN __attribute__((__noreturn__))

/* As in glibc, a strict -std= hides the POSIX and BSD names of the ISO headers, unless the program asks for them. */
#if !defined __STRICT_ANSI__ || defined _GNU_SOURCE || defined _DEFAULT_SOURCE || defined _BSD_SOURCE || \
    defined _POSIX_C_SOURCE || defined _XOPEN_SOURCE
#define __POSIX_NAMES 1
#endif

#endif
