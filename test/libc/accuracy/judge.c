/* Runs on the host. Prints for each function and format: samples, the largest error in ulps, and errors over half. */
#include <quadmath.h>
#include <stdio.h>

#include "functions.h"

#define UNARY_ROW(name, low, high) {#name, name##q, NULL},
#define BINARY_ROW(name, low, high) {#name, NULL, name##q},
static struct {
  const char *name;
  __float128 (*unary)(__float128), (*binary)(__float128, __float128);
  struct {
    long samples, misrounded;
    double worst;
  } formats[FORMATS];
} functions[] = {UNARY_FUNCTIONS(UNARY_ROW) BINARY_FUNCTIONS(BINARY_ROW)};

static double ulps(__float128 result, __float128 exact, int format) {
  static const int PRECISIONS[] = {24, 53, 64}, LOWEST[] = {-149, -1074, -16445};
  __float128 rounded = format == FLOAT ? (float)exact : format == DOUBLE ? (double)exact : (long double)exact;
  if (isnanq(exact) || isnanq(result)) return isnanq(exact) && isnanq(result) ? 0 : 1e9;
  if (isinfq(rounded) || isinfq(result) || exact == 0) return result == rounded ? 0 : 1e9;
  int exponent = ilogbq(exact) + 1 - PRECISIONS[format];
  return (double)ldexpq(fabsq(result - exact), exponent < LOWEST[format] ? -LOWEST[format] : -exponent);
}

int main(void) {
  static const char *const FORMAT_NAMES[] = {"float", "double", "long"};
  for (struct sample s; fread(&s, sizeof s, 1, stdin) == 1;) {
    __typeof__(*functions) *function = &functions[s.function];
    double error = ulps(s.result, function->unary ? function->unary(s.x) : function->binary(s.x, s.y), s.format);
    function->formats[s.format].samples++;
    function->formats[s.format].misrounded += error > 0.5;
    if (error > function->formats[s.format].worst) function->formats[s.format].worst = error;
  }
  for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
    for (int format = 0; format < FORMATS; format++) {
      __typeof__(*functions->formats) *found = &functions[i].formats[format];
      printf("%s %s %ld %.4f %ld\n", functions[i].name, FORMAT_NAMES[format], found->samples, found->worst,
             found->misrounded);
    }
  }
  return 0;
}
