/* The match finder of an LZ77 compressor, with hash chains. */
#include "random.inc"

enum { size = 1 << 19, window = 1 << 15, longest = 64 };
static unsigned char text[size + longest];
static int head[1 << 12], previous[window];

unsigned run(void) {
  make_text(text, size);
  unsigned sum = 0;
  for (int at = 1; at < size; ++at) {
    const unsigned hash = (text[at] << 8 ^ text[at + 1] << 4 ^ text[at + 2]) & 0xFFF;
    int best = 0, tries = 24;
    for (int other = head[hash]; other && at - other < window && tries--;
         other = previous[other % window]) {
      int length = 0;
      while (length < longest && text[other + length] == text[at + length]) ++length;
      if (length > best) best = length;
    }
    previous[at % window] = head[hash];
    head[hash] = at;
    sum = sum * 5 + best;
  }
  return sum;
}
