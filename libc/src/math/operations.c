/* The functions that are single operations, for programs that take their addresses or turn built-ins off. */
double fabs(double x) { return __builtin_fabs(x); }
float fabsf(float x) { return __builtin_fabsf(x); }
long double fabsl(long double x) { return __builtin_fabsl(x); }

double copysign(double x, double y) { return __builtin_copysign(x, y); }
float copysignf(float x, float y) { return __builtin_copysignf(x, y); }
long double copysignl(long double x, long double y) { return __builtin_copysignl(x, y); }

double fma(double x, double y, double z) { return __builtin_fma(x, y, z); }
float fmaf(float x, float y, float z) { return __builtin_fmaf(x, y, z); }
long double fmal(long double x, long double y, long double z) { return __builtin_fmal(x, y, z); }

double nan(const char *payload) { return __builtin_nan(""); }
float nanf(const char *payload) { return __builtin_nanf(""); }
long double nanl(const char *payload) { return __builtin_nanl(""); }
