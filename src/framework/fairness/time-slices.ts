import { setImmediate } from "node:timers/promises";

// Another request needs a turn of the event loop for each of its statements, and may wait this long for each.
const SLICE_MS = 2;

/** For a long computation, which lets other requests run between its slices: `if (time.isUp) await time.next()`. @internal */
export class TimeSlices {
  #startedMs = performance.now();

  get isUp(): boolean {
    return performance.now() - this.#startedMs > SLICE_MS;
  }

  async next(): Promise<void> {
    await setImmediate();
    this.#startedMs = performance.now();
  }
}
