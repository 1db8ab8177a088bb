#ifndef _SYS_TIMES_H
#define _SYS_TIMES_H

#include <bits/time-types.h>

struct tms {
  clock_t tms_utime, tms_stime, tms_cutime, tms_cstime;
};

/* In hundredths of a second. */
clock_t times(struct tms *);

#endif
