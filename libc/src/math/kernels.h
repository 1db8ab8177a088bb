/* The approximations on which the rest is built. Each is good to about 67 bits or more, so one serves every format. */
#ifndef LIBC_KERNELS_H
#define LIBC_KERNELS_H

#include "../float/parts.h"
#include "pair.h"

/* e^x / 2^*scale, which is near 1, for |x| < 2^14. */
pair __exp_kernel(pair x, int *scale);
/* e^x - 1, for |x| < 700. */
pair __expm1_kernel(pair x);
/* log(x * 2^scale), for x between 2^-1000 and 2^1000. */
pair __log_kernel(pair x, int scale);
/* The same to about 80 bits, since powl multiplies its error by up to 2^14. */
pair __long_log_kernel(pair x, int scale);
/* log(1 + x). */
pair __log1p_kernel(pair x);
/* sin(x + quadrants * pi/2), for |x| up to a little over pi/4. */
pair __sin_kernel(pair x, int quadrants);
/* Splits a magnitude of 1/2 or more into a number of quadrants, modulo 4, and a rest of at most half a quadrant. */
pair __reduce_angle(const struct float_parts *angle, int *quadrants);
/* The angle of the point (x, y), for y >= 0. */
pair __atan_kernel(pair y, pair x);

#endif
