/* What GCC's code may call for its bit-counting built-ins. */
int __clzdi2(unsigned long long value) { return __builtin_clzll(value); }
int __ctzdi2(unsigned long long value) { return __builtin_ctzll(value); }
int __ffsdi2(unsigned long long value) { return value ? __builtin_ctzll(value) + 1 : 0; }
int __popcountdi2(unsigned long long value) { return __builtin_popcountll(value); }
int __paritydi2(unsigned long long value) { return __builtin_popcountll(value) & 1; }
int __clrsbdi2(long long value) { return __builtin_clzll((unsigned long long)(value ^ value >> 63) << 1 | 1); }
int __bswapsi2(int value) { return (int)__builtin_bswap32((unsigned)value); }
long long __bswapdi2(long long value) { return (long long)__builtin_bswap64((unsigned long long)value); }
