import { setTimeout } from "node:timers/promises";
import { FairQueue, Overloaded } from "#framework/fairness";
import type { Caller, Logger, WaitingClient } from "#framework/log";

// A client that is refused at once may ask again at once, and refusing would then take all of the process's time.
// So refusals go out one by one, but none waits longer than this.
const REFUSAL_GAP_MS = 1;
const MAX_PAUSE_MS = 850;
const LONG_LINE = 100;
const LOAD_SAMPLE_MS = 50;
const REST_MS = 2;
/** The part of the time for which the event loop is busy. */
const SATURATED = 0.5;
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
  /** One for all, since making an error costs as much as sending it. */
  readonly #overloaded: Error;
  #nextRefusalAt = 0;
  #load = { at: 0, used: performance.eventLoopUtilization(), isSaturated: false };
  #refused = 0;
  #warnedAt = Number.NEGATIVE_INFINITY;

  constructor(options: Options) {
    this.#options = options;
    this.#overloaded = new Overloaded(`${options.maxWaiting} or more queries are waiting for the database.`);
    // Of ten, one busy workspace gets seven, a second two more, and a third the last. When it is the process that
    // can't keep up, more connections would do no more for a long line, and each other request would wait behind all their answers.
    const share = (free: number, waiting: number): number =>
      waiting >= LONG_LINE && this.#isSaturated() ? 1 : 2 * free;
    this.queue = new FairQueue({ places: options.connections, share });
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

  /** Gives a connection's place back. After a long line's turn in a saturated process, the others first get a moment to themselves. */
  giveBack(ticket: { leave(): void }, party: string | undefined): void {
    if (this.queue.waitingOf(party) >= LONG_LINE && this.#isSaturated()) void setTimeout(REST_MS).then(ticket.leave);
    else ticket.leave();
  }

  #isSaturated(): boolean {
    const now = performance.now();
    if (now - this.#load.at > LOAD_SAMPLE_MS) {
      const used = performance.eventLoopUtilization();
      const isSaturated = performance.eventLoopUtilization(used, this.#load.used).utilization > SATURATED;
      this.#load = { at: now, used, isSaturated };
    }
    return this.#load.isSaturated;
  }

  async #refuse(client: WaitingClient, party: string): Promise<never> {
    const { log } = this.#options;
    client.refusal = this.#overloaded;
    this.#refused++;
    if (performance.now() - this.#warnedAt > WARN_EVERY_MS) {
      const problem = "Requests are being refused, since DB_MAX_WAITING queries are waiting for the database";
      log.warn(problem, { party, refused: this.#refused });
      [this.#refused, this.#warnedAt] = [0, performance.now()];
    }
    const now = performance.now();
    this.#nextRefusalAt = Math.min(Math.max(now, this.#nextRefusalAt + REFUSAL_GAP_MS), now + MAX_PAUSE_MS);
    await setTimeout(this.#nextRefusalAt - now);
    throw client.refusal;
  }
}
