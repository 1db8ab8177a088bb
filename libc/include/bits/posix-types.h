#ifndef _BITS_POSIX_TYPES_H
#define _BITS_POSIX_TYPES_H

#include <bits/common.h>

typedef __PTRDIFF_TYPE__ ssize_t;
typedef long off_t;
typedef int pid_t;
typedef unsigned mode_t;

#endif
