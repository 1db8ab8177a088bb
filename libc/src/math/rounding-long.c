#define LONG_FORM
#include "generic/rounding.h"

long double floorl(long double x) { return floor_of(x); }
long double ceill(long double x) { return ceil_of(x); }
long double truncl(long double x) { return trunc_of(x); }
long double roundl(long double x) { return round_of(x); }
long double rintl(long double x) { return rint_of(x); }
long double nearbyintl(long double x) { return rint_of(x); }
long lrintl(long double x) { return (long)rint_of(x); }
long long llrintl(long double x) { return (long long)rint_of(x); }
long lroundl(long double x) { return (long)round_of(x); }
long long llroundl(long double x) { return (long long)round_of(x); }

long double modfl(long double x, long double *whole) {
  *whole = trunc_of(x);
  return fraction_of(x);
}
