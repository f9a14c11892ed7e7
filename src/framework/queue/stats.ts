import type { Depth } from "./driver.ts";
import { OUTBOUND, SLOW } from "./worker.ts";

interface Counts {
  /** The queues that handled jobs name. */
  named: readonly string[];
  depths: readonly Depth[];
  /** By queue, the jobs that are still in the outbox. */
  unsent: ReadonlyMap<string, number>;
  failed: ReadonlyMap<string, number>;
}

/** One row for each queue, from the counts of the driver, the outbox and the failed jobs. */
export function combineStats({ named, depths, unsent, failed }: Counts): (Depth & { failed: number })[] {
  const names = new Set([
    ...named.filter((name) => name !== SLOW && name !== OUTBOUND),
    ...depths.filter(({ ready, delayed, running }) => ready + delayed + running > 0).map(({ queue }) => queue),
    ...unsent.keys(),
    ...failed.keys(),
  ]);
  return Array.from(names, (queue) => {
    const { ready = 0, delayed = 0, running = 0, oldest = null } = depths.find((each) => each.queue === queue) ?? {};
    return {
      queue,
      ready,
      delayed: delayed + (unsent.get(queue) ?? 0),
      running,
      oldest,
      failed: failed.get(queue) ?? 0,
    };
  });
}
