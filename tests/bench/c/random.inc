static unsigned seed = 1;

static unsigned random_below(unsigned limit) {
  seed = seed * 1664525 + 1013904223;
  return (seed >> 8) % limit;
}

/* Words of a small vocabulary, so that the text repeats itself as prose does. */
static inline void make_text(unsigned char* text, int size) {
  for (int at = 0; at < size;) {
    unsigned word = random_below(random_below(2000) + 1) * 2654435761u;
    for (int length = 2 + word % 7; length > 0 && at < size; --length, word /= 13) {
      text[at++] = "etaoinshrdlcu"[word % 13];
    }
    if (at < size) text[at++] = ' ';
  }
}
