import { AsyncLocalStorage } from "node:async_hooks";
import { ClientLeft, currentCaller } from "./callers.ts";
import { FairQueue } from "./fair-queue.ts";

/**
 * One kind of work that takes much memory or processor time. Each workspace runs one such task at a time, and the
 * process runs `atOnce`. The others wait for their turn, so a task should load its data only once it runs.
 * @internal
 */
export class HeavyWork {
  readonly #queue: FairQueue;
  readonly #turns = new AsyncLocalStorage<{ isOpen: boolean }>();

  constructor({ atOnce }: { atOnce: number }) {
    this.#queue = new FairQueue({ places: atOnce, share: () => 1 });
  }

  /** A task that another has started shares its turn. */
  async run<T>(task: () => T | Promise<T>): Promise<T> {
    if (this.#turns.getStore()?.isOpen) return task();
    const [caller, turn] = [currentCaller(), { isOpen: true }];
    const ticket = this.#queue.join(caller?.party);
    try {
      await ticket.granted;
      if (ticket.granted && caller?.client?.hasLeft) throw new ClientLeft();
      return await this.#turns.run(turn, task);
    } finally {
      turn.isOpen = false;
      ticket.leave();
    }
  }
}
