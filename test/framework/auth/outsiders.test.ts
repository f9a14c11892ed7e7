import { expect, test } from "vitest";
import { Workspaces } from "#framework/accounts";
import { Database } from "#framework/database";
import { defineFeature } from "#framework/features";
import { json, jsonOf } from "#framework/http";
import { byId, TenantRepository } from "#framework/orm";
import { findTenantLeaks } from "#framework/testing";
import { Memo } from "../small-app/memo.ts";
import { smallModels, startApp } from "../small-app/start.ts";

const board = defineFeature({
  name: "board",
  routes(router, guards) {
    const open = router.group("/board/{tenant_id:int}", [guards.outsider]);
    open.get("/{id:int}", ({ tenant, memo }) => json([tenant.name, memo.body]), { bind: { memo: byId(Memo) } });
    const bytes = { types: ["application/json"], limitBytes: 1000 };
    open.post("/", ({ body }) => json(jsonOf(body)), { public: true, bytes });
  },
});

async function start() {
  const app = await startApp({ features: [board] });
  const { tenant, user } = await app.createWorkspace({ company: "Acme" });
  const memos = new TenantRepository(app.make(Database), Memo).forTenant(tenant);
  await memos.create({ title: "Hours", body: "Nine to five", author_id: user.id });
  return { app, tenant };
}

test("anyone reaches a row under its own workspace's address, and under no other", async () => {
  const { app } = await start();
  await app.createWorkspace();
  expect((await app.client().get("/board/1/1")).json().data).toEqual(["Acme", "Nine to five"]);
  for (const path of ["/board/2/1", "/board/3/1"]) expect((await app.client().get(path)).status).toBe(404);
});

test("a suspended workspace is closed, and doesn't say why", async () => {
  const { app, tenant } = await start();
  await app.make(Workspaces).setStanding(tenant, { suspension: { reason: "Unpaid" } });
  const { status, body } = await app.client().get("/board/1/1");
  expect([status, body.includes("suspended"), body.includes("Unpaid")]).toEqual([403, true, false]);
});

test.each([
  ['\ufeff{"a":1}', 200],
  ["{", 400],
  ['{"__proto__":1}', 400],
  [Buffer.from([0x22, 0xff, 0x22]), 400],
])("the raw body %j is parsed like any other", async (body, status) => {
  const { app } = await start();
  const headers = { "content-type": "application/json" };
  expect((await fetch(`${app.url}/board/1`, { method: "POST", headers, body })).status).toBe(status);
});

test("the search for leaks takes a public route as meant, unless it reaches into another workspace", async () => {
  const careless = defineFeature({
    name: "careless",
    routes: (router, guards) =>
      router.get(
        "/careless/{tenant_id:int}/{id:int}",
        async ({ params }) =>
          json(await new TenantRepository(app.make(Database), Memo).acrossTenants().find(params.id)),
        { middleware: [guards.outsider] },
      ),
  });
  const app = await startApp({ features: [board, careless] });
  const { leaks } = await findTenantLeaks(app, smallModels(app));
  expect(leaks).toEqual(["GET /careless/3/1 showed its data to another tenant's owner"]);
});
