/* Gravitational accelerations by direct summation over all pairs, with softening. */
#include <math.h>

#include "../benchmark.h"

#define N 40

struct body {
  double x, y, z, mass;
  double ax, ay, az;
};

KERNEL void kernel(struct body *bodies, int n) {
  for (int i = 0; i < n; i++) {
    double ax = 0, ay = 0, az = 0;
    for (int j = 0; j < n; j++) {
      double dx = bodies[j].x - bodies[i].x, dy = bodies[j].y - bodies[i].y, dz = bodies[j].z - bodies[i].z;
      double square = dx * dx + dy * dy + dz * dz + 0.01;
      double pull = bodies[j].mass / (square * sqrt(square));
      ax += pull * dx;
      ay += pull * dy;
      az += pull * dz;
    }
    bodies[i].ax = ax;
    bodies[i].ay = ay;
    bodies[i].az = az;
  }
}

int main(void) {
  static struct body bodies[N];
  double force = 0, virial = 0;
  for (int i = 0; i < N; i++) {
    bodies[i].x = random_real(-1, 1);
    bodies[i].y = random_real(-1, 1);
    bodies[i].z = random_real(-1, 1);
    bodies[i].mass = random_real(1, 2);
  }
  kernel(bodies, N);
  for (const struct body *b = bodies; b < bodies + N; b++) {
    force += b->mass * (b->ax + b->ay + b->az);
    virial += b->x * b->ax + b->y * b->ay + b->z * b->az;
  }
  check(within(force, 0, 1e-9));
  return report_double("n-body", virial, -1.092685365145e+03);
}
