/* POSIX's getopt: options end at the first operand. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

char *optarg;
int optind = 1;
int opterr = 1;
int optopt;

/* What is left of a group such as -abc. */
static char *rest;

static int complain(const char *program, const char *options, const char *problem) {
  if (opterr && *options != ':') fprintf(stderr, "%s: %s -- '%c'\n", program, problem, optopt);
  return '?';
}

int getopt(int argc, char *const *argv, const char *options) {
  optarg = NULL;
  if (!rest) {
    if (optind >= argc || argv[optind][0] != '-' || !argv[optind][1]) return -1;
    if (strcmp(argv[optind], "--") == 0) {
      optind++;
      return -1;
    }
    rest = argv[optind] + 1;
  }
  optopt = (unsigned char)*rest++;
  const char *option = optopt == ':' ? NULL : strchr(options, optopt);
  int takes_value = option && option[1] == ':';
  if (takes_value && *rest) optarg = rest;
  if (takes_value || !*rest) {
    rest = NULL;
    optind++;
  }
  if (!option) return complain(argv[0], options, "invalid option");
  if (takes_value && !optarg && option[2] != ':') {
    if (optind >= argc) return *options == ':' ? ':' : complain(argv[0], options, "option requires an argument");
    optarg = argv[optind++];
  }
  return optopt;
}
