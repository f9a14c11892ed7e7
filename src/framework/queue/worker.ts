import { setImmediate } from "node:timers/promises";
import { workspaceParty } from "#framework/fairness";
import { type Logger, runAs, type StartSpan } from "#framework/log";
import type { Claimed, Driver } from "./driver.ts";
import type { Outcome } from "./runner.ts";
import type { QueueSettings } from "./settings.ts";

export interface WorkOptions {
  /** In order of priority: a queue is served only when those before it have nothing ready. */
  queues?: readonly string[];
  concurrency?: number;
  maxJobs?: number;
  /** Stop when no job is ready. Delayed ones are left waiting. */
  stopWhenEmpty?: boolean;
  /** In place of `QUEUE_UNKNOWN_JOB_SECONDS`. With 0, a job that has no handler fails at once. */
  unknownJobSeconds?: number;
  /** Stop taking jobs, and finish those that are running. */
  signal?: AbortSignal;
}

interface Parts {
  driver: Driver;
  settings: QueueSettings;
  log: Logger;
  startSpan: StartSpan | undefined;
  /** The jobs that it can run, by name. */
  handlers: ReadonlyMap<string, unknown>;
  run(job: Claimed, abort: AbortController): Promise<Outcome>;
}

/** The queue whose jobs leave a quarter of a worker's slots to the others. */
export const SLOW = "slow";

/** The queue whose jobs only wait for other servers, and so have slots of their own. */
export const OUTBOUND = "outbound";
const OUTBOUND_SLOTS = 100;

// While an earlier queue keeps a worker busy, one that was empty is looked at only this often.
const IDLE_QUEUE_MS = 100;

// From this many crashes a job runs alone, so that the next crash is blamed on it and not on its neighbours.
const SUSPECT_CRASHES = 2;

/** Claims jobs in batches, runs them side by side, keeps their leases, and acknowledges them in batches. */
export class Worker {
  readonly #parts: Parts;
  readonly #running = new Map<Claimed, { abort: AbortController; done: Promise<void> }>();
  readonly #succeeded = new Set<Claimed>();
  readonly #unknownNames = new Set<string>();
  readonly #emptyAt = new Map<string, number>();
  #acknowledging: Promise<void> = Promise.resolve();
  #renewedAt = 0;
  #nudged = false;
  #resume: (() => void) | undefined;
  #lastTrouble: string | undefined;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Makes the worker look for jobs now, and not at its next poll. */
  readonly nudge = (): void => {
    this.#nudged = true;
    this.#resume?.();
  };

