/* Writes the counters of code that was compiled with --profile-generate. src/opt/profile/format.ts has the format. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "../system/system.h"

/* One for each compiled file. The compiler gives it zeroed, and tests `labels` to see whether it is registered. */
struct unit {
  union {
    struct {
      const char *labels; /* A line for each function: how many counters it has, a space, and what names it. */
      const char *path;
      struct unit *next;
    };
    unsigned long long room[3];
  };
  unsigned long long counters[];
};

struct output {
  long descriptor;
  int failed;
  size_t used;
  char buffer[1024];
};

static const char HEADING[] = "epicc-profile 1\n";
static struct unit *units;

static void flush(struct output *out) {
  for (size_t done = 0; done < out->used && !out->failed;) {
    long written = system_call(SYS_WRITE, out->descriptor, (long)(out->buffer + done), (long)(out->used - done));
    if (written <= 0) out->failed = 1;
    done += (size_t)written;
  }
  out->used = 0;
}

static __attribute__((noinline)) void put(struct output *out, char character) {
  if (out->used == sizeof out->buffer) flush(out);
  out->buffer[out->used++] = character;
}

static __attribute__((noinline)) void put_text(struct output *out, const char *text) {
  while (*text) put(out, *text++);
}

static void put_count(struct output *out, unsigned long long count) {
  if (count >= 10) put_count(out, count / 10);
  put(out, (char)('0' + count % 10));
}

static void put_unit(struct output *out, const struct unit *unit) {
  const unsigned long long *counter = unit->counters;
  for (const char *next = unit->labels; *next; next++) {
    size_t count = 0;
    while (*next != ' ') count = 10 * count + (size_t)(*next++ - '0');
    put_text(out, "function");
    while (*next != '\n') put(out, *next++);
    for (; count > 0; count--) {
      put(out, ' ');
      put_count(out, *counter++);
    }
    put(out, '\n');
  }
}

static void warn(const char *path, const char *problem) {
  struct output out = {.descriptor = 2};
  put_text(&out, "warning: cannot write the profile '");
  put_text(&out, path);
  put_text(&out, "': ");
  put_text(&out, problem);
  put(&out, '\n');
  flush(&out);
}

/* A slip in the file's name must not damage another file. */
static int is_empty_or_profile(long descriptor) {
  char start[sizeof HEADING - 1];
  long length = system_call(SYS_READ, descriptor, (long)start, sizeof start);
  return length == 0 || (length == sizeof start && memcmp(start, HEADING, sizeof start - 1) == 0);
}

static void append_section(const char *path) {
  struct output out = {.descriptor = system_call(SYS_OPEN, (long)path, O_RDWR | O_CREAT | O_APPEND, 0666)};
  if (out.descriptor < 0) {
    warn(path, strerror(errno));
    return;
  }
  if (is_empty_or_profile(out.descriptor)) {
    put_text(&out, HEADING);
    for (const struct unit *unit = units; unit; unit = unit->next) {
      if (strcmp(unit->path, path) == 0) put_unit(&out, unit);
    }
    put_text(&out, "end\n");
    flush(&out);
    if (out.failed) warn(path, strerror(errno));
  } else {
    warn(path, "the file holds something else, and is left as it is");
  }
  system_call(SYS_CLOSE, out.descriptor, 0, 0);
}

static void write_profiles(void) {
  for (const struct unit *unit = units; unit; unit = unit->next) {
    const struct unit *first = units;
    while (strcmp(first->path, unit->path) != 0) first = first->next;
    if (first == unit) append_section(unit->path);
  }
}

void __profile_register(struct unit *unit, const char *labels, const char *path) {
  /* Registered before any handler of the program, it runs after them all. */
  if (!units) atexit(write_profiles);
  unit->labels = labels;
  unit->path = path;
  unit->next = units;
  units = unit;
}
