import { expect, test, vi } from "vitest";
import { Team } from "#framework/accounts";
import { ApiKeys } from "#framework/auth";
import { Database } from "#framework/database";
import { Events } from "#framework/events";
import { defineFeature, publishes } from "#framework/features";
import { fieldsOf } from "#framework/fields";
import { defineMail, EmailService, Mailbox } from "#framework/mail";
import { EntityCreated } from "#framework/orm";
import { Outbound } from "#framework/outbound";
import { Queue } from "#framework/queue";
import { resourceOf } from "#framework/records";
import { withJitter } from "../../../src/framework/webhooks/waits.ts";
import { startReceiver } from "../../support/receiver.ts";
import { apiOf, bearer, startTeam } from "../../support/team.ts";
import { shippedTest } from "../as-shipped.ts";
import { startShop } from "../fields/shop.ts";
import { Customer, Expense, Order, Product } from "../fields/shop-models.ts";

async function start() {
  const team = await startTeam();
  const { app, base, owner } = team;
  const within =
    (headers, path = base) =>
    (method, end, json) =>
      apiOf(app, headers)(method, path + end, json);
  const api = within(await app.bearerFor(owner.user));
  async function listen(values = {}, by = api) {
    const receiver = await startReceiver();
    const { data } = await by("POST", "/webhooks", { url: receiver.url, ...values });
    return Object.assign(receiver, { id: data.id, types: () => receiver.got.map(({ type }) => type) });
  }
  return { ...team, api, within, listen, add: (by = api) => by("POST", "/notes", { title: "A", tags: ["x"] }) };
}

shippedTest(
  "each committed change is sent in order, as the API showed it then, to those who chose it and may read it",
  async () => {
    const { app, base, tenant, owner, api, within, listen, add } = await start();
    const key = await app.make(ApiKeys).create(tenant, owner.user, { name: "k", scopes: ["webhooks.manage"] });
    const [all, chosen, byKey] = [
      await listen(),
      await listen({ events: ["note.deleted"] }),
      await listen({}, within(bearer(key))),
    ];
    const { data: created } = await add();
    const { data: changed } = await api("PATCH", `/notes/${created.id}`, { title: "B", tags: ["y"] });
    await api("DELETE", `/notes/${created.id}`);
    await owner.client.post(`${base}/notes/${created.id}/restore`);
    const failLast = () => app.make(Database).beforeCommit(() => Promise.reject(new Error("Too late.")));
    app.make(Events).listen(EntityCreated, failLast, { critical: true, priority: -1 });
    expect((await add()).status).toBe(500);
    await app.drainQueue();
    expect(all.got).toMatchObject([
      { type: "note.created", workspace_id: tenant.id },
      { type: "note.updated" },
      { type: "note.deleted", data: { id: created.id, title: "B" } },
      { type: "note.created" },
    ]);
    expect([all.got[0].data, all.got[1].data, chosen.types(), byKey.got]).toEqual([
      created,
      changed,
      ["note.deleted"],
      [],
    ]);
  },
);

shippedTest(
  "a delivery is retried under its id, first within 15 seconds, and after a day of failures admins are told",
  async () => {
    const { app, base, owner, listen, add, join } = await start();
    const [receiver, admin] = [await listen(), await join("admin"), await join("member")];
    receiver.status = () => 500;
    await add();
    const after = async (seconds) => [app.clock.advance({ seconds }), await app.drainQueue(), receiver.got.length][2];
    expect([await after(0), await after(15), await after(15)]).toEqual([1, 2, 2]);
    for (let round = 0; round < 8; round++) await after(40_000);
    await add();
    const told = (await app.mails())
      .filter(({ subject }) => subject.includes("turned off"))
      .map(({ to }) => String(to));
    expect([
      receiver.got.length,
      new Set(receiver.got.map(({ headers }) => headers["webhook-id"])).size,
      told.length,
      told.join().includes(admin.user.email),
    ]).toEqual([9, 1, 2, true]);

    receiver.status = () => 200;
    const page = await (await owner.client.get(`${base}/settings/webhooks/${receiver.id}`)).submit("Turn it on");
    await page.submit("Send again");
    expect(await after(0)).toBe(10);
  },
);

