/* Names that are types in one scope and objects in the next, tags, enums, and declarators. */
#include <stdio.h>

typedef int T;
struct s { int outer; };
enum colour { RED, GREEN = 5, BLUE, };
enum signedness { NEGATIVE = -1 };
int tentative, tentative;
extern int late[];

static int twice(int T) { return T * 2; }
static int (*choose(int which))(int) { return which ? twice : 0; }
static int apply(int(T), T);
static int apply(int function(T), T value) { return (**function)(value); }
static inline int next(void) { static int counter = 10; return counter++; }
inline int inlined(void) { return 1; }
extern int inlined(void);

#define KIND(x) _Generic((x), char: "char", int: "int", unsigned: "unsigned", char *: "text", default: "other")

int main(void) {
  T a = 3;
  {
    T T = 4, b = T * a;
    struct s { char inner[7]; };
    printf("%d %d\n", b, (int)sizeof(struct s));
  }
  for (int T = 0; T < 1; T++) a += T;
  T *p = &a;
  {
    enum { T = 9 };
    int tentative = T;
    { extern int tentative; printf("%d ", tentative); }
    printf("%d\n", tentative);
  }
  next();
  printf("%d %d %d %d %d\n", apply(choose(1), *p), next(), BLUE, late[1], inlined());
  const char c = 0;
  printf("%s %s %s %s %s\n", KIND(c), KIND(+c), KIND((enum colour)0), KIND((enum signedness)0), KIND("x"));
  __auto_type copy = 1[late] + 0.5;
  typeof(copy) other = copy;
  _Static_assert(__builtin_types_compatible_p(typeof(other), double), "double");
  printf("%g %s\n", other, __func__);
  return 0;
}

int late[] = {1, 2};
