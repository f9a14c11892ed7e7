import { setImmediate, setTimeout } from "node:timers/promises";

const SLICE_MS = 2;
/** A turn of the event loop that takes longer than this had other work in it. */
const EMPTY_TURN_MS = 0.15;

/** For a long computation, which lets other requests run between its slices: `if (time.isUp) await time.next()`. @internal */
export class TimeSlices {
  #startedMs = performance.now();

  get isUp(): boolean {
    return performance.now() - this.#startedMs > SLICE_MS;
  }

  async next(): Promise<void> {
    const pausedMs = performance.now();
    await setImmediate();
    // Another request needs a turn for each of its statements, and would wait a slice for each. This gives it several.
    if (performance.now() - pausedMs > EMPTY_TURN_MS) await setTimeout(SLICE_MS);
    this.#startedMs = performance.now();
  }
}
