import { setTimeout as pause } from "node:timers/promises";
import type { Clock } from "#framework/clock";
import { UnavailableError } from "#framework/errors";
import { forAllCallers } from "#framework/fairness";
import type { Logger } from "#framework/log";
import { copy } from "./copy.ts";
import type { Entries } from "./entries.ts";
import { type Entry, newLease, type Stamps } from "./entry-format.ts";
import type { Change } from "./local-tier.ts";
import type { Store } from "./store.ts";

const LEASE_MS = 10_000;
const MAX_WAIT_MS = 60_000;

export interface Wanted {
  key: string;
  tags: readonly string[];
  ttlMs: number;
  compute: () => unknown;
}

export interface Outcome {
  value: unknown;
  /** Set if the value was read from the store, and not computed. */
  found?: Entry;
  /** False if the key was forgotten, or a tag flushed, while the value was being computed. */
  current: boolean;
}

/** `shared` gives `undefined` to the callers who are waiting when the attempt has taken too long. */
type Attempt = { shared: Promise<Outcome | undefined>; tags: readonly string[] };
type Claim = { found: Entry } | { lease: Buffer; stamps: Stamps };

/**
 * Computes a missing value once. Callers in this process share one attempt. Between processes, the one that puts a
 * lease where the value goes computes it, and swaps the value in only if nothing has displaced that lease.
 */
export class Remembering {
  readonly #parts: { store: Store; entries: Entries; clock: Clock; log: Logger };
  readonly #attempts = new Map<string, Attempt>();
  /** Leases of this process that it could not give up, and need not wait for. */
  readonly #abandoned = new Set<string>();

  constructor(parts: { store: Store; entries: Entries; clock: Clock; log: Logger }) {
    this.#parts = parts;
  }

  async get(wanted: Wanted): Promise<Outcome> {
    const deadline = performance.now() + MAX_WAIT_MS;
    for (let round = 0, earlier = this.#attempts.get(wanted.key); earlier; earlier = this.#attempts.get(wanted.key)) {
      const shared = await earlier.shared;
      // An attempt of a later round began after this call did, so its value is new enough.
      if (shared && (shared.current || round > 0)) return shared;
      round++;
    }
    return this.#start(wanted, deadline);
  }

  /** Keeps later callers from sharing attempts that began before a change. */
  detach({ keys, tags }: Change): void {
    if (!keys && !tags) this.#attempts.clear();
    for (const key of keys ?? []) this.#attempts.delete(key);
    if (tags)
      for (const [key, attempt] of this.#attempts)
        if (attempt.tags.some((tag) => tags.includes(tag))) this.#attempts.delete(key);
  }

  #start(wanted: Wanted, deadline: number): Promise<Outcome> {
    const { promise: shared, resolve, reject } = Promise.withResolvers<Outcome | undefined>();
    const attempt = { shared, tags: wanted.tags };
    const leave = (): unknown => this.#attempts.get(wanted.key) === attempt && this.#attempts.delete(wanted.key);
    const overdue = setTimeout(() => {
      leave();
      resolve(undefined);
    }, MAX_WAIT_MS).unref();
    this.#attempts.set(wanted.key, attempt);
    const own = forAllCallers(() => this.#attempt(wanted, deadline)).finally(() => {
      clearTimeout(overdue);
      leave();
    });
    own.then(resolve, reject);
    // The first caller hears of a failure through `own`, and there may be no other.
    shared.catch(() => {});
    return own;
  }

  async #attempt(wanted: Wanted, deadline: number): Promise<Outcome> {
    const claim = await this.#claim(wanted, deadline).catch(unlessAway);
    if (!claim) return { value: copy(await wanted.compute()), current: true };
    if ("found" in claim) return { value: claim.found.value, found: claim.found, current: true };

    const { store, entries, clock, log } = this.#parts;
    const { key, ttlMs } = wanted;
    const { lease, stamps } = claim;
    const renewal = setInterval(() => store.swap(key, lease, lease, LEASE_MS).catch(() => {}), LEASE_MS / 3).unref();
    let bytes: Buffer | undefined;
    let value: unknown;
    let current = true;
    try {
      value = copy(await wanted.compute());
      bytes = entries.pack({ value, expiresAt: clock.nowMs() + ttlMs, stamps });
    } catch (error) {
      if (Object(error).code !== "VALUE_TOO_LARGE" || value === undefined) throw error;
      log.warn(Object(error).message, { key });
    } finally {
      clearInterval(renewal);
      // With no bytes, this gives the lease up.
      const settle = async (): Promise<boolean> =>
        (await store.swap(key, lease, bytes, ttlMs)) && entries.stillHold(stamps);
      const settled = await settle().catch(unlessAway);
      current = settled ?? true;
      if (settled === undefined) {
        this.#abandoned.add(lease.toString("base64"));
        setTimeout(() => this.#abandoned.delete(lease.toString("base64")), LEASE_MS).unref();
      }
    }
    return { value, current };
  }

  async #claim({ key, tags, ttlMs }: Wanted, deadline: number): Promise<Claim> {
    const { store, entries } = this.#parts;
    for (let pauseMs = 5; ; pauseMs = Math.min(pauseMs * 2, 200)) {
      const [slot] = await entries.read([key], tags);
      if (slot?.entry && !slot.entry.lease) return { found: slot.entry };
      if (slot?.entry && performance.now() < deadline && !this.#abandoned.has(slot.bytes?.toString("base64") ?? "")) {
        await pause(pauseMs);
        continue;
      }
      // Stamped before computing, so that a flush during the computation voids its result.
      const stamps = await entries.stamp(tags, ttlMs);
      const lease = newLease(stamps);
      if (await store.swap(key, slot?.bytes, lease, LEASE_MS)) return { lease, stamps };
    }
  }
}

/** For `.catch()`: carries on without the store if it is away, which has been logged already. */
export function unlessAway(error: unknown): undefined {
  if (!(error instanceof UnavailableError)) throw error;
}
