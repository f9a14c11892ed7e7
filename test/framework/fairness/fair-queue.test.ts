import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { setImmediate } from "node:timers/promises";
import * as fc from "fast-check";
import sharp from "sharp";
import { expect, onTestFinished, test } from "vitest";
import { FairQueue, HeavyWork } from "#framework/fairness";
import { images } from "#framework/files";
import { runAs } from "#framework/log";

function joining(options) {
  const [queue, entries] = [new FairQueue({ share: (free) => 2 * free, ...options }), []];
  return {
    queue,
    entries,
    join(party) {
      const ticket = queue.join(party);
      const entry = { party, state: ticket.granted ? "waiting" : "holding" };
      ticket.granted?.then(() => entry.state === "waiting" && Object.assign(entry, { state: "holding" }));
      entry.leave = () => {
        entry.state = "left";
        ticket.leave();
        return setImmediate();
      };
      entries.push(entry);
      return entry;
    },
    count: (state, party) => entries.filter((each) => each.state === state && each.party === party).length,
  };
}

test("one party can't take every place, and a second leaves one for a third", () => {
  const { join, count } = joining({ places: 10 });
  for (const party of "abc") for (let n = 0; n < 12; n++) join(party);
  expect([..."abc"].map((party) => count("holding", party))).toEqual([7, 2, 1]);
});

test("the app's own work may take every place", () => {
  const { join, count } = joining({ places: 10 });
  for (let n = 0; n < 12; n++) join(undefined);
  expect(count("holding", undefined)).toBe(10);
});

test("parties that all wait end up with even shares, whoever came first", async () => {
  const { join, count, entries } = joining({ places: 10 });
  for (const party of ["first", "second"]) for (let n = 0; n < 50; n++) join(party);
  for (let n = 0; n < 20; n++) await entries.find(({ state }) => state === "holding").leave();
  expect([count("holding", "first"), count("holding", "second")]).toEqual([4, 4]);
});

test("a share may shrink with a party's line, and the party then goes on with one place, in order", async () => {
  const { join, count, entries } = joining({ places: 4, share: (free, waiting) => (waiting > 3 ? 0 : 2 * free) });
  for (let n = 0; n < 12; n++) join("big");
  for (const entry of entries.slice(0, 4)) await entry.leave();
  expect([count("holding", "big"), entries[4].state, join("small").state]).toEqual([1, "holding", "holding"]);
});

test("with one place, parties take turns", async () => {
  const { join, entries } = joining({ places: 1 });
  for (const party of "aaaabbc") join(party);
  let order = "";
  for (const _ of entries) {
    const holder = entries.find(({ state }) => state === "holding");
    order += holder.party;
    await holder.leave();
  }
  expect(order).toBe("aabcaba");
});

test("a full backlog is the fault of whoever has an even share of it or more", () => {
  const { join, queue } = joining({ places: 1 });
  for (const party of `${"a".repeat(8)}bb`) join(party);
  const over = () => ["a", "b", "c"].map((party) => queue.isOverShare(party, 10));
  expect(over()).toEqual([false, false, false]);
  join("a");
  expect(over()).toEqual([true, false, false]);
});

test("whoever joins and leaves, no place is given twice, and none is free while a party without one waits", async () => {
  const steps = fc.array(fc.oneof(fc.constantFrom("a", "b", "c", undefined), fc.nat()), { maxLength: 60, size: "max" });
  const holds = async (places, factor, actions) => {
    const { join, count, entries, queue } = joining({ places, share: (free) => 1 + (factor % 3) * free });
    for (const action of actions) {
      await (typeof action === "number" ? entries[action % entries.length]?.leave() : join(action));
      const [holding, waiting] = ["holding", "waiting"].map((state) => entries.filter((each) => each.state === state));
      expect([holding.length <= places, queue.waiting]).toEqual([true, waiting.length]);
      if (waiting.some(({ party }) => count("holding", party) === 0)) expect(holding.length).toBe(places);
    }
  };
  await fc.assert(fc.asyncProperty(fc.integer({ min: 1, max: 6 }), fc.nat(), steps, holds), { seed: 3, numRuns: 150 });
});

