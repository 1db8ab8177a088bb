#include "format.h"

HELPER int unordered(word a, word b) { return is_nan(a) || is_nan(b); }
HELPER int equal(word a, word b) { return a == b ? !is_nan(a) : magnitude(a | b) == 0; }

/* Encodings order like integers in sign and magnitude. */
HELPER int less(word a, word b) {
  if (unordered(a, b)) return 0;
  if ((a ^ b) & SIGN) return a & SIGN && magnitude(a | b) != 0;
  return a & SIGN ? magnitude(b) < magnitude(a) : magnitude(a) < magnitude(b);
}

HELPER int less_or_equal(word a, word b) { return !unordered(a, b) && !less(b, a); }
