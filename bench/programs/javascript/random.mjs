/** The generator of the Luau programs. */
export class Random {
  constructor(seed) {
    this.seed = seed;
  }

  next() {
    // Exact at these sizes, and much faster than `%` is beyond 32 bits.
    const product = this.seed * 16807;
    this.seed = product - Math.floor(product / 2147483647) * 2147483647;
    return this.seed / 2147483647;
  }

  below(limit) {
    return Math.floor(this.next() * limit);
  }
}
