/* Integer matrix products: few branches to mispredict, so the checks have nowhere to hide. */
#include "random.inc"

enum { size = 96 };
static unsigned a[size][size], b[size][size], c[size][size];

unsigned run(void) {
  for (int i = 0; i < size * size; ++i)
    a[i / size][i % size] = b[i % size][i / size] = random_below(99);
  for (int round = 0; round < 150; ++round) {
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) {
        unsigned sum = round;
        for (int k = 0; k < size; ++k) sum += a[i][k] * b[k][j];
        c[i][j] = sum;
      }
    }
    for (int i = 0; i < size; ++i) a[i][round % size] = c[i][i];
  }
  return c[5][7];
}
