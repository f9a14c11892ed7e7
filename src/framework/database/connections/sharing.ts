import { setTimeout } from "node:timers/promises";
import { FairQueue, Overloaded, type QueueTicket } from "#framework/fairness";
import type { Caller, Logger, WaitingClient } from "#framework/log";
import { Contention } from "./contention.ts";

// A client that is refused at once may ask again at once, and refusing would then take all of the process's time.
// So refusals go out one by one, but none waits longer than this.
const REFUSAL_GAP_MS = 1;
const MAX_PAUSE_MS = 850;
const LONG_LINE = 30;
const REST_MS = 2;
const WARN_EVERY_MS = 10_000;

interface Options {
  connections: number;
  /** 0 is no limit. */
  maxWaiting: number;
  log: Logger;
}

/** Who gets a pool's next connection, and who is refused when too many are waiting. */
export class Sharing {
  readonly #queue: FairQueue;
  readonly #options: Options;
  /** One for all, since making an error costs as much as sending it. */
  readonly #overloaded: Error;
  #nextRefusalAt = 0;
  readonly #contention = new Contention();
  #refused = 0;
  #warnedAt = Number.NEGATIVE_INFINITY;

  constructor(options: Options) {
    this.#options = options;
    this.#overloaded = new Overloaded(`${options.maxWaiting} or more queries are waiting for the database.`);
    this.#queue = new FairQueue({ places: options.connections, share: (free, waiting) => this.#share(free, waiting) });
  }

  /** Asks for a connection's place. */
  join(caller: Caller | undefined): QueueTicket {
    const party = caller?.party;
    if (party !== undefined) this.#contention.see(caller?.namedParty ?? party);
    const { granted, leave } = this.#queue.join(party);
    const rest = (): void => void setTimeout(REST_MS).then(leave);
    return { granted, leave: () => (this.#isCrowding(this.#queue.waitingOf(party)) ? rest() : leave()) };
  }

  /**
   * A promise that rejects, if this request is to be refused. That is asked at its first statement, and again once it
   * is known whose it is, but never after it has written anything.
   */
  refusalOf({ party, namedParty, client }: Caller): Promise<never> | undefined {
    if (!client || client.hasWritten || client.admittedAs === party) return undefined;
    if (client.refusal) return Promise.reject(client.refusal);
    const { maxWaiting } = this.#options;
    // Those who only name a workspace are refused with it, but don't count against it.
    const parties = maxWaiting > 0 && this.#queue.waiting >= maxWaiting ? [party, namedParty ?? party] : [];
    const crowded = parties.find((each) => this.#queue.isOverShare(each, maxWaiting));
    if (crowded) return this.#refuse(client, crowded);
    client.admittedAs = party;
    return undefined;
  }

  // Of ten, a workspace that is alone gets seven, and one that has neighbours five. A tiny pool isn't halved, since
  // one request may need two connections at once.
  #share(free: number, waiting: number): number {
    if (this.#isCrowding(waiting)) return 1;
    return this.#options.connections >= 4 && this.#contention.hasNeighbours ? free : 2 * free;
  }

  // When it is the process that can't keep up, each of a neighbour's statements would wait for the work on all of a
  // long line's answers. So that line goes one at a time, with a rest after each.
  #isCrowding(waiting: number): boolean {
    return waiting >= LONG_LINE && this.#contention.hasNeighbours && this.#contention.isSaturated;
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
