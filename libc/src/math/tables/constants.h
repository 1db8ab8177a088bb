/* Made by scripts/generate-math-tables.ts. */
#define LN2 ((pair){0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56})
#define LOG2_E ((pair){0x1.71547652b82fep0, 0x1.777d0ffda0d24p-56})
#define LOG10_E ((pair){0x1.bcb7b1526e50ep-2, 0x1.95355baaafad3p-57})
#define PI ((pair){0x1.921fb54442d18p1, 0x1.1a62633145c07p-53})
#define HALF_PI ((pair){0x1.921fb54442d18p0, 0x1.1a62633145c07p-54})
#define LOG_PI ((pair){0x1.250d048e7a1bdp0, 0x1.7abf2ad8d5088p-57})
#define HALF_LOG_TWO_PI ((pair){0x1.d67f1c864beb5p-1, -0x1.65b5a1b7ff5dfp-55})
#define TWO_OVER_ROOT_PI ((pair){0x1.20dd750429b6dp0, 0x1.1ae3a914fed80p-56})
/* What HALF_PI leaves out. */
#define HALF_PI_TAIL -0x1.f1976b7ed8fbcp-110
