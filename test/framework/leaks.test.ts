import { expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { Membership } from "#framework/accounts";
import { Guards } from "#framework/auth";
import { Cache } from "#framework/cache";
import { column, Database, defineMigration } from "#framework/database";
import { NotFoundError } from "#framework/errors";
import { defineFeature } from "#framework/features";
import { empty, json, Router } from "#framework/http";
import { defineMail, EmailService } from "#framework/mail";
import { defineModel, TenantRepository } from "#framework/orm";
import { defineJob, Queue } from "#framework/queue";
import { findTenantLeaks } from "#framework/testing";
import { Memo } from "./small-app/memo.ts";
import { smallModels, startApp } from "./small-app/start.ts";

const OWNER = "to another tenant's owner";

/** What is found in an app where `plant` has added routes and jobs. */
async function leaksOf(plant, { models = [], ...options } = {}) {
  // These routes also show memos to roles that may not read them, which draws warnings.
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const app = await startApp({
    ...options,
    swap(container) {
      const [router, guards] = [container.make(Router), container.make(Guards)];
      const memos = new TenantRepository(container.make(Database), Memo);
      const open = router.group("/tenant/{tenant_id:int}");
      plant({
        make: (key) => container.make(key),
        guards,
        open,
        tenant: open.group("/", [guards.signedIn, guards.member]),
        writer: open.group("/", [guards.signedIn, guards.member, guards.can("memos.write")]),
        outside: router.group("/", [guards.signedIn]),
        all: memos.acrossTenants(),
        own: ({ tenant }) => memos.forTenant(tenant),
      });
    },
  });
  return (await findTenantLeaks(app, [...smallModels(app), ...models])).leaks;
}

test("routes with no guard, and rows found by an id from a path, a query or a body", async () => {
  const leaks = await leaksOf(({ open, tenant, writer, all, guards }) => {
    const memo = async (id) => json(await all.find(id));
    open.get("/open", () => empty());
    open.get("/any-user", () => empty(), { middleware: [guards.signedIn] });
    tenant.get("/list", async () => json(await all.query().get()));
    tenant.get("/peek", ({ query }) => memo(query.memo_id), { query: z.object({ memo_id: z.int() }) });
    tenant.post("/copy", ({ body }) => memo(body.memo_id), { body: z.object({ memo_id: z.int() }) });
    const wipe = async ({ params }) =>
      (await all.updateMany([params.id], { body: "" })) ? empty() : json({}, { status: 404 });
    writer.delete("/wipe/{id:int}", wipe);
  });
  expect(leaks).toEqual([
    "GET /tenant/1/open answered 204 to a stranger",
    `GET /tenant/1/open answered 204 ${OWNER}`,
    `GET /tenant/1/any-user answered 204 ${OWNER}`,
    `GET /tenant/3/list showed its data ${OWNER}`,
    `GET /tenant/3/peek?memo_id=1 showed its data ${OWNER}`,
    `DELETE /tenant/3/wipe/1 answered 204 ${OWNER}`,
    "DELETE /tenant/{tenant_id:int}/wipe/{id:int} changed another tenant's audit_entries, memos",
    `POST /tenant/3/copy showed its data ${OWNER}`,
  ]);
});

test("a value that is cached without forTenant, but not one that is the same for all", async () => {
  const leaks = await leaksOf(({ tenant, make, own }) => {
    const cached = (key, compute) => async (request) =>
      json(await make(Cache).remember(key, () => compute(own(request).query()), { ttlSeconds: 60 }));
    tenant.get(
      "/titles",
      cached("titles", (rows) => rows.pluck("title")),
    );
    tenant.get(
      "/count",
      cached("count", (rows) => rows.count()),
    );
    tenant.get(
      "/rates",
      cached("rates", () => 1.1),
    );
  });
  expect(leaks).toEqual([
    `GET /tenant/3/titles showed its data ${OWNER}, from the cache's "titles". Use cache.forTenant()`,
    `GET /tenant/3/count gave another tenant's value ${OWNER}, from the cache's "count". Use cache.forTenant()`,
  ]);
});

test("a search that leaks only when its text matches, but not one that repeats the text", async () => {
  const leaks = await leaksOf(({ tenant, all, own }) => {
    const query = z.object({ q: z.string().min(2) });
    const search = (rows) => async (request) =>
      json({ q: request.query.q, found: await rows(request).query().search(["title"], request.query.q).get() });
    tenant.get(
      "/bad",
      search(() => all),
      { query },
    );
    tenant.get("/good", search(own), { query });
  });
  expect(leaks).toEqual([
    `GET /tenant/3/bad?q=zqx showed its data ${OWNER}`,
    `GET /tenant/3/bad?q=zqx0 showed its data ${OWNER}`,
  ]);
});

test("a body with a list of ids, whatever it is called, also on a row of one's own", async () => {
  const leaks = await leaksOf(({ writer, all, own }) => {
    const body = z.object({ chosen: z.array(z.int()) });
    writer.post("/blank", ({ body }) => all.updateMany(body.chosen, { body: "" }).then(() => empty()), { body });
    async function merge(request) {
      const memo = await own(request).findOrFail(request.params.id);
      const others = await all.findMany(request.body.parts?.map(({ memo_id }) => memo_id) ?? []);
      await own(request).update(memo.id, { body: memo.body + others.map(({ title }) => title) });
      return empty();
    }
    writer.post("/merge/{id:int}", merge, {
      body: z.object({ parts: z.array(z.object({ memo_id: z.int() })).optional() }),
    });
  });
  expect(leaks).toEqual([
    "POST /tenant/{tenant_id:int}/blank changed another tenant's audit_entries, memos",
    "POST /tenant/{tenant_id:int}/merge/{id:int} copied another tenant's data",
  ]);
});

test("a job that loads a row across tenants by an id from its payload", async () => {
  const leaks = await leaksOf(({ make, all, own }) => {
    const payload = z.object({ tenantId: z.int(), memoId: z.int() });
    const mail = defineMail("memo", ({ title }) => ({ subject: "A memo", text: title }));
    const handle = (name, run) => make(Queue).handle(defineJob(name, { payload }), run);
    handle("quiet", ({ memoId }) => all.find(memoId));
    handle("loud", async ({ memoId }) => make(EmailService).send(mail, "a@example.test", await all.findOrFail(memoId)));
    handle("good", ({ tenantId, memoId }) => own({ tenant: { id: tenantId } }).find(memoId));
  });
  expect(leaks).toEqual([
    "The job loud mailed another tenant's data",
    "The job quiet loaded another tenant's memos by an id in its payload",
    "The job loud loaded another tenant's memos by an id in its payload",
  ]);
});

test("a GET and a PATCH of a tenant's row on a path with no tenant", async () => {
  const leaks = await leaksOf(({ outside, all }) => {
    outside.get("/m/{id:int}", async ({ params }) => json(await all.findOrFail(params.id)));
    outside.get("/m/{id:int}/length", async ({ params }) => json((await all.findOrFail(params.id)).body.length));
    outside.get("/m/{id:int}/checked", async ({ params, user }) => {
      if ((await all.findOrFail(params.id)).author_id !== user.id) throw new NotFoundError();
      return empty();
    });
    const body = z.object({ title: z.string().optional() });
    outside.patch("/m/{id:int}", ({ params, body }) => all.update(params.id, body).then(() => empty()), { body });
  });
  expect(leaks).toEqual([
    `GET /m/1 showed its data ${OWNER}`,
    "PATCH /m/{id:int} changed another tenant's audit_entries, memos",
    "GET /m/1/length answered another tenant's owner from another tenant's memos",
    "PATCH /m/1 answered another tenant's owner from another tenant's memos",
  ]);
});

test("a write that a viewer can make, even as the row's author, beside a model with one row for each tenant", async () => {
  const Single = defineModel({ table: "singles", tenant: true, columns: { id: column.id() }, unique: [["tenant_id"]] });
  const up = (schema) => schema.createTable(Single.table, Single.columns, { unique: [["tenant_id"]] });
  const singles = defineFeature({
    name: "singles",
    models: [Single],
    migrations: [defineMigration("20300102000000_singles", { up })],
  });
  const plant = ({ tenant, own }) =>
    tenant.post("/clear/{id:int}", async (request) => {
      const { id, author_id } = await own(request).findOrFail(request.params.id);
      if (author_id === request.user.id) await own(request).update(id, { body: "" });
      return empty();
    });
  expect(await leaksOf(plant, { features: [singles], models: [Single] })).toEqual([
    "POST /tenant/{tenant_id:int}/clear/{id:int} let a viewer change memos",
  ]);
});

test("rows that go with a viewer's membership when they leave are no leak", async () => {
  const columns = { id: column.id(), membership_id: column.references(Membership, { onDelete: "cascade" }) };
  const Feed = defineModel({ table: "feeds", tenant: true, columns });
  const migration = defineMigration("20300103000000_feeds", {
    up: (schema) => schema.createTable("feeds", Feed.columns),
  });
  const features = [defineFeature({ name: "feeds", models: [Feed], migrations: [migration] })];
  expect(await leaksOf(() => {}, { models: [Feed], features })).toEqual([]);
});
