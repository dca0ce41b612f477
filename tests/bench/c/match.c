/* String matching, with wildcards. */
#include "random.inc"

static unsigned char text[1 << 17];

static int matches(const char* pattern, const unsigned char* at) {
  for (; *pattern; ++pattern, ++at) {
    if (*pattern == '*') {
      for (; !matches(pattern + 1, at); ++at) {
        if (*at == ' ' || !*at) return 0;
      }
      return 1;
    }
    if (!*at || (*pattern != '?' && *pattern != *at)) return 0;
  }
  return 1;
}

unsigned run(void) {
  static const char* const patterns[] = {"the", "s*t ", " ?a*n", "tion", "e*e*e", "??u? ", "rdl"};
  make_text(text, sizeof text - 1);
  unsigned sum = 0;
  for (int round = 0; round < 140; ++round) {
    for (const unsigned char* at = text; *at; ++at) {
      if (matches(patterns[round % 7], at)) sum = sum * 3 + (at - text);
    }
  }
  return sum;
}
