import { hash } from "node:crypto";
import type { AppKeys, GivenOptions, Resealed } from "#framework/config";
import { type Callable, type Container, lazyMethod } from "#framework/container";
import type { Database } from "#framework/database";
import { importOptional, UsageError } from "#framework/errors";
import { defineEvent, type Events, type EventType, type Subscriber } from "#framework/events";
import { currentWork, type Logger, type StartSpan } from "#framework/log";
import { Repository, uuidV7 } from "#framework/orm";
import type { Claimed } from "./driver.ts";
import { atOnce, type Depth, type Driver, type Envelope, type Outgoing, type Waiting } from "./driver.ts";
import { DatabaseDriver } from "./drivers/database.ts";
import { FailedJob, FailedJobs } from "./failed-jobs.ts";
import type { Job, JobContext, Step } from "./job.ts";
import { JobRecord } from "./job-record.ts";
import { Outbox } from "./outbox.ts";
import { MAX_PAYLOAD_BYTES, Payloads, shownPayload } from "./payloads.ts";
import { Presence } from "./presence.ts";
import { resealJobs } from "./reseal.ts";
import type { Outcome } from "./runner.ts";
import { type Handler, runJob } from "./runner.ts";
import { type QueueSettings, queueOptions } from "./settings.ts";
import { combineStats } from "./stats.ts";
import { SLOW, Worker, type WorkOptions } from "./worker.ts";

const LOOK_FOR_QUEUES_MS = 5000;

/** A job was queued, and its transaction has committed. An encrypted job's `payload` is left out. */
export const JobDispatched = defineEvent<{ id: string; name: string; payload: unknown; delaySeconds: number }>(
  "queue.job_dispatched",
);

/** A worker in this process has run a job once. */
export const JobFinished = defineEvent<{ id: string; name: string; outcome: Outcome; durationMs: number }>(
  "queue.job_finished",
);

interface Options {
  startSpan?: StartSpan;
  settings: QueueSettings;
  db: Database;
  appKey: AppKeys;
  log: Logger;
  events: Events;
  /** Where `[Service, "method"]` handlers come from. */
  container: Pick<Container, "has" | "make">;
}

const MAX_DELAY_SECONDS = 10 * 365 * 24 * 60 * 60;

/** Sends jobs, and works them. A job that is sent inside a transaction exists only if that commits. */
export class Queue implements AsyncDisposable {
  /** Called with each new queue, by the parts of the kit whose jobs every app must have, however it is wired. @internal */
  static readonly builtIn: ((queue: Queue, parts: Pick<Options, "db" | "container">) => void)[] = [];
  readonly failed: FailedJobs;
  /** @internal */
  readonly presence: Presence;
  readonly #options: Options;
  readonly #payloads: Payloads;
  readonly #outbox: Outbox;
  readonly #handlers = new Map<string, Handler>();
  /** The queues that jobs were sent to by name, here or by another process. */
  readonly #chosen = new Set<string>();
  readonly #workers = new Set<Worker>();
  readonly #builtInJobs: ReadonlySet<string>;
  #loading: Promise<Driver> | undefined;

