import { randomUUID } from "node:crypto";
import { type Database, type Sql, sql } from "#framework/database";
import { ConflictError } from "#framework/errors";
import { aggregate, increment, type Query, Repository } from "#framework/orm";
import { deleteByIds } from "../delete-by-ids.ts";
import {
  type Claimed,
  type Depth,
  type Driver,
  envelopeOf,
  type Holder,
  type Outgoing,
  type Waiting,
} from "../driver.ts";
import { JobRecord } from "../job-record.ts";
import type { QueueSettings } from "../settings.ts";

type Lane = { queue: string; lane: number };

const SET_ASIDE = -1;
const MAX_KEY_RACES = 20;
const WAKE_BATCH = 500;
const WAKE_EVERY_MS = 1000;
const FROM_FRONT_EVERY_MS = 100;
// Workers lock the same rows through different indexes, which MySQL now and then settles as a deadlock.
const RETRIES = { attempts: 10 };

/** Jobs in a table. They are taken in order of turn, and each tenant's turns count up from the front of the queue. */
export class DatabaseDriver implements Driver {
  readonly #db: Database;
  readonly #jobs: Query<typeof JobRecord>;
  readonly #leaseSeconds: number;
  /** For a queue whose last claim was full: the turn that it reached, and when a claim last began at the front. */
  readonly #busyQueues = new Map<string, { turn: number; since: number }>();
  readonly #wokeAt = new Map<string, number>();

  constructor(db: Database, { leaseMs }: QueueSettings) {
    this.#db = db;
    this.#jobs = new Repository(db, JobRecord).query().withPurpose("queue");
    this.#leaseSeconds = leaseMs / 1000;
  }

  // Transactions that write one key of a unique index wait for each other, and on MySQL for a worker that deletes it.
  // That ends in deadlocks, and the caller's transaction can't be run again from here.
  joinsTransaction({ uniqueKey }: Outgoing): boolean {
    return uniqueKey === null || !this.#db.capabilities.rowLocks;
  }

  async holderOf(uniqueKey: string): Promise<Holder | undefined> {
    const job = await this.#jobs.where("unique_key", uniqueKey).select("id", "lease").first();
    if (!job) return undefined;
    const free = this.#jobs.where("id", job.id).whereNull("lease").select("id").lock("update skip locked");
    return { id: job.id, waits: job.lease === null && Boolean(await free.first()) };
  }

  async push(jobs: readonly Outgoing[]): Promise<string[]> {
    await this.#insert(jobs.filter(({ uniqueKey }) => uniqueKey === null));
    return Array.fromAsync(jobs, (job) => (job.uniqueKey === null ? job.id : this.#insertOnce(job, job.uniqueKey)));
  }

  async claim(queue: string, limit: number, known: readonly string[]): Promise<Claimed[]> {
    const busy = this.#busyQueues.get(queue);
    this.#busyQueues.delete(queue);
    // The front of the index is a long run of deleted rows until the engine clears them, so a busy worker mostly skips it.
    const from =
      busy && performance.now() - busy.since < FROM_FRONT_EVERY_MS ? busy : { turn: 1, since: performance.now() };
    const inQueue = this.#jobs.where(this.#db.dialect.seekEqual(sql`queue`, queue)).orderBy("queue").orderBy("turn");
    const ready = inQueue.where("turn", ">=", from.turn).where(this.#unheld());
    const sinceWaking = Math.abs(this.#db.clock.nowMs() - (this.#wokeAt.get(queue) ?? 0));
    if (!busy || sinceWaking >= WAKE_EVERY_MS) await this.#wakeDue(queue, known);
    // An idle worker only reads, which on SQLite keeps it from taking the write lock every second.
    if (!busy && !(await ready.select("id").first())) return [];

    const lease = randomUUID();
    const rows = await this.#db.transaction(async () => {
      const found = await ready.limit(limit).lock("update skip locked").get();
      const crashed = idsOf(found.filter((row) => row.lease !== null));
      if (crashed.length > 0) await this.#jobs.whereIn("id", crashed).update({ crashes: increment(1) });
      if (found.length > 0)
        await this.#jobs.whereIn("id", idsOf(found)).update({ lease, lease_until: this.#leaseEnd() });
      return found;
    }, RETRIES);
    if (rows.length === limit) this.#busyQueues.set(queue, { turn: rows.at(-1)?.turn ?? 1, since: from.since });
    else if (rows.length === 0 && busy) return this.claim(queue, limit, known);
    return rows.map((row) => ({
      ...envelopeOf(row),
      uniqueKey: row.unique_key,
      lease,
      failures: row.failures,
      crashes: row.crashes + (row.lease ? 1 : 0),
    }));
  }

  async renew(jobs: readonly Claimed[]): Promise<Claimed[]> {
    const lost: Claimed[] = [];
    for (const batch of byLease(jobs)) {
      const extend = (): Promise<number> => this.#held(batch).update({ lease_until: this.#leaseEnd() });
      if ((await this.#db.transaction(extend, RETRIES)) === batch.length) continue;
      const kept = await this.#held(batch).pluck("id");
      lost.push(...batch.filter(({ id }) => !kept.includes(id)));
    }
    return lost;
  }

  complete(jobs: readonly Claimed[]): Promise<void> {
    return this.#db.transaction(async () => {
      for (const batch of byLease(jobs)) await this.#deleteHeld(batch);
    }, RETRIES);
  }

  finish(job: Claimed, first: () => Promise<unknown>): Promise<boolean> {
    return this.#db.transaction(async () => {
      const held = (await this.#deleteHeld([job])) > 0;
      if (held) await first();
      return held;
    }, RETRIES);
  }

  async release(job: Claimed, delayMs: number, failures: number): Promise<void> {
    const wake_at = this.#db.clock.after(delayMs / 1000);
    await this.#db.transaction(
      () => this.#held([job]).update({ turn: 0, lease: null, lease_until: null, wake_at, failures }),
      RETRIES,
    );
  }

