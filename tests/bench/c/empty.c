/* The cost of starting, which is taken off the other workloads. */
unsigned run(void) { return 0x600D; }
