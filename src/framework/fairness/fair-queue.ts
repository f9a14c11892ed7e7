type Party = string | undefined;

/** How many places a party may hold, given those that are free and how many of its own are waiting. At least one. */
type Share = (free: number, waiting: number) => number;

/** A place, or a wait for one. @internal */
export interface QueueTicket {
  /** Absent if there was a place at once. */
  readonly granted?: Promise<void>;
  /** Gives the place back, or stops waiting for it. Calling it again does nothing. */
  leave(): void;
}

/**
 * Shares a number of places among parties. A place that comes free goes to the waiting party that holds the fewest,
 * and among those in rotation. A party gets one more only while it holds fewer than its `share`,
 * so that a newcomer doesn't wait for someone else's slow work. What has no party is the app's own, and may take any.
 * @internal
 */
export class FairQueue {
  readonly #share: Share;
  readonly #held = new Map<Party, number>();
  /** In the order of the parties' turns. */
  readonly #lines = new Map<Party, Set<() => void>>();
  #free: number;
  #waiting = 0;

  constructor({ places, share }: { places: number; share: Share }) {
    this.#free = places;
    this.#share = share;
  }

  get waiting(): number {
    return this.#waiting;
  }

  waitingOf(party: Party): number {
    return this.#lines.get(party)?.size ?? 0;
  }

  /** Whether `backlog` or more are waiting, and this party has its even share of those or more. */
  isOverShare(party: Party, backlog: number): boolean {
    if (this.#waiting < backlog) return false;
    return this.waitingOf(party) >= Math.floor(backlog / this.#lines.size);
  }

  join(party: Party): QueueTicket {
    let state: "waiting" | "holding" | "left" = "waiting";
    let resolve: (() => void) | undefined;
    const grant = (): void => {
      state = "holding";
      this.#hold(party, 1);
      resolve?.();
    };
    const leave = (): void => {
      const was = state;
      state = "left";
      if (was === "waiting") this.#unqueue(party, grant);
      if (was !== "holding") return;
      this.#hold(party, -1);
      this.#serve();
    };
    if (!this.#lines.has(party) && this.#mayTake(party)) {
      grant();
      return { leave };
    }
    this.#lines.set(party, (this.#lines.get(party) ?? new Set()).add(grant));
    this.#waiting++;
    const granted = new Promise<void>((done) => {
      resolve = done;
    });
    return { granted, leave };
  }

  #mayTake(party: Party): boolean {
    if (this.#free === 0) return false;
    const held = this.#held.get(party) ?? 0;
    return party === undefined || held === 0 || held < this.#share(this.#free, this.waitingOf(party));
  }

  #hold(party: Party, change: 1 | -1): void {
    const count = (this.#held.get(party) ?? 0) + change;
    if (count === 0) this.#held.delete(party);
    else this.#held.set(party, count);
    this.#free -= change;
  }

  #unqueue(party: Party, grant: () => void): void {
    const line = this.#lines.get(party);
    line?.delete(grant);
    if (line?.size === 0) this.#lines.delete(party);
    this.#waiting--;
  }

  #serve(): void {
    for (let next = this.#next(); next; next = this.#next()) {
      const { party, line } = next;
      const [grant] = line;
      if (!grant) return;
      this.#lines.delete(party);
      this.#lines.set(party, line);
      this.#unqueue(party, grant);
      grant();
    }
  }

  #next(): { party: Party; line: Set<() => void> } | undefined {
    let best: { party: Party; line: Set<() => void>; held: number } | undefined;
    for (const [party, line] of this.#free > 0 ? this.#lines : []) {
      const held = this.#held.get(party) ?? 0;
      if (this.#mayTake(party) && (!best || held < best.held)) best = { party, line, held };
      if (best?.held === 0) break;
    }
    return best;
  }
}