  async setAside(job: Claimed, waitMs: number): Promise<boolean> {
    const aside = { turn: SET_ASIDE, lease: null, lease_until: null, wake_at: this.#db.clock.after(waitMs / 1000) };
    return (await this.#db.transaction(() => this.#held([job]).whereNull("wake_at").update(aside), RETRIES)) > 0;
  }

  // One look in the index for each name, where "distinct" would read all of it.
  async queues(): Promise<string[]> {
    const names: string[] = [];
    for (;;) {
      const [next] = await this.#jobs
        .where("queue", ">", names.at(-1) ?? "")
        .orderBy("queue")
        .limit(1)
        .pluck("queue");
      if (next === undefined) return names;
      names.push(next);
    }
  }

  async depths(): Promise<Depth[]> {
    // What is due counts as ready, whether or not a worker has woken it yet.
    const now = this.#db.clock.now();
    const isReady = sql`turn > 0 and (${this.#unheld()}) or turn <= 0 and wake_at <= ${now}`;
    const oldest = await this.#jobs
      .where(isReady)
      .select("queue", { at: aggregate.min("created_at") })
      .groupBy("queue")
      .get();
    const rows = await this.#jobs
      .select("queue", {
        total: aggregate.count(),
        ready: sql<number>`count(case when ${isReady} then 1 end)`,
        running: sql<number>`count(case when lease_until > ${now} then 1 end)`,
      })
      .groupBy("queue")
      .get();
    return rows.map(({ queue, total, ready, running }) => ({
      queue,
      ready,
      delayed: total - ready - running,
      running,
      oldest: oldest.find((row) => row.queue === queue)?.at ?? null,
    }));
  }

  async list(_queues: readonly string[], limit: number): Promise<Waiting[]> {
    const now = this.#db.clock.now();
    return (await this.#jobs.orderBy("id").limit(limit).get()).map((row) => ({
      ...envelopeOf(row),
      state: (row.lease_until ?? now) > now ? "running" : (row.wake_at ?? now) > now ? "delayed" : "ready",
      failures: row.failures,
      createdAt: row.created_at,
    }));
  }

  async close(): Promise<void> {}

