const NEIGHBOUR_MS = 1000;
const LOAD_SAMPLE_MS = 50;
/** The part of the time for which the event loop is busy. */
const SATURATED = 0.6;

/** What is going on in the process just now. A workspace that has it to itself needn't hold back. */
export class Contention {
  #latest: { customer?: string; at: number } = { at: Number.NEGATIVE_INFINITY };
  /** When someone other than the latest last asked. */
  #otherAt = Number.NEGATIVE_INFINITY;
  #load = { at: 0, used: performance.eventLoopUtilization(), isSaturated: false };

  /** Notes who is asking for a connection. */
  see(customer: string): void {
    if (customer !== this.#latest.customer) this.#otherAt = this.#latest.at;
    this.#latest = { customer, at: performance.now() };
  }

  /** Whether more than one customer has asked in the last second. */
  get hasNeighbours(): boolean {
    return performance.now() - this.#otherAt < NEIGHBOUR_MS;
  }

  get isSaturated(): boolean {
    const now = performance.now();
    if (now - this.#load.at > LOAD_SAMPLE_MS) {
      const used = performance.eventLoopUtilization();
      const isSaturated = performance.eventLoopUtilization(used, this.#load.used).utilization > SATURATED;
      this.#load = { at: now, used, isSaturated };
    }
    return this.#load.isSaturated;
  }
}