  /** Gives the number of jobs that it ran. */
  async work(
    { concurrency = 5, maxJobs = Number.POSITIVE_INFINITY, stopWhenEmpty, signal }: WorkOptions,
    queues: () => Promise<readonly string[]>,
  ): Promise<number> {
    const renewal = setInterval(() => this.#renew().catch(this.#report), this.#parts.settings.leaseMs / 3);
    signal?.addEventListener("abort", this.nudge);
    let started = 0;
    try {
      while (!signal?.aborted && started < maxJobs) {
        this.#nudged = false;
        const wasIdle = this.#running.size === 0;
        try {
          // After an outage, claiming would otherwise hand this worker its own running jobs again.
          if (performance.now() - this.#renewedAt > this.#parts.settings.leaseMs / 2) await this.#renew();
          const acknowledged = this.#acknowledge();
          if (this.#succeeded.size > 2 * concurrency) await acknowledged;
          const jobs = await this.#claim(await queues(), maxJobs - started, concurrency, signal);
          started += await this.#startAll(jobs, signal);
          if (stopWhenEmpty && wasIdle && jobs.length === 0) break;
          this.#lastTrouble = undefined;
        } catch (error) {
          // A worker that is to run to the end of the queue can't know that it has.
          if (stopWhenEmpty) throw error;
          this.#report(error);
        }
        await this.#pause();
      }
    } finally {
      await this.#finishRunning();
      clearInterval(renewal);
      signal?.removeEventListener("abort", this.nudge);
    }
    return started;
  }

  async #claim(queues: readonly string[], most: number, concurrency: number, stop?: AbortSignal): Promise<Claimed[]> {
    const jobs: Claimed[] = [];
    const known = [...this.#parts.handlers.keys()];
    const slowSlots = queues.length > 1 ? Math.max(1, concurrency - Math.ceil(concurrency / 4)) : concurrency;
    const roomIn = (queue: string): number => {
      const held = [...this.#running.keys(), ...jobs];
      const count = (name: string): number => held.filter((job) => job.queue === name).length;
      if (queue === OUTBOUND) return OUTBOUND_SLOTS - count(OUTBOUND);
      const room = concurrency - held.length + count(OUTBOUND);
      return queue === SLOW ? Math.min(room, slowSlots - count(SLOW)) : room;
    };
    try {
      for (const queue of queues) {
        if (stop?.aborted) break;
        const wanted = Math.min(roomIn(queue), most - jobs.length);
        const isIdle = jobs.length > 0 && performance.now() - (this.#emptyAt.get(queue) ?? 0) < IDLE_QUEUE_MS;
        if (wanted <= 0 || isIdle) continue;
        const claimed = await this.#parts.driver.claim(queue, wanted, known);
        if (claimed.length === 0) this.#emptyAt.set(queue, performance.now());
        jobs.push(...claimed);
      }
    } catch (error) {
      if (jobs.length === 0) throw error;
    }
    return jobs;
  }

  async #startAll(jobs: readonly Claimed[], stop: AbortSignal | undefined): Promise<number> {
    const suspect = jobs.find(({ crashes }) => crashes >= SUSPECT_CRASHES);
    if (!suspect) {
      for (const job of jobs) this.#start(job);
      return jobs.filter((job) => !this.#isForOthers(job)).length;
    }
    const giveBack = (job: Claimed): Promise<void> =>
      this.#parts.driver.release(job, 0, job.failures).catch(this.#report);
    const others = [
      ...jobs.filter((job) => job !== suspect).map(giveBack),
      ...Array.from(this.#running.values(), ({ done }) => done),
    ];
    const mayRun = async (): Promise<boolean> => {
      await Promise.all(others);
      await (stop?.aborted ? giveBack(suspect) : this.#acknowledge());
      return !stop?.aborted;
    };
    await this.#start(suspect, mayRun());
    return this.#isForOthers(suspect) ? 0 : 1;
  }

  // During a release, a newer or an older worker may know a job that this one doesn't.
  #isForOthers({ name }: Claimed): boolean {
    return !this.#parts.handlers.has(name) && this.#parts.settings.unknownJobSeconds > 0;
  }

  async #leaveForOthers(job: Claimed): Promise<boolean> {
    const { driver, settings, log } = this.#parts;
    const seconds = settings.unknownJobSeconds;
    if (!(await driver.setAside(job, seconds * 1000))) return false;
    if (!this.#unknownNames.has(job.name))
      log.warn("A job has no handler here, and waits for a worker that has one", {
        job: job.name,
        fails_in_s: seconds,
      });
    this.#unknownNames.add(job.name);
    return true;
  }

  #start(job: Claimed, mayRun: Promise<boolean> | true = true): Promise<void> {
    const abort = new AbortController();
    const span = this.#parts.startSpan?.(job.name, {
      kind: "CONSUMER",
      parent: job.trace ?? undefined,
      attributes: { job_id: job.id },
    });
    const caller = { party: job.lane ? workspaceParty(job.lane) : undefined };
    const done = runAs({ id: `job_${job.id}`, span, who: { tenant_id: job.lane || undefined }, caller }, async () => {
      let outcome: Outcome | "set aside" = "lost";
      try {
        if (await mayRun) {
          const left = this.#isForOthers(job) && (await this.#leaveForOthers(job));
          outcome = left ? "set aside" : await this.#parts.run(job, abort);
        }
        if (outcome === "succeeded") this.#succeeded.add(job);
      } catch (error) {
        // Its outcome couldn't be stored. Its lease will run out, and it will be run again.
        this.#report(error);
      }
      span?.end(["succeeded", "chained", "set aside"].includes(outcome) ? {} : { error: outcome });
      this.#running.delete(job);
      this.nudge();
    });
    this.#running.set(job, { abort, done });
    return done;
  }

  // They stay listed, and so keep their leases and are tried again, until this has worked.
  #acknowledge(): Promise<void> {
    const flush = async (): Promise<void> => {
      const jobs = [...this.#succeeded];
      if (jobs.length > 0) await this.#parts.driver.complete(jobs);
      for (const job of jobs) this.#succeeded.delete(job);
    };
    this.#acknowledging = this.#acknowledging.then(flush).catch(this.#report);
    return this.#acknowledging;
  }

  async #renew(): Promise<void> {
    const held = [...this.#running.keys(), ...this.#succeeded];
    for (const job of held.length > 0 ? await this.#parts.driver.renew(held) : []) {
      this.#running.get(job)?.abort.abort(new Error("The job's lease ran out, and another worker may have it."));
    }
    this.#renewedAt = performance.now();
  }

  async #finishRunning(): Promise<void> {
    while (this.#running.size > 0) {
      await Promise.race([...this.#running.values()].map(({ done }) => done));
      await this.#acknowledge();
    }
    await this.#acknowledge();
  }

  async #pause(): Promise<void> {
    if (!this.#nudged) {
      const { promise, resolve } = Promise.withResolvers<void>();
      const timer = setTimeout(resolve, this.#parts.settings.pollMs);
      this.#resume = resolve;
      await promise;
      clearTimeout(timer);
    }
    // Lets the rest of a batch of quick jobs end, so that they are acknowledged and replaced together.
    await setImmediate();
  }

  // An outage is logged once, and not at every poll.
  readonly #report = (error: unknown): void => {
    const { message } = Object(error);
    if (message !== this.#lastTrouble)
      this.#parts.log.error("The worker can't use the queue, and will keep trying", { error });
    this.#lastTrouble = message;
  };
}
