import { expect, test, vi } from "vitest";
import { Container } from "#framework/container";
import { sql } from "#framework/database";
import { defineFeature, Features } from "#framework/features";
import { every, Schedule } from "#framework/schedule";
import { ScheduleRecord } from "../../../src/framework/schedule/records.ts";
import { engine, openDatabase } from "../../support/database.ts";
import { startApp } from "../small-app/start.ts";

async function servers(count, add) {
  const database = await openDatabase([ScheduleRecord]);
  const all = Array.from({ length: count }, () => new Schedule({ ...database, container: new Container() }));
  for (const schedule of all) add(schedule);
  const tick = async () =>
    (await Promise.all(all.map((schedule) => schedule.runDue())))
      .flat()
      .map(({ outcome }) => outcome)
      .sort();
  return { ...database, all, tick };
}

test("a tick runs once, however many servers ask and however often", async () => {
  const task = vi.fn();
  const { clock, tick } = await servers(4, (schedule) => schedule.add("task", every.minutes(2), task));
  expect(await tick()).toEqual(["ran", "taken", "taken", "taken"]);
  clock.advance({ seconds: 59 });
  expect(await tick()).toEqual(Array(4).fill("taken"));
  clock.advance({ seconds: 1 });
  expect(await tick()).toEqual([]);
  clock.advance({ minutes: 1 });
  await tick();
  expect(task).toHaveBeenCalledTimes(2);
});

test.each([
  [false, "overlapping"],
  [true, "ran"],
])("with overlap %s, a tick during the last run is %s; a crashed run stops blocking", async (overlap, outcome) => {
  const finish = Promise.withResolvers();
  const task = vi.fn().mockReturnValueOnce(finish.promise);
  const { clock, tick } = await servers(1, (schedule) => schedule.add("task", every.minutes(1), task, { overlap }));
  const first = tick();
  await vi.waitFor(() => expect(task).toHaveBeenCalled(), 10_000);
  for (const expected of [outcome, "ran"]) {
    // The clock moves on with no renewal, as it would after a crash.
    clock.advance({ minutes: 1 });
    expect(await tick()).toEqual([expected]);
  }
  finish.resolve();
  await first;
});

test("a failing task is logged, stops no other, and runs again", async () => {
  const { clock, tick, text } = await servers(1, (schedule) => {
    schedule.add("bad", every.minutes(1), () => Promise.reject(new Error("broken")));
    schedule.add("good", every.minutes(1), () => {});
    expect(() => schedule.add("good", every.minutes(1), () => {})).toThrow("its own name");
  });
  expect(await tick()).toEqual(["failed", "ran"]);
  clock.advance({ minutes: 1 });
  expect([await tick(), text()]).toEqual([["failed", "ran"], expect.stringContaining("broken")]);
});

test("as a process it follows the clock, makes up for a hold-up once, and finishes its tasks when stopped", async () => {
  const [finish, stop, heard] = [Promise.withResolvers(), new AbortController(), []];
  const { all, clock } = await servers(1, (schedule) => {
    schedule.add("minutely", every.minutes(1), () => heard.push("minutely"));
    schedule.add(
      "daily",
      every.day("12:03"),
      () => heard.push("daily") && finish.promise.then(() => heard.push("done")),
    );
  });
  const working = all[0].work(stop.signal);
  await vi.waitFor(() => expect(heard).toEqual(["minutely"]), 10_000);
  clock.advance({ minutes: 5 });
  await vi.waitFor(() => expect(heard).toContain("daily"), 10_000);
  stop.abort();
  setImmediate(finish.resolve);
  await working;
  expect(heard.filter((name) => name !== "minutely")).toEqual(["daily", "done"]);
  expect(heard.length).toBeLessThanOrEqual(4);
});

test("a tick that finds the database away is run when it is back", async () => {
  const [task, stop] = [vi.fn(), new AbortController()];
  const { all, db, statements } = await servers(1, (schedule) =>
    schedule.add("monthly", every.month(1, "12:00"), task),
  );
  await db.execute(sql`alter table scheduled_tasks rename to away`);
  const working = all[0].work(stop.signal);
  await vi.waitFor(
    () => expect(statements.filter((text) => text.startsWith("insert")).length).toBeGreaterThan(1),
    10_000,
  );
  await db.execute(sql`alter table away rename to scheduled_tasks`);
  await vi.waitFor(() => expect(task).toHaveBeenCalledOnce(), 10_000);
  stop.abort();
  await working;
});