  constructor(options: Omit<Options, "settings"> & { settings: GivenOptions<typeof queueOptions> }) {
    this.#options = { ...options, settings: queueOptions.parse(options.settings) };
    this.presence = new Presence(options.db);
    this.#payloads = new Payloads(options.appKey);
    this.#outbox = new Outbox(options.db, options.log, () => this.#driver());
    this.failed = new FailedJobs(options.db, () => this.#driver());
    for (const add of Queue.builtIn) add(this, options);
    this.#builtInJobs = new Set(this.#handlers.keys());
  }

  /** Says what runs a job, and what is told when it has failed for good. */
  handle<Payload, Method extends string, Hook extends string>(
    job: Job<Payload>,
    handler: Callable<[payload: NoInfer<Payload>, context: JobContext], Method>,
    { failed }: { failed?: Callable<[payload: NoInfer<Payload>, error: unknown], Hook> } = {},
  ): void {
    const { container } = this.#options;
    if (this.#handlers.has(job.name)) {
      throw new UsageError(
        "DUPLICATE_HANDLER",
        `The job "${job.name}" has a handler already.`,
        "Remove one, or rename a job.",
      );
    }
    const { name, call } = lazyMethod(container, handler);
    this.#handlers.set(job.name, { job, name, run: call, failed: failed && lazyMethod(container, failed).call });
  }

  /** Queues a job and gives its id. While one with the same `uniqueKey` waits or runs, it gives that one's instead. */
  async dispatch<Input>(
    job: Job<unknown, Input>,
    payload: NoInfer<Input>,
    options: { delaySeconds?: number; uniqueKey?: string; queue?: string } = {},
  ): Promise<string> {
    const envelope = await this.#envelope({ job, payload }, options.queue);
    const uniqueKey =
      options.uniqueKey === undefined
        ? null
        : hash("sha256", JSON.stringify([job.name, envelope.lane, options.uniqueKey]));
    const [id = envelope.id] = await this.#push([{ ...envelope, delayMs: delayMsOf(options), uniqueKey }]);
    return id;
  }

  /** Queues one job for each payload, or none if any is invalid. */
  async dispatchMany<Input>(
    job: Job<unknown, Input>,
    payloads: Iterable<NoInfer<Input>>,
    options: { delaySeconds?: number; queue?: string } = {},
  ): Promise<string[]> {
    const delayMs = delayMsOf(options);
    const envelopes = await Array.fromAsync(payloads, (payload) => this.#envelope({ job, payload }, options.queue));
    return this.#push(envelopes.map((envelope) => ({ ...atOnce(envelope), delayMs })));
  }

  /** Queues the first step. Each later one is queued when the one before it has succeeded. Gives their ids. */
  async chain(steps: readonly Step[], options: { delaySeconds?: number } = {}): Promise<string[]> {
    const envelopes = await Array.fromAsync(steps, (each) => this.#envelope(each));
    const [first, ...rest] = envelopes;
    const chain = rest.length > 0 ? JSON.stringify(rest) : null;
    if (Buffer.byteLength(chain ?? "") > MAX_PAYLOAD_BYTES) {
      throw new UsageError(
        "BAD_PAYLOAD",
        `A chain's later steps take over ${MAX_PAYLOAD_BYTES} bytes.`,
        "Pass ids, or split it.",
      );
    }
    if (first) await this.#push([{ ...atOnce(first), chain, delayMs: delayMsOf(options) }]);
    return envelopes.map(({ id }) => id);
  }

  /** Runs jobs until told to stop, and gives their number. By default it serves every queue that a job names or is in. */
  async work(options: WorkOptions = {}): Promise<number> {
    const { log, events, startSpan } = this.#options;
    const { unknownJobSeconds = this.#options.settings.unknownJobSeconds } = options;
    const settings = queueOptions.parse({ ...this.#options.settings, unknownJobSeconds });
    const parts = {
      driver: await this.#driver(),
      handlers: this.#handlers,
      payloads: this.#payloads,
      failed: this.failed,
      log,
      unknownJobSeconds,
    };
    async function run(job: Claimed, abort: AbortController): Promise<Outcome> {
      const startedAt = performance.now();
      const outcome = await runJob(job, abort, parts);
      if (events.hasListeners(JobFinished))
        events.notify(JobFinished, { id: job.id, name: job.name, outcome, durationMs: performance.now() - startedAt });
      return outcome;
    }
    await parts.driver.check?.();
    const worker = new Worker({ driver: parts.driver, handlers: this.#handlers, settings, log, startSpan, run });
    await using _relaying = await this.#outbox.watch(settings.pollMs, worker.nudge);
    this.#workers.add(worker);
    try {
      return await worker.work(
        options,
        options.queues ? async () => options.queues ?? [] : this.#everyQueue(parts.driver),
      );
    } finally {
      this.#workers.delete(worker);
    }
  }

  /** The jobs that the app has given a handler. */
  list(): { name: string; queue: string; handler: string }[] {
    return this.#appHandlers().map(({ job, name }) => ({ name: job.name, queue: job.queue, handler: name }));
  }

  /** The queues that handled jobs name: `default`, and then the others in the order that they were added. */
  queues(): string[] {
    return [...new Set(["default", ...Array.from(this.#handlers.values(), ({ job }) => job.queue)])];
  }

  /** Each queue that has jobs, or that a job names and isn't `slow` or `outbound`. Those still in the outbox count as delayed. */
  async stats(): Promise<(Depth & { failed: number })[]> {
    const depths = await (await this.#driver()).depths(this.queues());
    const unsent = await this.#outbox.countByQueue();
    const failed = await this.failed.countByQueue();
    return combineStats({ named: this.queues(), depths, unsent, failed });
  }

  /** Jobs that wait or are running. An encrypted payload is not shown. */
  async waiting(limit = 100): Promise<Omit<Waiting, "chain" | "lane" | "trace">[]> {
    const jobs = await (await this.#driver()).list(this.queues(), limit);
    return jobs.map(({ chain: _chain, lane: _lane, trace: _trace, ...job }) => ({
      ...job,
      payload: shownPayload(job.payload),
    }));
  }

  /** Deletes a tenant's failed jobs, and on the database driver its waiting ones. */
  async forgetTenant({ id }: { id: number }): Promise<void> {
    const { db } = this.#options;
    await new Repository(db, JobRecord).query().where("lane", id).delete();
    await this.#outbox.forgetLane(id);
    await new Repository(db, FailedJob).query().where("lane", id).delete();
  }

  /** For the leak test: every job that has a handler. @internal */
  jobs(): Job[] {
    return this.#appHandlers().map(({ job }) => job);
  }

  /** For `key:rotate`. @internal */
  async reseal(): Promise<Resealed> {
    return resealJobs(this.#options.db, await this.#driver(), this.#payloads);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await (await this.#loading?.catch(() => undefined))?.close();
  }

  #appHandlers(): Handler[] {
    return [...this.#handlers.values()].filter(({ job }) => !this.#builtInJobs.has(job.name));
  }

  // Without this, a job that was sent to a queue by name would wait for ever, unless a worker had been told of it.
  #everyQueue(driver: Driver): () => Promise<string[]> {
    const named = this.queues();
    let lookedAt = Number.NEGATIVE_INFINITY;
    return async () => {
      if (performance.now() - lookedAt > LOOK_FOR_QUEUES_MS) {
        for (const name of await driver.queues()) this.#chosen.add(name);
        lookedAt = performance.now();
      }
      return [...new Set([...named, ...this.#chosen])].sort((a, b) => Number(a === SLOW) - Number(b === SLOW));
    };
  }

  #driver(): Promise<Driver> {
    const { settings, db, log } = this.#options;
    this.#loading ??=
      settings.driver === "database"
        ? Promise.resolve(new DatabaseDriver(db, settings))
        : importOptional("bullmq", () => import("./drivers/redis.ts")).then(
            ({ RedisDriver }) => new RedisDriver(settings, log, this.#outbox),
          );
    return this.#loading;
  }

  async #envelope({ job, payload }: Step, queue = job.queue): Promise<Envelope> {
    if (!/^[\w.-]{1,50}$/.test(queue))
      throw new UsageError(
        "BAD_QUEUE",
        `A queue can't be called "${queue.slice(0, 60)}".`,
        "Use up to 50 letters, digits and . - _",
      );
    if (queue !== job.queue) this.#chosen.add(queue);
    if (!this.#handlers.has(job.name)) {
      throw new UsageError(
        "NO_HANDLER",
        `The job "${job.name}" has no handler.`,
        "Add handles(job, [Service, method]) to its feature's jobs, or queue.handle(...) to bootstrap.ts.",
      );
    }
    const { tenantId } = Object(payload);
    const [id, lane] = [uuidV7(this.#options.db.clock.now()), Number.isSafeInteger(tenantId) ? tenantId : 0];
    return {
      id,
      name: job.name,
      queue,
      lane,
      payload: await this.#payloads.write(job, payload),
      chain: null,
      trace: currentWork()?.span?.traceparent ?? null,
    };
  }

  async #push(jobs: readonly Outgoing[]): Promise<string[]> {
    const { db } = this.#options;
    const driver = await this.#driver();
    if (jobs.length === 0) return [];
    if (db.transactionDepth > 0 && !jobs.every((job) => driver.joinsTransaction(job)))
      return this.#outbox.add(jobs, (ids) => this.#announce(jobs, ids));
    const ids = await driver.push(jobs);
    await db.afterCommit(() => this.#announce(jobs, ids));
    return ids;
  }

  #announce(jobs: readonly Outgoing[], ids: readonly string[]): void {
    const { events } = this.#options;
    for (const worker of this.#workers) worker.nudge();
    if (!events.hasListeners(JobDispatched)) return;
    for (const [index, { id, name, payload, delayMs }] of jobs.entries()) {
      const shown = this.#handlers.get(name)?.job.encrypted ? undefined : JSON.parse(payload);
      if (ids[index] === id) events.notify(JobDispatched, { id, name, payload: shown, delaySeconds: delayMs / 1000 });
    }
  }
}

function delayMsOf({ delaySeconds = 0 }: { delaySeconds?: number }): number {
  if (typeof delaySeconds === "number" && delaySeconds <= MAX_DELAY_SECONDS)
    return Math.max(0, Math.ceil(delaySeconds * 1000));
  throw new UsageError("BAD_DELAY", `delaySeconds can't be ${delaySeconds}.`, "Use a number of at most ten years.");
}

/** A queued listener: each event becomes a job with the event's data, in the dispatcher's transaction. */
export const queued =
  <Data>(queue: () => Queue, type: EventType<Data>, job: Job<unknown, NoInfer<Data>>): Subscriber =>
  (listen) =>
    listen(type, ({ data }) => queue().dispatch(job, data), { name: `queued ${job.name}`, critical: true });