test("heavy work runs one at a time for each workspace, goes on after a failure, and can nest", async () => {
  const [work, running, most] = [new HeavyWork({ atOnce: 2 }), [], { all: 0, own: 0 }];
  const task = (party, fails) =>
    runAs({ id: "test", caller: { party } }, () =>
      work.run(async () => {
        running.push(party);
        most.all = Math.max(most.all, running.length);
        most.own = Math.max(most.own, running.filter((each) => each === party).length);
        await work.run(() => setImmediate());
        running.splice(running.indexOf(party), 1);
        if (fails) throw new Error("Broken");
      }),
    );
  const ends = await Promise.allSettled([..."aaabbc"].map((party, place) => task(party, place === 0)));
  expect([most, ends.filter(({ status }) => status === "fulfilled").length]).toEqual([{ all: 2, own: 1 }, 5]);
});

test("past a workspace's backlog of heavy work, only its new requests that haven't written are refused", async () => {
  const [work, gate] = [new HeavyWork({ atOnce: 1, maxWaiting: 2 }), Promise.withResolvers()];
  const run = (caller) => runAs({ id: "test", caller }, () => work.run(() => gate.promise));
  const request = (party, hasWritten = false) => ({ party, client: { hasWritten } });
  const first = request("a");
  const callers = [
    first,
    request("a"),
    request("a"),
    request("a"),
    first,
    request("a", true),
    { party: "a" },
    request("b"),
  ];
  const ends = Promise.allSettled(callers.map(run));
  gate.resolve("done");
  expect((await ends).map(({ value, reason }) => value ?? reason.status)).toEqual(Array(8).fill("done").with(3, 503));
});

test("a large image, which another process works on, gives the same results and refusals", async () => {
  const create = { width: 5000, height: 3300, channels: 3, background: "red" };
  const png = await sharp({ create }).png({ compressionLevel: 1 }).toBuffer();
  const small = await images.thumbnail(png, { width: 50, fit: "inside" });
  expect([Buffer.isBuffer(small), await sharp(small).metadata()]).toMatchObject([
    true,
    { format: "webp", width: 50, height: 33 },
  ]);
  await expect(images.thumbnail(png.subarray(0, 20_000), { width: 50 })).rejects.toMatchObject({
    name: "UploadError",
    status: 415,
  });
  await expect(images.thumbnail(png, { width: -1 })).rejects.toThrow(/width/);
});

test("a workspace's next image isn't loaded until its last is done, and a neighbour's doesn't wait for them", async () => {
  const png = await sharp({ create: { width: 9, height: 9, channels: 3, background: "red" } })
    .png()
    .toBuffer();
  const [loaded, { promise: released, resolve: release }] = [[], Promise.withResolvers()];
  const thumbnail = (party, ready) =>
    runAs({ id: "test", caller: { party } }, () =>
      images.thumbnail(() => loaded.push(party) && Promise.resolve(ready).then(() => png), { width: 3 }),
    );
  const big = Promise.all([1, 2, 3].map(() => thumbnail("big", released)));
  await thumbnail("small");
  expect(loaded).toEqual(["big", "small"]);
  release();
  expect(await big).toHaveLength(3);
});

test.each([
  ["SIGTERM", "goes on, as a server that is stopping needs", { status: "fulfilled" }],
  ["SIGKILL", "gets 503", { reason: { status: 503, message: expect.stringContaining("SIGKILL") } }],
])("after a %s to its process, a large image %s", async (signal, _, expected) => {
  const create = { width: 5000, height: 3300, channels: 3, background: "red" };
  const png = await sharp({ create }).png({ compressionLevel: 1 }).toBuffer();
  const children = [];
  const killFirst = ({ process: child }) => children.push(child) === 1 && child.once("spawn", () => child.kill(signal));
  subscribe("child_process", killFirst);
  onTestFinished(() => unsubscribe("child_process", killFirst));
  expect(await Promise.allSettled([images.thumbnail(png, { width: 50 })])).toMatchObject([expected]);
  expect(children[0].signalCode).toBe(signal);
});
