/* Bodies under gravity, on the x87. */

enum { count = 16 };
static struct { double place[3], speed[3]; } bodies[count];

unsigned run(void) {
  __asm__("fninit");
  for (int i = 0; i < count * 3; ++i) bodies[i / 3].place[i % 3] = i * i % 17 - 8;
  for (int step = 0; step < 15000; ++step) {
    for (int i = 0; i < count; ++i) {
      for (int j = 0; j < i; ++j) {
        double apart[3], square = 0.5;
        for (int k = 0; k < 3; ++k) {
          apart[k] = bodies[i].place[k] - bodies[j].place[k];
          square += apart[k] * apart[k];
        }
        const double pull = 0.0001 / (square * __builtin_sqrt(square));
        for (int k = 0; k < 3; ++k) {
          bodies[i].speed[k] -= apart[k] * pull;
          bodies[j].speed[k] += apart[k] * pull;
        }
      }
    }
    for (int i = 0; i < count * 3; ++i)
      bodies[i / 3].place[i % 3] += bodies[i / 3].speed[i % 3] / 64;
  }
  return (int)(bodies[3].place[1] * 1000);
}
