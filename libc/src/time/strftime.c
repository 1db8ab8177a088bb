#include <stdio.h>
#include <time.h>

static const char *const DAYS[] = {"Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"};
static const char *const MONTHS[] = {"January", "February", "March",     "April",   "May",      "June",
                                     "July",    "August",   "September", "October", "November", "December"};

enum { MAX_FIELD = 96 };

static int days_in(int year) { return 365 + (year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)); }

/* An ISO 8601 week belongs to the year of its Thursday. */
static int iso_week(const struct tm *time, int *year) {
  int thursday = time->tm_yday - (time->tm_wday + 6) % 7 + 3;
  *year = time->tm_year + 1900;
  if (thursday < 0) thursday += days_in(--*year);
  else if (thursday >= days_in(*year)) thursday -= days_in((*year)++);
  return thursday / 7 + 1;
}

/* The conversions that stand for other formats. */
static const char *abbreviated(char letter) {
  switch (letter) {
  case 'c': return "%a %b %e %T %Y";
  case 'D': case 'x': return "%m/%d/%y";
  case 'F': return "%Y-%m-%d";
  case 'r': return "%I:%M:%S %p";
  case 'R': return "%H:%M";
  case 'T': case 'X': return "%H:%M:%S";
  case 'n': return "\n";
  case 't': return "\t";
  case 'z': return "+0000";
  case 'Z': return "GMT";
  default: return NULL;
  }
}

static int format_field(char *field, char letter, const struct tm *time) {
  const char *day = (unsigned)time->tm_wday < 7 ? DAYS[time->tm_wday] : "?";
  const char *month = (unsigned)time->tm_mon < 12 ? MONTHS[time->tm_mon] : "?";
  int year = time->tm_year + 1900, week_year, week = iso_week(time, &week_year);
  if (abbreviated(letter)) return (int)strftime(field, MAX_FIELD, abbreviated(letter), time);
  switch (letter) {
  case 'a': return sprintf(field, "%.3s", day);
  case 'A': return sprintf(field, "%s", day);
  case 'b': case 'h': return sprintf(field, "%.3s", month);
  case 'B': return sprintf(field, "%s", month);
  case 'C': return sprintf(field, "%02d", year / 100);
  case 'd': return sprintf(field, "%02d", time->tm_mday);
  case 'e': return sprintf(field, "%2d", time->tm_mday);
  case 'g': return sprintf(field, "%02d", week_year % 100);
  case 'G': return sprintf(field, "%d", week_year);
  case 'H': return sprintf(field, "%02d", time->tm_hour);
  case 'I': return sprintf(field, "%02d", (time->tm_hour + 11) % 12 + 1);
  case 'j': return sprintf(field, "%03d", time->tm_yday + 1);
  case 'm': return sprintf(field, "%02d", time->tm_mon + 1);
  case 'M': return sprintf(field, "%02d", time->tm_min);
  case 'p': return sprintf(field, "%s", time->tm_hour < 12 ? "AM" : "PM");
  case 'S': return sprintf(field, "%02d", time->tm_sec);
  case 'u': return sprintf(field, "%d", (time->tm_wday + 6) % 7 + 1);
  case 'U': return sprintf(field, "%02d", (time->tm_yday + 7 - time->tm_wday) / 7);
  case 'V': return sprintf(field, "%02d", week);
  case 'w': return sprintf(field, "%d", time->tm_wday);
  case 'W': return sprintf(field, "%02d", (time->tm_yday + 7 - (time->tm_wday + 6) % 7) / 7);
  case 'y': return sprintf(field, "%02d", year % 100);
  case 'Y': return sprintf(field, "%d", year);
  case '%': return sprintf(field, "%%");
  default: return sprintf(field, "%%%c", letter);
  }
}

size_t strftime(char *text, size_t size, const char *format, const struct tm *time) {
  size_t length = 0;
  for (; *format; format++) {
    char field[MAX_FIELD];
    int count = 1;
    field[0] = *format;
    if (*format == '%' && format[1]) {
      format += (format[1] == 'E' || format[1] == 'O') && format[2] ? 2 : 1;
      count = format_field(field, *format, time);
    }
    if (length + count >= size) return 0;
    for (int i = 0; i < count; i++) text[length++] = field[i];
  }
  if (size > 0) text[length] = 0;
  return length;
}

char *asctime(const struct tm *time) {
  static char text[MAX_FIELD];
  strftime(text, sizeof text, "%c\n", time);
  return text;
}

char *ctime(const time_t *time) {
  const struct tm *fields = localtime(time);
  return fields ? asctime(fields) : NULL;
}
