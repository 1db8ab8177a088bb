#ifndef _SCHED_H
#define _SCHED_H

#include <bits/posix-types.h>
#include <time.h>

int sched_yield(void);

#endif
