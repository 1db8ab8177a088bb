/* What GCC's code calls to divide. epicc divides in line, so these do not call themselves. */
float __divsf3(float a, float b) { return a / b; }
double __divdf3(double a, double b) { return a / b; }
long double __divxf3(long double a, long double b) { return a / b; }
