/* CRC-32 by table. */
#include "random.inc"

static unsigned table[256];
static unsigned char text[1 << 16];

unsigned run(void) {
  for (unsigned i = 0; i < 256; ++i) {
    table[i] = i;
    for (int bit = 0; bit < 8; ++bit) table[i] = table[i] >> 1 ^ (table[i] & 1 ? 0xEDB88320 : 0);
  }
  make_text(text, sizeof text);
  unsigned crc = ~0u;
  for (int round = 0; round < 500; ++round) {
    for (unsigned i = 0; i < sizeof text; ++i) crc = table[(crc ^ text[i]) & 255] ^ crc >> 8;
  }
  return crc;
}