  async #insert(jobs: readonly Outgoing[]): Promise<void> {
    const { clock } = this.#db;
    const turns = await this.#nextTurns(jobs.filter(({ delayMs }) => delayMs === 0));
    await this.#jobs.insertMany(
      jobs.map((job) => ({
        ...envelopeOf(job),
        unique_key: job.uniqueKey,
        turn: turns.get(job) ?? 0,
        wake_at: job.delayMs > 0 ? clock.after(job.delayMs / 1000) : null,
        created_at: clock.now(),
      })),
    );
  }

  // Not an upsert, which would wait for the holder's row while it locks a gap in the index that others need.
  async #insertOnce(job: Outgoing, uniqueKey: string): Promise<string> {
    for (let races = 0; ; races++) {
      const holder = await this.#jobs.where("unique_key", uniqueKey).select("id").first();
      if (holder) return holder.id;
      try {
        await this.#db.transaction(() => this.#insert([job]), RETRIES);
        return job.id;
      } catch (error) {
        if (!(error instanceof ConflictError) || races === MAX_KEY_RACES) throw error;
      }
    }
  }

  #leaseEnd(): Date {
    return this.#db.clock.after(this.#leaseSeconds);
  }

  #unheld(): Sql {
    return sql`lease_until is null or lease_until <= ${this.#db.clock.now()}`;
  }

  #held(jobs: readonly Claimed[]): Query<typeof JobRecord> {
    return this.#jobs.whereIn("id", idsOf(jobs)).where("lease", jobs[0]?.lease ?? "");
  }

  #deleteHeld(jobs: readonly Claimed[]): Promise<number> {
    return deleteByIds(this.#db, JobRecord.table, idsOf(jobs), sql`lease = ${jobs[0]?.lease ?? ""}`);
  }

  // A lane's jobs follow its last ready one. An empty lane starts just behind the front, however long the queue is.
  async #nextTurns<Job extends Lane>(jobs: readonly Job[]): Promise<Map<Job, number>> {
    const turns = new Map<Job, number>();
    const { dialect } = this.#db;
    for (const group of Map.groupBy(jobs, ({ queue, lane }) => `${lane} ${queue}`).values()) {
      const { queue = "", lane = 0 } = group[0] ?? {};
      const last = sql`select turn from jobs where lane = ${lane} and queue = ${queue} and turn > 0 and lease is null order by turn desc limit 1`;
      const front = sql`select turn from jobs where ${dialect.seekEqual(sql`queue`, queue)} and turn > 0 and lease is null order by queue, turn limit 1`;
      // An empty queue starts from the time, which is past the turns of jobs whose transactions are still open.
      const start = sql.raw(String(Math.floor(this.#db.clock.nowMs()) * 1000));
      const options = { purpose: "queue", batched: true };
      const [row] = await this.#db.query(sql`select coalesce((${last}), (${front}), ${start}) as turn`, options);
      for (const [index, job] of group.entries()) turns.set(job, Number(row?.turn) + index + 1);
    }
    return turns;
  }

  // Gives a turn to jobs whose delay is over, and to those that were set aside for a worker such as this.
  async #wakeDue(queue: string, known: readonly string[]): Promise<void> {
    this.#wokeAt.set(queue, this.#db.clock.nowMs());
    const now = this.#db.clock.now();
    const withTurn = (turn: number) => this.#jobs.where("queue", queue).where("turn", turn).orderBy("wake_at");
    await this.#wake(withTurn(0).where("wake_at", "<=", now), { wake_at: null });
    if (!(await withTurn(SET_ASIDE).select("id").first())) return;
    await this.#wake(withTurn(SET_ASIDE).whereIn("name", known), { wake_at: null });
    await this.#wake(withTurn(SET_ASIDE).where("wake_at", "<=", now), {});
  }

  async #wake(jobs: Query<typeof JobRecord>, changes: { wake_at?: null }): Promise<void> {
    const due = jobs.select("id", "queue", "lane");
    const wakeBatch = async (): Promise<boolean> => {
      const rows = await due.limit(WAKE_BATCH).lock("update skip locked").get();
      const turns = [...(await this.#nextTurns(rows))].map(
        ([{ id }, turn]) => sql`when ${id} then ${sql.raw(String(turn))}`,
      );
      if (turns.length === 0) return false;
      const turn = sql`case id ${sql.join(turns, sql` `)} end`;
      await this.#jobs.whereIn("id", idsOf(rows)).update({ turn, ...changes });
      return rows.length === WAKE_BATCH;
    };
    // All of them, or a tenant whose job is last in this order would wait behind the others after all.
    for (let more = Boolean(await due.first()); more; ) more = await this.#db.transaction(wakeBatch, RETRIES);
  }
}

const idsOf = (jobs: readonly { id: string }[]): string[] => jobs.map(({ id }) => id);

const byLease = (jobs: readonly Claimed[]): Iterable<Claimed[]> => Map.groupBy(jobs, ({ lease }) => lease).values();