shippedTest("nothing goes out while a workspace is suspended, or once an endpoint's creator has left", async () => {
  const { app, tenant, owner, api, within, listen, add, join } = await start();
  const { user } = await join("admin");
  const [own, theirs] = [await listen(), await listen({}, within(await app.bearerFor(user)))];
  await add();
  await app.make(Team).remove(tenant, owner.user, user.id);
  await app.run("tenant:suspend", String(tenant.id), "--reason", "Abuse");
  await app.drainQueue();
  expect([own.got, await api("GET", "/notes")]).toMatchObject([
    [],
    { status: 403, message: "This workspace is suspended: Abuse" },
  ]);
  await app.run("tenant:resume", String(tenant.id));
  app.clock.set(new Date("2030-01-01T12:55Z"));
  await app.run("schedule:run");
  await app.drainQueue();
  const { data } = await within(await app.bearerFor(owner.user))("GET", "/webhooks");
  expect([own.types(), theirs.got, data.map(({ enabled }) => enabled)]).toEqual([["note.created"], [], [true, false]]);
});

shippedTest(
  "endpoints that don't answer hold up neither mail nor another workspace, on a worker with one slot",
  async () => {
    const { app, within, listen, add } = await start();
    const other = await app.createWorkspace();
    const theirs = within(await app.bearerFor(other.user), `/tenant/${other.tenant.id}`);
    const [held, stop] = [Promise.withResolvers(), new AbortController()];
    const [slow, quick] = [[await listen(), await listen()], await listen({}, theirs)];
    for (const receiver of slow) receiver.status = () => held.promise;
    for (let count = 0; count < 10; count++) await add();
    const working = app.make(Queue).work({ concurrency: 1, signal: stop.signal });
    const counts = () => [...slow, quick].map(({ got }) => got.length);
    await vi.waitFor(() => expect(counts()).toEqual([1, 1, 0]), 9000);
    await add(theirs);
    await app.make(EmailService).queue(
      defineMail("hello", () => ({ subject: "Hello", text: "Hello" })),
      "a@example.test",
      {},
    );
    await vi.waitFor(() => expect([counts(), app.make(Mailbox).list().length]).toEqual([[1, 1, 1], 1]), 9000);
    held.resolve(200);
    await vi.waitFor(() => expect(counts()).toEqual([10, 10, 1]), 20_000);
    stop.abort();
    await working;
  },
);

shippedTest(
  "a record is sent with its lines, an own one only to who may read it, and an import as one event",
  async () => {
    const { webhooks } = await import("../../../src/app/webhooks/feature.ts");
    const published = [Customer, Product, Order, Expense].map((model) => {
      const find = (actor, id) => shop.service(model).findAny(actor, id);
      return publishes(model, resourceOf(model.display.one, model, fieldsOf(model)), find);
    });
    const shop = await startShop({ features: [defineFeature({ name: "told", published }), webhooks] });
    const { app, base, tenant, owner, add, as, join } = shop;
    await app
      .make(Team)
      .setPermissions(tenant, owner.user, { member: ["webhooks.manage", "shop_expenses.read", "shop_expenses.write"] });
    const [member, all, own] = [await as(await join("member")), await startReceiver(), await startReceiver()];
    await add("/webhooks", { url: all.url, events: ["order.created", "expense.created", "import.completed"] });
    await member.add("/webhooks", { url: own.url });

    const customer = await add("/customers", { name: "Ada", email: "ada@example.test" });
    const product = await add("/products", { name: "Saw" });
    const order = await add("/orders", {
      customer_id: customer.id,
      lines: [{ product_id: product.id, quantity: 2, price: "3" }],
    });
    const expenses = [await add("/expenses", { name: "Owner's" }), await member.add("/expenses", { name: "Mine" })];
    const headers = { ...(await app.bearerFor(owner.user)), "content-type": "text/csv" };
    await app.client().send("POST", `/api/v1${base}/products/import`, { headers, body: "name\nAxe\nAwl" });
    await app.drainQueue();
    expect([all, own].map(({ got }) => got.map(({ data }) => data))).toEqual([
      [order, ...expenses, { type: "product", created: 2, updated: 0 }],
      [expenses[1]],
    ]);
  },
);

