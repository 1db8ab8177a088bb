#ifndef _MALLOC_H
#define _MALLOC_H

#include <stdlib.h>

void *memalign(size_t, size_t) __attribute__((__malloc__));

#endif
