#include <assert.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

struct record {
  char key, serial, padding;
};

static int by_key(const void *a, const void *b) { return *(const char *)a - *(const char *)b; }
static int by_value(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

static void sorting(void) {
  struct record records[40];
  static int values[500];
  for (int i = 0; i < 40; i++) records[i] = (struct record){(char)(rand() % 5), (char)i};
  qsort(records, 40, sizeof *records, by_key);
  for (int i = 0; i < 40; i++) printf("%d.%d ", records[i].key, records[i].serial);
  for (int count = 0; count <= 500; count = count < 5 ? count + 1 : 10 * count) {
    unsigned hash = 0;
    for (int i = 0; i < count; i++) values[i] = rand();
    qsort(values, count, sizeof *values, by_value);
    for (int i = 0; i < count; i++) hash = 31 * hash + values[i];
    printf("%x ", hash);
  }
  int absent = -1;
  printf("%d %p\n", (int)((int *)bsearch(values + 77, values, 500, sizeof *values, by_value) - values),
         bsearch(&absent, values, 500, sizeof *values, by_value));
}

static void sequences(void) {
  static const unsigned SEEDS[] = {0, 42, 4000000000u};
  for (int i = 0; i < 3; i++) {
    unsigned seed = SEEDS[i];
    srand(seed);
    srand48(seed);
    printf("%d %d %a ", rand(), rand_r(&seed), drand48());
    printf("%ld %ld ", random(), lrand48());
    printf("%ld\n", mrand48());
  }
}

static void calendar(void) {
  static const time_t TIMES[] = {0, -1, 951782400, 1104537600, 1230508800, 1709251199, -2000000000, 2147483647};
  char text[200];
  for (int i = 0; i < 8; i++) {
    struct tm fields = *gmtime(&TIMES[i]);
    strftime(text, sizeof text, "%c|%A %B %C %D %F %g %G %j %r %R %u %U %V %w %W %z %%", &fields);
    printf("%s %s", text, asctime(&fields));
    fields.tm_mon -= 14;
    fields.tm_mday += 45;
    printf("%ld ", (long)mktime(&fields));
    printf("%d %d %d\n", fields.tm_mon, fields.tm_yday, (int)strftime(text, 4, "%Y", &fields));
  }
  clock_t before = clock();
  while (clock() == before) continue;
}

static void options(void) {
  char *args[] = {"tool", "-ab", "-cvalue", "-c", "next", "-z", "--", "-a", NULL};
  for (int c; (c = getopt(8, args, "abc:")) != -1;) printf("%c %s %d\n", c, c == 'c' ? optarg : "", optind);
  printf("%d\n", optind);
}

static jmp_buf escape;
static void descend(int depth) {
  if (depth == 0) longjmp(escape, 0);
  descend(depth - 1);
  puts("not reached");
}

static void on_signal(int number) { printf("signal %d\n", number); }
static void first(void) { puts("first handler"); }
static void second(void) { printf("second handler, "); }

int main(void) {
  sorting();
  sequences();
  calendar();
  options();
  printf("%d %d %lld %d %p\n", div(-7, 2).quot, div(-7, 2).rem, lldiv(1LL << 40, 3).quot, abs(-3), getenv("NO_SUCH"));
  switch (setjmp(escape)) {
  case 0: descend(50); break;
  case 1: puts("jumped");
  }
  signal(SIGUSR1, on_signal);
  assert(raise(SIGUSR1) == 0);
  atexit(first);
  atexit(second);
  exit(3);
}
