import { AsyncLocalStorage } from "node:async_hooks";
import type { Caller, WaitingClient } from "#framework/log";
import { ClientLeft, currentCaller, Overloaded } from "./callers.ts";
import { FairQueue } from "./fair-queue.ts";

/**
 * One kind of work that takes much memory or processor time. Each workspace runs one such task at a time, and the
 * process runs `atOnce`. The others wait for their turn, so a task should load its data only once it runs.
 * @internal
 */
export class HeavyWork {
  readonly #queue: FairQueue;
  readonly #maxWaiting: number;
  readonly #admitted = new WeakSet<WaitingClient>();
  readonly #turns = new AsyncLocalStorage<{ isOpen: boolean }>();

  /** While `maxWaiting` of a workspace's tasks wait, its next request is refused. Set it only for work that stores nothing. */
  constructor({ atOnce, maxWaiting = Number.POSITIVE_INFINITY }: { atOnce: number; maxWaiting?: number }) {
    this.#queue = new FairQueue({ places: atOnce, share: () => 1 });
    this.#maxWaiting = maxWaiting;
  }

  /** A task that another has started shares its turn. */
  async run<T>(task: () => T | Promise<T>): Promise<T> {
    if (this.#turns.getStore()?.isOpen) return task();
    const [caller, turn] = [currentCaller(), { isOpen: true }];
    if (caller) this.#admit(caller);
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

  // A request is refused only at its first task and before it has written, so it is safe to send again.
  #admit({ party, client }: Caller): void {
    if (!client || client.hasWritten || this.#admitted.has(client)) return;
    if (this.#queue.waitingOf(party) >= this.#maxWaiting)
      throw new Overloaded(`${this.#maxWaiting} tasks like this one are waiting for their turn.`);
    this.#admitted.add(client);
  }
}
