/* Twenty-five loops of the usual kinds, for timing the compiler. */
void copy(int n, double *restrict a, const double *restrict b) { for (int i = 0; i < n; i++) a[i] = b[i]; }
void scale(int n, double *a, double s) { for (int i = 0; i < n; i++) a[i] *= s; }
void axpy(int n, double *y, const double *x, double s) { for (int i = 0; i < n; i++) y[i] += s * x[i]; }

void triad(int n, double *restrict a, const double *b, const double *c, double s) {
  for (int i = 0; i < n; i++) a[i] = b[i] + s * c[i];
}

double dot(int n, const double *x, const double *y) {
  double sum = 0;
  for (int i = 0; i < n; i++) sum += x[i] * y[i];
  return sum;
}

void hydro(int n, double *restrict x, const double *y, const double *z, double q, double r, double t) {
  for (int k = 0; k < n; k++) x[k] = q + y[k] * (r * z[k + 10] + t * z[k + 11]);
}

void eliminate(int n, double *x, const double *y, const double *z) {
  for (int i = 1; i < n; i++) x[i] = z[i] * (y[i] - x[i - 1]);
}

void smooth(int n, float *restrict out, const float *in) {
  for (int i = 1; i < n - 1; i++) out[i] = 0.25f * (in[i - 1] + 2 * in[i] + in[i + 1]);
}

void divide(int n, double *restrict q, const double *a, const double *b) { for (int i = 0; i < n; i++) q[i] = a[i] / b[i]; }
void prefix(int n, long *sums) { for (int i = 1; i < n; i++) sums[i] += sums[i - 1]; }
void gather(int n, double *restrict a, const double *b, const int *at) { for (int i = 0; i < n; i++) a[i] = b[at[i]]; }
void tally(int n, int *counts, const unsigned char *text) { for (int i = 0; i < n; i++) counts[text[i]]++; }

int greatest(int n, const int *a) {
  int best = 0;
  for (int i = 1; i < n; i++)
    if (a[i] > a[best]) best = i;
  return best;
}

void clip(int n, short *restrict out, const int *in) {
  for (int i = 0; i < n; i++) out[i] = in[i] > 32767 ? 32767 : in[i] < -32768 ? -32768 : in[i];
}

int difference(int n, const unsigned char *a, const unsigned char *b) {
  int sum = 0;
  for (int i = 0; i < n; i++) sum += a[i] > b[i] ? a[i] - b[i] : b[i] - a[i];
  return sum;
}

long length(const char *text) {
  const char *end = text;
  while (*end) end++;
  return end - text;
}

int find(int n, const long *a, long key) {
  for (int i = 0; i < n; i++)
    if (a[i] == key) return i;
  return -1;
}

unsigned hash(int n, const unsigned char *text) {
  unsigned h = 5381;
  for (int i = 0; i < n; i++) h = h * 33 ^ text[i];
  return h;
}

struct node { struct node *next; long value; };

long total(const struct node *list) {
  long sum = 0;
  for (; list; list = list->next) sum += list->value;
  return sum;
}

void filter(int n, int taps, short *restrict out, const short *in, const short *weight) {
  for (int i = 0; i < n; i++) {
    int sum = 0;
    for (int k = 0; k < taps; k++) sum += in[i + k] * weight[k];
    out[i] = sum >> 15;
  }
}

void multiply(int n, double c[restrict n][n], double a[n][n], double b[n][n]) {
  for (int i = 0; i < n; i++)
    for (int k = 0; k < n; k++)
      for (int j = 0; j < n; j++) c[i][j] += a[i][k] * b[k][j];
}

void reverse(int n, int *a) {
  for (int i = 0, j = n - 1; i < j; i++, j--) {
    int kept = a[i];
    a[i] = a[j];
    a[j] = kept;
  }
}
