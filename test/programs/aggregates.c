/* Structs and unions as values: assigned, passed, returned and chosen between. */
#include <stdio.h>

struct small { char c[3]; };
struct floats { float x, y, z; };
struct large { int n[9]; double d; };
struct empty {};
union either { int i; float f; };

static struct small rotate(struct small s) { return (struct small){{s.c[1], s.c[2], s.c[0]}}; }
static struct floats scale(float by, struct floats f) { f.x *= by, f.y *= by, f.z *= by; return f; }
static struct large bump(struct empty e, struct large l, int by) { (void)e; l.n[8] += by; return l; }
static double many(int a, struct floats f, int b, int c, int d, int e, struct large l, float g, struct small s) {
  return a + f.z + b + c + d + e + l.n[8] + g + s.c[2];
}

int main(void) {
  struct small s = {{1, 2, 3}}, t, u;
  t = u = rotate(rotate(s));
  printf("%d %d %d %d\n", s.c[0], t.c[0], u.c[1], rotate(s).c[0]);
  struct floats f = {1, 2, 3};
  f = scale(2, f);
  struct large l = {.n[8] = 5, .d = 0.5};
  struct empty nothing;
  struct large (*pointer)(struct empty, struct large, int) = bump;
  printf("%g %d %d\n", f.z, pointer(nothing, l, 2).n[8], l.n[8]);
  printf("%g %d\n", many(1, f, 2, 3, 4, 5, l, 0.25f, s), (l.d > 1 ? s : t).c[0]);
  union either e = (union either)1.0f;
  printf("%x\n", e.i);
  return 0;
}