test("a tick and a crash under a clock that is a year ahead don't silence a task, and are logged", async () => {
  const finish = Promise.withResolvers();
  const task = vi.fn().mockReturnValueOnce(finish.promise);
  const { clock, tick, entries } = await servers(1, (schedule) => schedule.add("task", every.minutes(1), task));
  const right = clock.now();
  clock.advance({ days: 365 });
  const first = tick();
  await vi.waitFor(() => expect(task).toHaveBeenCalled(), 10_000);
  clock.set(right);
  expect([await tick(), await tick()]).toEqual([["ran"], ["taken"]]);
  expect(entries().filter(({ level }) => level === "warn")).toMatchObject(Array(2).fill({ task: "task" }));
  finish.resolve();
  await first;
});

test("a server whose clock is a little behind doesn't run a tick again", async () => {
  const { clock, tick } = await servers(1, (schedule) => schedule.add("task", every.minutes(1), () => {}));
  await tick();
  clock.set(clock.after(-120));
  expect(await tick()).toEqual(["taken"]);
});

test("as a process it goes on when its clock is set back", async () => {
  const [task, stop] = [vi.fn(), new AbortController()];
  const { all, clock, text } = await servers(1, (schedule) => schedule.add("task", every.minutes(1), task));
  const working = all[0].work(stop.signal);
  await vi.waitFor(() => expect(task).toHaveBeenCalledTimes(1), 10_000);
  clock.set(clock.after(-365 * 86_400));
  await vi.waitFor(() => expect(task).toHaveBeenCalledTimes(2), 10_000);
  stop.abort();
  await working;
  expect(text()).toContain("The clock was set back");
});

function addAsFeature(schedule, task) {
  const feature = defineFeature({ name: "a", schedule: [{ name: "task", when: every.minutes(1), ...task }] });
  new Features({ features: [feature], container: new Container() }).addTasks(schedule);
}

test("a feature's task that hangs is aborted at its time-out, fails, and runs at the next tick", async () => {
  const [hanging, plain] = [vi.fn().mockReturnValueOnce(new Promise(() => {})), vi.fn()];
  const { all, clock, tick, text } = await servers(1, (schedule) => {
    addAsFeature(schedule, { run: hanging, timeoutSeconds: 0.02 });
    schedule.add("plain", every.minutes(1), plain);
  });
  expect([await tick(), text()]).toEqual([["failed", "ran"], expect.stringContaining("more than 0.02 seconds")]);
  clock.advance({ minutes: 1 });
  expect(await tick()).toEqual(["ran", "ran"]);
  expect([hanging.mock.calls.map(([{ signal }]) => signal.aborted), plain.mock.calls]).toEqual([
    [true, false],
    [[], []],
  ]);
  for (const timeoutSeconds of [0, Number.NaN, 1e9])
    expect(() => all[0].add("bad", every.minutes(1), plain, { timeoutSeconds })).toThrow("can't have a time-out");
});

test.runIf(engine === "sqlite")("by default a feature's task has an hour, and one added by hand no limit", async () => {
  // The hour passes once both run and the database is idle, or a wait for it would run out too.
  const { promise: passed, resolve: pass } = Promise.withResolvers();
  const run = vi.fn(() => {
    if (run.mock.calls.length === 2) setImmediate(() => setImmediate(() => pass(vi.advanceTimersByTime(3_600_000))));
    return passed.then(() => {});
  });
  const { tick, text } = await servers(1, (schedule) => {
    addAsFeature(schedule, { run });
    schedule.add("by hand", every.minutes(1), run);
  });
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const outcomes = await tick().finally(vi.useRealTimers);
  expect([outcomes, text()]).toEqual([["failed", "ran"], expect.stringContaining("more than 3600 seconds")]);
});

test("schedule:list shows the next run times", async () => {
  const { output } = await (await startApp()).run("schedule:list");
  expect(output).toMatch(/prune failed jobs +daily at 03:30 UTC +2030-01-02T03:30:00.000Z/);
});
