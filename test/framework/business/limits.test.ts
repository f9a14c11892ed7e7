import { expect, test } from "vitest";
import { WorkspaceLocks, Workspaces } from "#framework/accounts";
import { Database, QueryExecuted } from "#framework/database";
import { defineFeature, hears } from "#framework/features";
import { EntityCreated, EntityUpdated } from "#framework/orm";
import { AllowanceOf, counts, Quotas } from "#framework/quotas";
import { RoomAsked } from "#framework/records";
import { atOnce, findTenantLeaks } from "#framework/testing";
import { models } from "../../../bootstrap.ts";
import { lastLink, startApp } from "../../support/app.ts";
import { apiOf, PASSWORD, startTeam } from "../../support/team.ts";
import { shippedTest } from "../as-shipped.ts";
import { startShop } from "../fields/shop.ts";
import { Customer } from "../fields/shop-models.ts";

const env = { BILLING_DRIVER: "manual" };
const tally = (answers) =>
  Object.fromEntries(
    Object.entries(Object.groupBy(answers, ({ status }) => status)).map(([status, list]) => [status, list.length]),
  );

async function start(options = { env }) {
  const team = await startTeam(options);
  const api = apiOf(team.app, await team.app.bearerFor(team.owner.user));
  const notes = (method, path = "", json = undefined) => api(method, `${team.base}/notes${path}`, json);
  const setPlan = (plan) => team.app.run("plan:set", String(team.tenant.id), plan);
  return { ...team, notes, setPlan, add: () => notes("POST", "", { title: "A" }) };
}

