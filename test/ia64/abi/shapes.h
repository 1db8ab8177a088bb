/* The functions that each compiler gives the other. SIDE(name) is this side's, and OTHER(name) is the peer's. */
#include <stdarg.h>
#include <stdio.h>

struct three_chars { char a, b, c; };
struct mixed { int i; double d; short s; };
struct four_longs { long v[4]; };
struct large { int v[50]; };
struct floats { float v[5]; };
struct doubles { double x, y, z; };
struct many_doubles { double v[10]; };
struct extendeds { long double x, y; };
struct aligned { char c; long double x; };

#define FUNCTIONS(name)                                                                                     \
  int name(narrow)(signed char, unsigned short, _Bool, unsigned);                                           \
  double name(many)(int, double, long, float, int, int, double, int, float, char, double, long double);     \
  struct three_chars name(small)(struct three_chars, struct mixed);                                         \
  struct four_longs name(straddling)(int, int, int, int, int, int, struct four_longs);                      \
  struct large name(in_memory)(int, struct large, int);                                                     \
  struct floats name(homogeneous)(struct floats, struct floats, float, double);                             \
  struct doubles name(doubles)(int, int, int, int, int, int, struct doubles);                               \
  struct many_doubles name(too_many)(struct many_doubles);                                                  \
  struct extendeds name(extended)(int, struct extendeds, int, struct aligned);                              \
  double name(variadic)(double, int, ...);                                                                  \
  int (*name(pointer)(int (*)(int), int))(int);                                                             \
  void name(exercise)(void);

FUNCTIONS(SIDE)
FUNCTIONS(OTHER)
