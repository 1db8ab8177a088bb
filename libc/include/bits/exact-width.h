/* The signed types that <sys/types.h> shares with <stdint.h>. */
#ifndef _BITS_EXACT_WIDTH_H
#define _BITS_EXACT_WIDTH_H

typedef signed char int8_t;
typedef short int16_t;
typedef int int32_t;
#if __SIZEOF_LONG__ == 8
typedef long int64_t;
#else
typedef long long int64_t;
#endif

#endif
