#ifndef _ALLOCA_H
#define _ALLOCA_H

#include <bits/common.h>

#undef alloca
#define alloca(size) __builtin_alloca(size)

#endif