shippedTest(
  "of 70 notes at once 50 go in, deleted ones don't count, a restore does, and a downgrade loses nothing",
  async () => {
    const { base, owner, notes, add, setPlan } = await start();
    const answers = await Promise.all(Array.from({ length: 70 }, add));
    expect([tally(answers), answers.find(({ error }) => error).error]).toMatchObject([
      { 201: 50, 402: 20 },
      { type: "PLAN_LIMIT", details: { quota: "notes", limit: 50 } },
    ]);
    const refused = await (await owner.client.get(`${base}/notes/new`)).submit("Save note", {
      title: "Mine",
      body: "An hour's work",
    });
    expect(refused).toMatchObject({
      status: 402,
      text: expect.stringMatching(/limit of the Free plan \(Notes: 50\).*An hour's work/),
    });

    const [first, second] = answers.flatMap(({ data }) => data?.id ?? []);
    const restore = async () => (await owner.client.post(`${base}/notes/${first}/restore`)).status;
    await notes("DELETE", `/${first}`);
    expect([(await add()).status, await restore(), (await setPlan("pro")).exitCode, await restore()]).toEqual([
      201, 402, 0, 200,
    ]);
    expect((await setPlan("free")).output).toContain("with 51 of 50");
    expect([
      (await notes("GET")).meta.total,
      (await notes("PATCH", `/${second}`, { title: "B" })).status,
      (await add()).status,
    ]).toEqual([51, 200, 402]);
    expect((await owner.client.get(`${base}/settings/billing`)).text).toMatch(
      /over a limit.*Notes 51 50 Members 1 5 Files 0 MB 100 MB/,
    );
    expect([(await setPlan("gold")).exitCode, (await setPlan("constructor")).exitCode]).toEqual([1, 1]);
  },
);

shippedTest("a full workspace invites nobody, and an invitation that was sent earlier waits for room", async () => {
  const { app, base, owner, join, setPlan } = await start();
  const invite = async (email) => (await owner.client.post(`${base}/invitations`, { email, role: "member" })).status;
  await invite("new@example.test");
  const token = new URL(await lastLink(app)).searchParams.get("token");
  for (const _ of [1, 2, 3, 4]) await join("member");
  const accept = async () =>
    (await app.client().post("/invitations/join", { token, name: "New", password: PASSWORD })).status;
  expect([await invite("late@example.test"), await accept(), await setPlan("pro").then(accept)]).toEqual([
    402, 402, 200,
  ]);
});

shippedTest(
  "files count by their bytes, not while their note is deleted, and a large one is refused before it is sent",
  async () => {
    const swap = (container) => container.instance(AllowanceOf, () => ({ label: "Tiny", limits: { files: 10 } }));
    const { base, owner, notes, add } = await start({ env, swap });
    const attach = async (id, bytes) =>
      (await owner.client.post(`${base}/notes/${id}/files`, { files: new File(["x".repeat(bytes)], "a.txt") })).status;
    const [first, second] = [(await add()).data.id, (await add()).data.id];
    expect([
      await attach(first, 6),
      await attach(second, 5),
      await notes("DELETE", `/${first}`).then(() => attach(second, 5)),
    ]).toEqual([200, 402, 200]);
    const begun = await owner.client.post(`${base}/notes/${second}/uploads`, { name: "big", size: "6" });
    expect([begun.status, (await owner.client.post(`${base}/notes/${first}/restore`)).status]).toEqual([402, 402]);
  },
);

shippedTest(
  "with no driver there is no limit and no page, and plans, suspension and webhooks add no query",
  async () => {
    const statements = async ({ app, add, notes }) => {
      await add();
      const heard = app.record(QueryExecuted);
      await add();
      await notes("GET");
      return heard.map(({ data }) => data.sql);
    };
    const [none, pro] = [await start({}), await start()];
    await pro.setPlan("pro");
    const usual = await statements(none);
    expect([await statements(pro), usual.filter((text) => /tenants|webhook|billing|sequences/.test(text))]).toEqual([
      usual,
      [],
    ]);
    expect([
      (await none.owner.client.get(`${none.base}/settings/billing`)).status,
      (await none.setPlan("pro")).output,
    ]).toEqual([404, expect.stringContaining("BILLING_DRIVER is none")]);
    expect(await none.app.make(Quotas).allowance(none.tenant)).toBe(undefined);
  },
);

shippedTest("billing's routes leak nothing", { timeout: 120_000 }, async () => {
  expect((await findTenantLeaks(await startApp({ env }), models)).leaks).toEqual([]);
});

test.for(["as generated", "as the second release had it"])(
  "wired %s, an import adds rows up to the limit, names the rest, and still updates; several at once keep to it too",
  async (wiring) => {
    const isReleased = wiring !== "as generated";
    const limited = defineFeature({
      name: "limited",
      quotas: [counts("customers", "Customers", Customer)],
      listeners: [
        hears(EntityCreated, [Quotas, "check"], { critical: true }),
        hears(EntityUpdated, [Quotas, "check"], { critical: true }),
        ...(isReleased ? [hears(RoomAsked, [Quotas, "answer"], { critical: true })] : []),
      ],
    });
    function swap(container) {
      container.instance(AllowanceOf, ({ plan }) => ({ label: "Tiny", limits: { customers: plan?.room ?? 3 } }));
      if (isReleased) container.instance(WorkspaceLocks, undefined);
    }
    const { app, base, tenant, owner, rows, add } = await startShop({
      features: [limited],
      swap,
      withQuotas: !isReleased,
    });
    const headers = { ...(await app.bearerFor(owner.user)), "content-type": "text/csv" };
    const send = async (lines) =>
      (
        await app
          .client()
          .send("POST", `/api/v1${base}/customers/import`, { headers, body: ["name,email", ...lines].join("\n") })
      ).json().data;
    const people = (prefix, count) => Array.from({ length: count }, (_, index) => `A,${prefix}${index}@example.test`);
    await add("/customers", { name: "Old", email: "old@example.test" });
    expect(await send([...people("a", 3), "New,old@example.test"])).toMatchObject({
      imported: 3,
      errors: [{ row: 4, message: expect.stringContaining("Customers: 3") }],
    });
    await app.make(Workspaces).setStanding(tenant, { plan: { room: 20 } });
    await Promise.all(["b", "c", "d", "e"].map((prefix) => send(people(prefix, 8))));
    expect(await rows(Customer).count()).toBe(20);
  },
);

test("a workspace's lock is held until its transaction ends, and is refused outside one", async () => {
  const { app, tenant, rows } = await startShop();
  const [db, locks] = [app.make(Database), app.make(WorkspaceLocks)];
  await expect(locks.take(tenant, "first")).rejects.toThrow("would end at once");
  const addFirst = (number) =>
    db.transaction(async () => {
      await locks.take(tenant, "first");
      if (!(await rows(Customer).exists()))
        await rows(Customer).insert({ name: "A", tier: "basic", email: `${number}@example.test` });
    });
  expect((await atOnce(8, addFirst)).refusals).toEqual([]);
  expect(await rows(Customer).count()).toBe(1);
});