shippedTest.for([
  ["a number of seconds", () => "3600", 3600],
  ["a date", (now) => new Date(now + 7200_000).toUTCString(), 7200],
  ["more than the six hours that are honoured", () => "999999999999", 6 * 3600],
])("a 429 whose Retry-After is %s holds the whole endpoint back", async ([, header, seconds]) => {
  const { app, base, owner, listen, add } = await start();
  const [receiver, other] = [await listen(), await listen()];
  Object.assign(receiver, { status: () => 429, headers: { "retry-after": header(app.clock.nowMs()) } });
  for (let count = 0; count < 10; count++) await add();
  const after = async (seconds) => [app.clock.advance({ seconds }), await app.drainQueue(), receiver.got.length][2];
  expect([
    await after(0),
    await after(seconds - 10),
    await owner.client.post(`${base}/notes`, { title: "A" }).then(() => after(0)),
    other.got.length,
  ]).toEqual([1, 1, 1, 11]);
  expect((await owner.client.get(`${base}/settings/webhooks/${receiver.id}`)).text).toContain("all deliveries wait");
  receiver.status = () => 200;
  expect(await after(seconds / 10 + 10)).toBe(12);
  expect(receiver.got.map(({ data }) => data.id).filter((id) => id > 1)).toEqual([2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
});

shippedTest(
  "an endpoint that stays overloaded gets one request after each pause and is turned off after three days, and a test goes at once",
  async () => {
    const { app, base, owner, listen, add } = await start();
    const receiver = await listen();
    Object.assign(receiver, { status: () => 503, headers: { "retry-after": "soon" } });
    for (let count = 0; count < 10; count++) await add();
    await app.drainQueue();
    await owner.client.post(`${base}/settings/webhooks/${receiver.id}/test`);
    await app.drainQueue();
    expect(receiver.types()).toEqual(["note.created", "webhook.test"]);
    for (let round = 0; round < 12; round++)
      await Promise.try(() => app.clock.advance({ seconds: 40_000 })).then(app.drainQueue);
    expect([receiver.got.length, (await owner.client.get(`${base}/settings/webhooks`)).text]).toEqual([
      9,
      expect.stringContaining("Turned off"),
    ]);
  },
);

test("a wait is up to a tenth longer than it is asked to be, and not always the same", () => {
  const waits = Array.from({ length: 200 }, () => withJitter(3600));
  expect([Math.min(...waits) >= 3600, Math.max(...waits) <= 3960, new Set(waits).size > 20]).toEqual([
    true,
    true,
    true,
  ]);
});

shippedTest("a delivery names its sender, waits 30 seconds, and succeeds whatever the size of the answer", async () => {
  const { app, base, owner, listen, add } = await start();
  const [receiver, send] = [await listen(), vi.spyOn(app.make(Outbound), "send")];
  receiver.body = "x".repeat(3_000_000);
  await add();
  await app.drainQueue();
  expect([receiver.got[0].headers["user-agent"], send.mock.calls[0][1].timeoutMs]).toEqual(["Plainwire", 30_000]);
  expect((await owner.client.get(`${base}/settings/webhooks/${receiver.id}`)).text).toContain("Delivered 200");
  expect((await owner.client.get(`${base}/settings/webhooks`)).text).toContain("An import sends one import.completed");
});

shippedTest("what waited during a suspension is sent as soon as it ends", async () => {
  const { app, tenant, listen, add } = await start();
  const receiver = await listen();
  await add();
  const after = async (command) =>
    [await app.run(command, String(tenant.id)), await app.drainQueue(), receiver.got.length][2];
  expect([await after("tenant:suspend"), await after("tenant:resume")]).toEqual([0, 1]);
});

shippedTest(
  "one event that always draws a 502 delays the others by a pause at most, and leaves the endpoint on",
  async () => {
    const { app, base, owner, listen } = await start();
    const receiver = await listen();
    receiver.status = () => (receiver.got.at(-1).data.id === 1 ? 502 : 200);
    for (let id = 1; id <= 12; id++) {
      await app.drainQueue();
      await owner.client.post(`${base}/notes`, { title: "A" });
      app.clock.advance({ seconds: 331 });
      await app.drainQueue();
      expect(receiver.got.map(({ data }) => data.id)).toContain(id);
      app.clock.advance({ hours: 4 });
    }
    expect((await owner.client.get(`${base}/settings/webhooks`)).text).toContain("Turned on");
  },
);

shippedTest("a backlog of events that all draw a 502 doesn't keep newer ones from being tried", async () => {
  const { app, api, listen } = await start();
  const receiver = await listen();
  receiver.status = () => (receiver.got.at(-1).data.title === "Bad" ? 502 : 200);
  for (const title of [...Array(20).fill("Bad"), "Good", "Good"]) await api("POST", "/notes", { title });
  for (let round = 0; round < 6; round++) {
    await app.drainQueue();
    app.clock.advance({ seconds: 7 });
  }
  expect(receiver.got.slice(0, 6).map(({ data }) => data.id)).toEqual([1, 2, 22, 3, 4, 21]);
});

shippedTest("sending a delivery again during a pause says that it waits", async () => {
  const { app, base, owner, listen, add } = await start();
  const receiver = await listen();
  await add().then(app.drainQueue);
  Object.assign(receiver, { status: () => 429, headers: { "retry-after": "3600" } });
  await add().then(app.drainQueue);
  const page = await owner.client.get(`${base}/settings/webhooks/${receiver.id}`);
  expect((await page.submit("Send again")).text).toContain("It will be sent when the pause is over.");
});
