import { Redis } from "ioredis";
import { expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { Database, sql } from "#framework/database";
import { defineEvent, Events } from "#framework/events";
import { currentWork } from "#framework/log";
import { DoNotRetry, defineJob, Queue, queued, step } from "#framework/queue";
import { DatabaseDriver } from "../../../src/framework/queue/drivers/database.ts";
import { engine } from "../../support/database.ts";
import { onEachDriver } from "../../support/queue.ts";
import { startApp } from "../small-app/start.ts";

onEachDriver((setUp) => {
  const onDatabase = setUp.driver === "database";

  async function start(env) {
    const app = await startApp({ env: { ...setUp.env, QUEUE_POLL_MS: "20", ...env } });
    const queue = app.make(Queue);
    const ran = [];
    const job = (name, options = {}, handler = (payload) => ran.push(payload), hooks = {}) => {
      const defined = defineJob(name, { payload: z.unknown(), ...options });
      queue.handle(defined, handler, hooks);
      return defined;
    };
    // BullMQ's delays follow the real time, and the table's the clock.
    const drainUntil = (check) =>
      vi.waitFor(async () => {
        app.clock.advance({ seconds: 1 });
        await app.drainQueue();
        await check();
      }, 20_000);
    const depth = async () => (await queue.stats())[0];
    return { app, db: app.make(Database), queue, ran, job, drainUntil, depth };
  }

  test("jobs run once, in order, with their checked payload and their own id", async () => {
    const { app, queue, job, ran } = await start();
    const payload = z.object({ n: z.int(), text: z.string().default("🎉") });
    const Count = job("count", { payload }, (given, { id, attempt }) =>
      ran.push({ ...given, id, attempt, work: currentWork().id }),
    );
    const ids = [await queue.dispatch(Count, { n: 0 }), ...(await queue.dispatchMany(Count, [{ n: 1 }, { n: 2 }]))];
    expect(app.dispatched(Count)).toEqual([{ n: 0 }, { n: 1 }, { n: 2 }]);
    expect([await app.drainQueue(), await app.drainQueue()]).toEqual([3, 0]);
    expect(ran).toEqual(ids.map((id, n) => ({ n, text: "🎉", id, attempt: 1, work: `job_${id}` })));
    expect(ids[0]).toMatch(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
  });

  test("a bad payload, or a job with no handler, is refused when it is sent", async () => {
    const { queue, job, depth } = await start();
    const Dated = job("dated", { payload: z.object({ at: z.date().optional(), text: z.string().optional() }) });
    await expect(queue.dispatchMany(Dated, [{}, { at: new Date() }])).rejects.toThrow(
      'The payload of "dated" is not valid. at:',
    );
    await expect(queue.dispatch(Dated, { text: "x".repeat(5_000_000) })).rejects.toThrow("over 5000000 bytes");
    await expect(queue.dispatch(Dated, {}, { delaySeconds: Number.NaN })).rejects.toThrow("delaySeconds");
    await expect(queue.dispatch(defineJob("stray", { payload: z.null() }), null)).rejects.toThrow("queue.handle(");
    expect((await depth()).ready).toBe(0);
  });

  test("a job sent in a transaction exists only once that has committed", async () => {
    const { app, db, queue, job, ran } = await start();
    const Note = job("note");
    const [Ping, events] = [defineEvent("ping"), app.make(Events)];
    events.subscribe(queued(() => queue, Ping, Note));
    for (const verb of ["rollback", "commit"]) {
      const transaction = await db.begin();
      await transaction.run(async () => [
        await queue.dispatch(Note, verb),
        await events.dispatch(Ping, `${verb} event`),
      ]);
      if (db.capabilities.rowLocks) expect(await app.drainQueue()).toBe(0);
      await transaction[verb]();
    }
    await app.drainQueue();
    expect([ran, app.dispatched(Note)]).toEqual([
      ["commit", "commit event"],
      ["commit", "commit event"],
    ]);
  });

  test("a delayed job waits", async () => {
    const { app, queue, job, ran, drainUntil, depth } = await start();
    const Note = job("note");
    await queue.dispatch(Note, "later", { delaySeconds: 3600 });
    await queue.dispatch(Note, "soon", { delaySeconds: 0.2 });
    await drainUntil(() => expect(ran).toEqual(["soon"]));
    expect([await depth(), await queue.waiting()]).toMatchObject([
      { ready: 0, delayed: 1 },
      [{ name: "note", state: "delayed", payload: '"later"' }],
    ]);
    app.clock.advance({ hours: 1 });
    expect(await app.drainQueue()).toBe(onDatabase ? 1 : 0);
  });

  test("queues are worked in the order given", async () => {
    const { queue, job, ran } = await start();
    const jobs = ["low", "high", "other"].map((name) => job(name, { queue: name }));
    for (const each of [...jobs, ...jobs]) await queue.dispatch(each, each.name);
    await queue.work({ queues: ["high", "low"], concurrency: 1, stopWhenEmpty: true });
    expect(ran).toEqual(["high", "high", "low", "low"]);
  });

  test("a uniqueness key holds, for each tenant, until the job is done", async () => {
    const { app, queue, job } = await start();
    const Sync = job("sync");
    const send = (tenantId) => queue.dispatch(Sync, { tenantId }, { uniqueKey: "a" });
    const ids = await Promise.all([1, 1, 1, 2].map(send));
    expect([new Set(ids).size, await app.drainQueue()]).toEqual([2, 2]);
    await send(1);
    expect(await app.drainQueue()).toBe(1);
  });

  test("a retried job keeps its uniqueness key, and stays failed while another has that", async () => {
    const { app, queue, job, depth } = await start();
    const Sync = job("sync", {}, () => Promise.reject(new DoNotRetry("no")));
    const send = () => queue.dispatch(Sync, null, { uniqueKey: "a" });
    for (const _ of [1, 2, 3]) await send().then(app.drainQueue);
    expect((await app.run("queue:retry", "all")).output).toMatch(
      /^Queued 1 job again.\nKept 2 jobs as failed.*uniqueKey/,
    );
    const [kept] = await queue.failed.list();
    expect(await app.run("queue:retry", kept.id)).toMatchObject({
      exitCode: 1,
      output: expect.stringContaining("uniqueKey"),
    });
    expect([await send(), await depth()]).toMatchObject([(await queue.waiting())[0].id, { ready: 1, failed: 2 }]);
    await app.drainQueue();
    expect(await queue.failed.retry(kept.id)).toBe(true);
  });

  test.runIf(onDatabase && engine !== "sqlite")(
    "a job that stands in for a duplicate waits for that one's transaction",
    async () => {
      const { app, db, queue, job } = await start();
      const Sync = job("sync");
      await queue.dispatch(Sync, 1, { uniqueKey: "a" });
      await using transaction = await db.begin();
      await transaction.run(() => queue.dispatch(Sync, 1, { uniqueKey: "a" }));
      expect(await app.drainQueue()).toBe(0);
      await transaction.commit();
      expect(await app.drainQueue()).toBe(1);
    },
  );

  test("a failing job is tried again, then kept with its payload and stack, and its hook is told", async () => {
    const { queue, job, ran, drainUntil } = await start();
    const failed = vi.fn(() => Promise.reject(new Error("hook broke")));
    const flaky = (_, { attempt }) =>
      ran.push(attempt) && Promise.reject(new Error("outer", { cause: new Error("?token=hunter2") }));
    const id = await queue.dispatch(job("flaky", { backoffSeconds: 0.05 }, flaky, { failed }), { a: 1 });
    await drainUntil(() =>
      expect(failed).toHaveBeenCalledExactlyOnceWith({ a: 1 }, expect.objectContaining({ message: "outer" })),
    );
    expect(ran).toEqual([1, 2, 3]);
    const error = expect.stringMatching(/^Error: outer\n +at .*Caused by Error: \?token=\[redacted\]/s);
    expect([await queue.failed.list(), await queue.waiting()]).toMatchObject([
      [{ id, name: "flaky", payload: '{"a":1}', failures: 3, error }],
      [],
    ]);
  });

  test("a job that takes too long is aborted and counts as failed, even if it ignores that", async () => {
    const { app, queue, job, ran } = await start();
    const hanging = (_, { signal }) => new Promise(() => ran.push(signal));
    await queue.dispatch(
      job("slow", { attempts: 1, timeoutSeconds: 0.02 }, hanging, { failed: () => new Promise(() => {}) }),
      1,
    );
    await app.drainQueue();
    expect([ran[0].aborted, (await queue.failed.list())[0].error]).toEqual([
      true,
      expect.stringContaining("more than 0.02 seconds"),
    ]);
  });

  test("a chain stops at a failure, and goes on from there when that is retried", async () => {
    const { app, queue, job, ran } = await start();
    const fragile = vi
      .fn()
      .mockRejectedValueOnce(new DoNotRetry("no"))
      .mockImplementation((payload) => ran.push(payload));
    const [Plain, Fragile] = [job("plain"), job("fragile", { queue: "other", encrypted: true }, fragile)];
    const ids = await queue.chain([step(Plain, 1), step(Fragile, "hunter2"), step(Plain, 3)]);
    await queue.work({ concurrency: 5, stopWhenEmpty: true });
    expect([ran, await queue.failed.list()]).toMatchObject([
      [1],
      [{ id: ids[1], failures: 1, payload: "(encrypted)" }],
    ]);
    await queue.failed.retry(ids[1]);
    await app.drainQueue();
    expect([ran, await queue.failed.list()]).toEqual([[1, "hunter2", 3], []]);
  });

  test("an unknown name or an unreadable payload becomes a failed job", async () => {
    const { app, db, queue, job, ran } = await start();
    const Strict = job("strict", { payload: z.int() }, () => Promise.reject(new DoNotRetry("park")));
    const ids = await queue.dispatchMany(Strict, [1, 2, 3, 4, 5]);
    await app.drainQueue();
    const damage = [
      sql`name = 'gone'`,
      sql`payload = '{'`,
      sql`payload = '"text"'`,
      sql`payload = 'encrypted:v1:AAAA'`,
      sql`chain = 'junk'`,
    ];
    for (const [index, change] of damage.entries())
      await db.execute(sql`update failed_jobs set ${change} where id = ${ids[index]}`);
    await queue.failed.retryAll();
    await queue.dispatch(job("healthy"), "fine");
    expect([await app.drainQueue(), ran]).toEqual([6, ["fine"]]);
    const errors = new Map((await queue.failed.list()).map(({ id, error }) => [id, error]));
    const causes = [
      'No handler is registered for "gone"',
      "is not JSON",
      "no longer fits",
      "Has APP_KEY changed?",
      "chain can't be read",
    ];
    expect(ids.map((id) => errors.get(id))).toEqual(causes.map((cause) => expect.stringContaining(cause)));
  });

  test("a worker keeps to its concurrency, and when stopped finishes what it has and takes no more", async () => {
    const { queue, job, ran, depth } = await start();
    const [finish, stop] = [Promise.withResolvers(), new AbortController()];
    const working = queue.work({ concurrency: 2, signal: stop.signal });
    await queue.dispatchMany(
      job("held", {}, (n) => ran.push(n) && finish.promise),
      [1, 2, 3],
    );
    await vi.waitFor(() => expect(ran).toHaveLength(2), 10_000);
    expect(await depth()).toMatchObject({ ready: 1, running: 2, oldest: expect.any(Date) });
    stop.abort();
    finish.resolve();
    expect([await working, await depth()]).toMatchObject([2, { ready: 1, running: 0 }]);
  });

  test.runIf(onDatabase)("a worker that is stopped while it looks for queues claims nothing", async () => {
    const { queue, job, depth } = await start();
    const stop = new AbortController();
    await queue.dispatch(job("waiting"), 1);
    const looking = vi.spyOn(DatabaseDriver.prototype, "queues").mockImplementationOnce(async () => {
      stop.abort();
      return [];
    });
    onTestFinished(() => looking.mockRestore());
    expect([await queue.work({ signal: stop.signal }), await depth()]).toMatchObject([0, { ready: 1, running: 0 }]);
  });

  test("a slow job renews its lease", async () => {
    const { app, db, queue, job, ran } = await start({ QUEUE_LEASE_MS: "1500" });
    const finish = Promise.withResolvers();
    const id = await queue.dispatch(
      job("slow", {}, (n) => ran.push(n) && finish.promise),
      1,
    );
    const working = app.drainQueue();
    await vi.waitFor(() => expect(ran).toEqual([1]), 10_000);
    const redis = onDatabase ? undefined : new Redis(setUp.env.REDIS_URL);
    const leaseEnd = async () =>
      onDatabase
        ? +new Date((await db.query(sql`select lease_until from jobs`))[0].lease_until)
        : redis.pexpiretime((await redis.keys(`*:${id}:lock`))[0]);
    for (const _ of [1, 2]) {
      const before = await leaseEnd();
      app.clock.advance({ seconds: 1 });
      await vi.waitFor(async () => expect(await leaseEnd()).toBeGreaterThan(before), 10_000);
    }
    expect(await app.drainQueue()).toBe(0);
    finish.resolve();
    redis?.disconnect();
    expect(await working).toBe(1);
  });

  test.each(["succeeds", "fails"])(
    "a worker that lost its lease is told, and can't settle the job when it %s",
    async (outcome) => {
      const { app, db, queue, job, ran, depth } = await start({ QUEUE_LEASE_MS: "1500" });
      const aborted = (_, { signal }) =>
        new Promise((resolve, reject) =>
          ran.push(
            signal.addEventListener("abort", () => (outcome === "fails" ? reject(new DoNotRetry("late")) : resolve())),
          ),
        );
      const id = await queue.dispatch(job("slow", {}, aborted), 1);
      const working = queue.work({ maxJobs: 1 });
      await vi.waitFor(() => expect(ran).toHaveLength(1), 10_000);
      if (onDatabase) await db.execute(sql`update jobs set lease = ${crypto.randomUUID()}`);
      else {
        const redis = new Redis(setUp.env.REDIS_URL);
        await redis.set((await redis.keys(`*:${id}:lock`))[0], "another worker");
        redis.disconnect();
      }
      await working;
      expect([await depth(), app.output().includes("for good")]).toMatchObject([{ running: 1, failed: 0 }, false]);
    },
  );

  test("the commands list, retry, forget, prune and flush", async () => {
    const { app, queue, job } = await start();
    const Bad = job("bad", {}, () => Promise.reject(new DoNotRetry("broken")));
    const output = async (...args) => (await app.run(...args)).output;
    const ids = await queue.dispatchMany(Bad, [1, 2, 3, 4, 5]);
    expect(await output("queue:work", "--once")).toContain("Ran 1 job.");
    expect(await output("queue:work", "--max-jobs", "2", "--queue", "default")).toContain("Ran 2 jobs.");
    expect(await output("queue:stats")).toMatch(/default +2 +0 +0 +3 +\d{4}-/);
    app.clock.advance({ hours: 5 });
    expect(await output("queue:work", "--stop-when-empty", "--concurrency", "2")).toContain("Ran 2 jobs.");

    expect(await output("queue:failed")).toMatch(new RegExp(`${ids[0]} +bad +default +\\S+ +DoNotRetry: broken`));
    expect([
      await output("queue:retry", ids[0]),
      await output("queue:forget", ids[1]),
      await output("queue:prune", "--hours", "5"),
    ]).toEqual(["Queued 1 job again.\n", "Deleted 1 job.\n", "Deleted 1 job.\n"]);
    for (const command of ["queue:retry", "queue:forget"])
      expect(await app.run(command, "nope")).toMatchObject({
        exitCode: 1,
        output: expect.stringContaining("no failed job"),
      });
    expect(await output("queue:flush")).toBe("Deleted 2 jobs.\n");
    expect(JSON.parse(await output("queue:stats", "--json"))).toMatchObject([
      { queue: "default", ready: 1, failed: 0 },
    ]);
  });

  test.runIf(onDatabase)("the wait doubles up to its cap, with jitter, by the clock", async () => {
    const { app, db, queue, job } = await start();
    await queue.dispatchMany(
      job("flaky", { attempts: 9, maxBackoffSeconds: 30 }, () => Promise.reject(new Error("no"))),
      Array(10).fill(0),
    );
    for (const seconds of [10, 20, 30, 30]) {
      expect(await app.drainQueue()).toBe(10);
      const waits = (await db.query(sql`select wake_at from jobs`)).map(
        ({ wake_at }) => (new Date(wake_at) - app.clock.now()) / 1000,
      );
      expect([Math.min(...waits) >= seconds * 0.75, Math.max(...waits) <= seconds, new Set(waits).size > 1]).toEqual([
        true,
        true,
        true,
      ]);
      app.clock.advance({ seconds });
    }
  });

  test.runIf(onDatabase).each([0, 60])(
    "one tenant's 5,000 jobs, delayed by %i seconds, don't hold up another's",
    async (delaySeconds) => {
      const { app, queue, job, ran } = await start();
      const Work = job("work", {}, ({ tenantId }) => ran.push(tenantId));
      await queue.dispatchMany(Work, Array(5000).fill({ tenantId: 1 }), { delaySeconds });
      app.clock.advance({ seconds: 60 });
      await queue.work({ maxJobs: 100, concurrency: 50 });
      await queue.dispatchMany(Work, [{ tenantId: 2 }, { tenantId: 2 }, { tenantId: 3 }], { delaySeconds });
      app.clock.advance({ seconds: 60 });
      ran.length = 0;
      await queue.work({ maxJobs: 6, concurrency: 1 });
      expect(ran.sort()).toEqual([1, 1, 1, 2, 2, 3]);
    },
  );

  test.runIf(!onDatabase)(
    "while Redis is away, sending fails or the job stays in the outbox, and a worker carries on after",
    async () => {
      const { app, db, queue, job, ran } = await start();
      const [Note, stop] = [job("note"), new AbortController()];
      const working = queue.work({ signal: stop.signal });
      await queue.dispatch(Note, "before");
      await vi.waitFor(() => expect(ran).toEqual(["before"]), 10_000);
      await setUp.server.stop();
      await expect(queue.dispatch(Note, "refused")).rejects.toMatchObject({ status: 503 });
      await db.transaction(() => queue.dispatch(Note, "committed"));
      expect(app.output()).toContain("Jobs in the outbox can't be queued now");
      await vi.waitFor(() => expect(app.output()).toContain("will keep trying"), 10_000);

      await setUp.server.start();
      await vi.waitFor(() => expect(ran).toEqual(["before", "committed"]), 10_000);
      stop.abort();
      await working;
    },
  );
});
