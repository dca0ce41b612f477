/* A bytecode interpreter, counting the steps of Collatz sequences. */

enum { push, load, store, add, multiply, halve, is_odd, less, jump, jump_if_zero, stop };
enum { start, value, steps };

static const unsigned char program[] = {
    /* 0 */ load,   start, store,    value,
    /* 4 */ push,   1,     load,     value, less,   jump_if_zero, 42,
    /* 11 */ load,  steps, push,     1,     add,    store,        steps,
    /* 18 */ load,  value, load,     value, is_odd, jump_if_zero, 36,
    /* 25 */ push,  3,     multiply, push,  1,      add,          store,
    value,          jump,  4,        stop,
    /* 36 */ halve, store, value,    jump,  4,      stop,
    /* 42 */ stop};

static unsigned variables[3];

static __attribute__((noinline)) void interpret(const unsigned char* code) {
  unsigned stack[16], *top = stack;
  for (const unsigned char* next = code;;) {
    switch (*next++) {
      case push: *++top = *next++; break;
      case load: *++top = variables[*next++]; break;
      case store: variables[*next++] = *top--; break;
      case add: --top, top[0] += top[1]; break;
      case multiply: --top, top[0] *= top[1]; break;
      case halve: *top >>= 1; break;
      case is_odd: *top &= 1; break;
      case less: --top, top[0] = top[0] < top[1]; break;
      case jump: next = code + *next; break;
      case jump_if_zero: next = *top-- ? next + 1 : code + *next; break;
      default: return;
    }
  }
}

unsigned run(void) {
  for (variables[start] = 1; variables[start] < 25000; ++variables[start]) interpret(program);
  return variables[steps];
}
