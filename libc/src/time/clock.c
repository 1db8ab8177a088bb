/* Every clock is the kernel's one clock, which on the simulator counts a nanosecond for each cycle. */
#include <string.h>
#include <sys/resource.h>
#include <sys/times.h>
#include <time.h>

#include "../system/system.h"

enum { MICROSECONDS = 1000000 };

static struct timeval now(void) {
  long long time[2];
  /* Ski writes the zone even to a null pointer. */
  struct timezone zone;
  system_call(SYS_GETTIMEOFDAY, (long)time, (long)&zone, 0);
  return (struct timeval){(time_t)time[0], (suseconds_t)time[1]};
}

/* Processor time counts from the first time that it is asked for. */
static struct timeval used(void) {
  static struct timeval origin;
  static int started;
  struct timeval time = now();
  if (!started) origin = time;
  started = 1;
  int borrow = time.tv_usec < origin.tv_usec;
  return (struct timeval){time.tv_sec - origin.tv_sec - borrow, time.tv_usec - origin.tv_usec + borrow * MICROSECONDS};
}

static struct timespec to_timespec(struct timeval time) { return (struct timespec){time.tv_sec, 1000 * time.tv_usec}; }

clock_t clock(void) {
  struct timeval time = used();
  return (clock_t)((unsigned long)time.tv_sec * MICROSECONDS + time.tv_usec);
}

time_t time(time_t *result) {
  time_t seconds = now().tv_sec;
  if (result) *result = seconds;
  return seconds;
}

double difftime(time_t end, time_t start) { return (double)((long long)end - start); }

int timespec_get(struct timespec *result, int base) {
  if (base != TIME_UTC) return 0;
  *result = to_timespec(now());
  return base;
}

int gettimeofday(struct timeval *result, void *zone) {
  if (result) *result = now();
  if (zone) *(struct timezone *)zone = (struct timezone){0, 0};
  return 0;
}

int clock_gettime(clockid_t id, struct timespec *result) {
  if ((unsigned)id > CLOCK_MONOTONIC_RAW) return (int)checked(-EINVAL);
  *result = to_timespec(id == CLOCK_PROCESS_CPUTIME_ID || id == CLOCK_THREAD_CPUTIME_ID ? used() : now());
  return 0;
}

int clock_getres(clockid_t id, struct timespec *result) {
  if ((unsigned)id > CLOCK_MONOTONIC_RAW) return (int)checked(-EINVAL);
  if (result) *result = (struct timespec){0, 1000};
  return 0;
}

int getrusage(int who, struct rusage *usage) {
  if (who != RUSAGE_SELF && who != RUSAGE_CHILDREN) return (int)checked(-EINVAL);
  memset(usage, 0, sizeof *usage);
  if (who == RUSAGE_SELF) usage->ru_utime = used();
  return 0;
}

clock_t times(struct tms *result) {
  struct timeval time = used();
  clock_t ticks = 100 * time.tv_sec + time.tv_usec / (MICROSECONDS / 100);
  if (result) *result = (struct tms){.tms_utime = ticks};
  return ticks;
}
