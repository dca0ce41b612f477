/* Quicksort through a function pointer. */
#include "random.inc"

typedef int Compare(const void*, const void*);
static int numbers[100000];

static int ascending(const void* a, const void* b) { return *(const int*)a - *(const int*)b; }
static int descending(const void* a, const void* b) { return *(const int*)b - *(const int*)a; }

static void sort(int* first, int* last, Compare* compare) {
  while (first < last) {
    const int pivot = first[(last - first) / 2];
    int *low = first, *high = last;
    while (low <= high) {
      while (compare(low, &pivot) < 0) ++low;
      while (compare(high, &pivot) > 0) --high;
      if (low > high) break;
      const int held = *low;
      *low++ = *high;
      *high-- = held;
    }
    sort(first, high, compare);
    first = low;
  }
}

unsigned run(void) {
  enum { count = sizeof numbers / sizeof *numbers };
  unsigned sum = 0;
  for (int round = 0; round < 10; ++round) {
    for (int i = 0; i < count; ++i) numbers[i] = random_below(1000000);
    sort(numbers, numbers + count - 1, round % 2 ? ascending : descending);
    for (int i = 0; i < count; i += 7) sum = sum * 31 + numbers[i];
  }
  return sum;
}
