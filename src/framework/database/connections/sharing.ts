import { setTimeout } from "node:timers/promises";
import { FairQueue, Overloaded } from "#framework/fairness";
import type { Caller, Logger, WaitingClient } from "#framework/log";

// A client that is refused at once may ask again at once, and refusing would then take all of the process's time.
const REFUSAL_PAUSE_MS = { least: 300, most: 700 };
const WARN_EVERY_MS = 10_000;

interface Options {
  connections: number;
  /** 0 is no limit. */
  maxWaiting: number;
  log: Logger;
}

/** Who gets a pool's next connection, and who is refused when too many are waiting. */
export class Sharing {
  readonly queue: FairQueue;
  readonly #options: Options;
  #refused = 0;
  #warnedAt = Number.NEGATIVE_INFINITY;

  constructor(options: Options) {
    this.#options = options;
    // Of ten, one busy workspace gets seven, a second two more, and a third the last.
    this.queue = new FairQueue({ places: options.connections, share: (free) => 2 * free });
  }

  /**
   * A promise that rejects, if this request is to be refused. That is asked at its first statement, and again once it
   * is known whose it is, but never after it has written anything.
   */
  refusalOf({ party, client }: Caller): Promise<never> | undefined {
    if (!client || client.hasWritten || client.admittedAs === party) return undefined;
    if (client.refusal) return Promise.reject(client.refusal);
    const { maxWaiting } = this.#options;
    // Those who only name a workspace are refused with it, but don't count against it.
    const parties = maxWaiting > 0 && this.queue.waiting >= maxWaiting ? [party, client.namedParty ?? party] : [];
    const crowded = parties.find((each) => this.queue.isOverShare(each, maxWaiting));
    if (crowded) return this.#refuse(client, crowded);
    client.admittedAs = party;
    return undefined;
  }

  async #refuse(client: WaitingClient, party: string): Promise<never> {
    const { log, maxWaiting } = this.#options;
    client.refusal = new Overloaded(`${maxWaiting} or more queries are waiting for the database.`);
    this.#refused++;
    if (performance.now() - this.#warnedAt > WARN_EVERY_MS) {
      const problem = "Requests are being refused, since DB_MAX_WAITING queries are waiting for the database";
      log.warn(problem, { party, refused: this.#refused });
      [this.#refused, this.#warnedAt] = [0, performance.now()];
    }
    const { least, most } = REFUSAL_PAUSE_MS;
    await setTimeout(least + Math.random() * (most - least));
    throw client.refusal;
  }
}
