/* The seven-point Laplacian of a three-dimensional field held in a flat array. */
#include "../benchmark.h"

#define NX 100
#define NY 7
#define NZ 7

KERNEL void kernel(int nx, int ny, int nz, const double *in, double *out) {
  for (int z = 1; z < nz - 1; z++) {
    for (int y = 1; y < ny - 1; y++) {
      for (int x = 1; x < nx - 1; x++) {
        int at = (z * ny + y) * nx + x;
        out[at] = in[at - 1] + in[at + 1] + in[at - nx] + in[at + nx] +
                  in[at - nx * ny] + in[at + nx * ny] - 6 * in[at];
      }
    }
  }
}

int main(void) {
  static double field[NX * NY * NZ], result[NX * NY * NZ], expected[NX * NY * NZ];
  /* Differences are exact for a cubic: this one's Laplacian is 6x + 4 + 6. */
  for (int z = 0, at = 0; z < NZ; z++) {
    for (int y = 0; y < NY; y++) {
      for (int x = 0; x < NX; x++, at++) {
        field[at] = x * x * x + 2 * y * y + 3 * z * z;
        if (x > 0 && x < NX - 1 && y > 0 && y < NY - 1 && z > 0 && z < NZ - 1) expected[at] = 6 * x + 10;
      }
    }
  }
  for (int pass = 0; pass < 2; pass++) kernel(NX, NY, NZ, field, result);
  return report_double("laplacian-3d", sum_doubles(result, NX * NY * NZ), sum_doubles(expected, NX * NY * NZ));
}
