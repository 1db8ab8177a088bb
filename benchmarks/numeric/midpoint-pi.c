/* Pi as the integral of 4 / (1 + x^2) from 0 to 1, by the midpoint rule. */
#include "../benchmark.h"

KERNEL double kernel(int intervals) {
  double width = 1.0 / intervals, sum = 0;
  for (int i = 0; i < intervals; i++) {
    double x = (i + 0.5) * width;
    sum += 4 / (1 + x * x);
  }
  return sum * width;
}

int main(void) {
  /* Richardson's extrapolation cancels the rule's second-order error. */
  double coarse = kernel(1000), fine = kernel(2000);
  return report_double("midpoint-pi", (4 * fine - coarse) / 3, 3.141592653589793);
}
