/* After Livermore kernel 16, a Monte Carlo search: find the zone that holds a point, by testing the point against
   each zone's planes and quadrics until one is on the wrong side. */
#include "../benchmark.h"

#define ZONES 12
#define FACES 40
#define SURFACES 120

/* A face is a surface's number plus one, negated where the zone lies on its negative side. */
int faces[ZONES][FACES];
double plane[SURFACES], centre[SURFACES][3];
int tests;

KERNEL int kernel(int first, double x, double y, double z) {
  int zone = first;
  do {
    int k;
    for (k = 0; k < FACES; k++) {
      int face = faces[zone][k];
      int surface = (face < 0 ? -face : face) - 1;
      double side;
      tests++;
      if (surface < SURFACES / 4) {
        side = x - plane[surface];
      } else if (surface < SURFACES / 2) {
        side = y - plane[surface];
      } else if (surface < 3 * SURFACES / 4) {
        side = z - plane[surface];
      } else {
        double dx = x - centre[surface][0], dy = y - centre[surface][1], dz = z - centre[surface][2];
        side = dx * dx + dy * dy + dz * dz - plane[surface];
      }
      if (face < 0 ? side > 0 : side < 0) break;
    }
    if (k == FACES) return zone;
    zone = zone + 1 == ZONES ? 0 : zone + 1;
  } while (zone != first);
  return -1;
}

static double side_of(int surface, const double *point) {
  int axis = surface / (SURFACES / 4);
  double square = 0;
  if (axis < 3) return point[axis] - plane[surface];
  for (int d = 0; d < 3; d++) square += (point[d] - centre[surface][d]) * (point[d] - centre[surface][d]);
  return square - plane[surface];
}

int main(void) {
  double inside[ZONES][3];
  uint32_t hash = 0;
  fill_doubles(plane, SURFACES, 0, 1);
  fill_doubles(centre, SURFACES * 3, 0, 1);
  fill_doubles(inside, ZONES * 3, 0.4375, 0.5625);
  for (int zone = 0; zone < ZONES; zone++) {
    for (int k = 0; k < FACES; k++) {
      int surface = random_int(0, SURFACES - 1);
      faces[zone][k] = side_of(surface, inside[zone]) < 0 ? -surface - 1 : surface + 1;
    }
  }
  for (int trial = 0; trial < 2 * ZONES; trial++) {
    const double *point = inside[trial % ZONES];
    int zone = kernel(random_int(0, ZONES - 1), point[0], point[1], point[2]);
    check(zone >= 0);
    hash = mix(hash, zone);
  }
  return report_integer("monte-carlo-search", mix(hash, tests), 0x832d242b);
}
