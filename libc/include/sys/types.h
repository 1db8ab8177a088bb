#ifndef _SYS_TYPES_H
#define _SYS_TYPES_H

#include <bits/exact-width.h>
#include <bits/posix-types.h>
#include <bits/time-types.h>

typedef unsigned uid_t, gid_t;

#ifdef __POSIX_NAMES
typedef unsigned char u_char, u_int8_t;
typedef unsigned short u_short, ushort, u_int16_t;
typedef unsigned u_int, uint, u_int32_t;
typedef unsigned long u_long, ulong;
#if __SIZEOF_LONG__ == 8
typedef unsigned long u_int64_t;
#else
typedef unsigned long long u_int64_t;
#endif
typedef char *caddr_t;
#endif

#endif
