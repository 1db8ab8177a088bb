/* The Gregorian calendar. Local time is UTC. */
#include <errno.h>
#include <time.h>

enum { DAY_SECONDS = 86400, EPOCH_YEAR = 1970, EPOCH_WEEKDAY = 4, DAYS_IN_400_YEARS = 146097 };

static long long floor_divide(long long a, long long b) { return a / b - (a % b < 0); }

static long long leap_years_before(long long year) {
  return floor_divide(year - 1, 4) - floor_divide(year - 1, 100) + floor_divide(year - 1, 400);
}

/* Days from the epoch to the first of a month, which counts from 0. */
static long long days_to(long long year, int month) {
  static const short DAYS_BEFORE[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
  return 365 * (year - EPOCH_YEAR) + leap_years_before(year + (month > 1)) - leap_years_before(EPOCH_YEAR) +
         DAYS_BEFORE[month];
}

static struct tm *break_down(long long time, struct tm *result) {
  long long days = floor_divide(time, DAY_SECONDS);
  long long year = EPOCH_YEAR + floor_divide(400 * days, DAYS_IN_400_YEARS) + 1;
  while (days_to(year, 0) > days) year--;
  if (year - 1900 != (int)(year - 1900) || time != (time_t)time) {
    errno = EOVERFLOW;
    return NULL;
  }
  int month = 11, seconds = (int)(time - days * DAY_SECONDS);
  while (days_to(year, month) > days) month--;
  *result = (struct tm){
      .tm_sec = seconds % 60,
      .tm_min = seconds / 60 % 60,
      .tm_hour = seconds / 3600,
      .tm_mday = (int)(days - days_to(year, month)) + 1,
      .tm_mon = month,
      .tm_year = (int)(year - 1900),
      .tm_wday = (int)(days % 7 + 7 + EPOCH_WEEKDAY) % 7,
      .tm_yday = (int)(days - days_to(year, 0)),
  };
  return result;
}

time_t mktime(struct tm *fields) {
  long long years = floor_divide(fields->tm_mon, 12);
  long long days = days_to(1900 + years + fields->tm_year, (int)(fields->tm_mon - 12 * years)) + fields->tm_mday - 1;
  long long time = ((24 * days + fields->tm_hour) * 60 + fields->tm_min) * 60 + fields->tm_sec;
  return break_down(time, fields) ? (time_t)time : -1;
}

static struct tm shared;

struct tm *gmtime(const time_t *time) { return break_down(*time, &shared); }
struct tm *localtime(const time_t *time) { return break_down(*time, &shared); }
struct tm *gmtime_r(const time_t *time, struct tm *result) { return break_down(*time, result); }
struct tm *localtime_r(const time_t *time, struct tm *result) { return break_down(*time, result); }
