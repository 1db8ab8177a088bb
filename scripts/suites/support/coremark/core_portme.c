/* CoreMark's seeds and clock. The clock always reads the ten seconds below which CoreMark refuses to validate a run,
   so the output is the same everywhere and the time and rate in it mean nothing. The simulator counts the cycles. */
#include "coremark.h"

volatile ee_s32 seed1_volatile = 0, seed2_volatile = 0, seed3_volatile = 0x66;
volatile ee_s32 seed4_volatile = ITERATIONS, seed5_volatile = 0;
ee_u32 default_num_contexts = 1;

void start_time(void) {}
void stop_time(void) {}
CORE_TICKS get_time(void) { return 10; }
secs_ret time_in_secs(CORE_TICKS ticks) { return ticks; }
void portable_init(core_portable *port, int *argc, char *argv[]) {}
void portable_fini(core_portable *port) {}
