#ifndef _STDDEF_H
#define _STDDEF_H

#include <bits/common.h>
#include <bits/wchar.h>

typedef __PTRDIFF_TYPE__ ptrdiff_t;
typedef struct {
  long long __integer;
  long double __floating;
} max_align_t;

#define offsetof(type, member) __builtin_offsetof(type, member)

#endif
