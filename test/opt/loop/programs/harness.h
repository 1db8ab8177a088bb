/* Runs kernels on fresh data and prints a checksum for each. Needs no library, and no particular word size. */
#define KERNEL __attribute__((noinline, noipa)) static
#define SIZE 200
#define MAX_TRIPS 19

static int ints[SIZE];
static double reals[SIZE];
static unsigned char bytes[SIZE];
static unsigned checksum;

static void mix(unsigned value) { checksum = (checksum ^ value) * 16777619u + 1; }

KERNEL void mix_real(double value) {
  union { double real; unsigned halves[2]; } bits = { value };
  mix(bits.halves[0]);
  mix(bits.halves[1]);
}

KERNEL void reset(void) {
  for (int i = 0; i < SIZE; i++) {
    ints[i] = (i * 7 + 3) % 23 - 9;
    reals[i] = ((i * 5 + 1) % 17 - 7) * 0.125;
    bytes[i] = (unsigned char)(i * 37 + 11);
  }
}

KERNEL void gather(void) {
  for (int i = 0; i < SIZE; i++) {
    mix((unsigned)ints[i] + bytes[i]);
    mix_real(reals[i]);
  }
}

#ifndef OUTPUT
long write(int, const void *, unsigned long);
#define OUTPUT(text, length) write(1, text, length)
#endif

KERNEL void report(const char *name) {
  char line[100];
  int length = 0;
  while (*name && length < 90) line[length++] = *name++;
  line[length++] = ' ';
  for (int shift = 28; shift >= 0; shift -= 4) line[length++] = "0123456789abcdef"[checksum >> shift & 15];
  line[length++] = '\n';
  OUTPUT(line, length);
  checksum = 0;
}

/* For every trip count `n`. */
#define TRIPS(call) do { for (int n = 0; n <= MAX_TRIPS; n++) { reset(); call; gather(); } report(#call); } while (0)

/* For a few trip counts, and every distance `d` between two pointers from just apart to just apart. */
#define OVERLAPS(call) do { \
    for (int n = 0; n <= 9; n += 1 + n / 2) for (int d = -n - 2; d <= n + 2; d++) { reset(); call; gather(); } \
    report(#call); \
  } while (0)

/* For every small shape `m` by `n`. */
#define SHAPES(call) do { \
    for (int m = 0; m <= 9; m++) for (int n = 0; n <= 9; n += 1 + n / 2) { reset(); call; gather(); } \
    report(#call); \
  } while (0)
