#include <errno.h>

double sqrt(double x) {
  if (x < 0) errno = EDOM;
  return __builtin_sqrt(x);
}

float sqrtf(float x) {
  if (x < 0) errno = EDOM;
  return __builtin_sqrtf(x);
}

long double sqrtl(long double x) {
  if (x < 0) errno = EDOM;
  return __builtin_sqrtl(x);
}
