import { expect, test } from "vitest";
import { AuditTrail, audited } from "#framework/accounts";
import { byPublicLink, PublicLinks, publicLinkColumns } from "#framework/auth";
import { column, Database, defineMigration, sql } from "#framework/database";
import { NotFoundError } from "#framework/errors";
import { Events } from "#framework/events";
import { defineFeature } from "#framework/features";
import { json } from "#framework/http";
import { Logger } from "#framework/log";
import { defineModel, EntityUpdated, TenantRepository } from "#framework/orm";
import { startApp } from "../small-app/start.ts";

const columns = { id: column.id(), title: column.string(20), ...publicLinkColumns };
const definition = { table: "quotes", tenant: true, softDeletes: true, columns };
const Quote = defineModel({ ...definition, indexesAcrossTenants: [["link_hash"]] });
const feature = defineFeature({
  name: "quotes",
  models: [Quote],
  migrations: [
    defineMigration("20300101000000_quotes", { up: (schema) => schema.createTable("quotes", Quote.columns) }),
  ],
  routes(router, guards) {
    const bind = { quote: byPublicLink(Quote) };
    router.get("/quote", ({ quote }) => json(quote), { bind });
    router.get("/quote/{tenant_id:int}", ({ quote }) => json(quote), { bind, middleware: [guards.outsider] });
  },
  audited: [audited(Quote, "quote", ({ title }) => title)],
});

async function start() {
  const app = await startApp({ features: [feature], env: { LOG_LEVEL: "debug" } });
  const [db, { tenant, user }] = [app.make(Database), await app.createWorkspace()];
  const [quotes, links] = [new TenantRepository(db, Quote).forTenant(tenant), new PublicLinks(db, Quote)];
  const [{ id }, other] = await quotes.createMany([{ title: "Roof" }, { title: "Door" }]);
  const issue = (row = id) => links.issue(tenant, row, { ttlSeconds: 60, by: user });
  const open = (token) => app.client().get(`/quote?token=${token}`);
  const statuses = (...tokens) => Promise.all(tokens.map(async (token) => (await open(token)).status));
  return { app, db, tenant, user, quotes, links, id, other, issue, open, statuses };
}

test("a link shows its own row to anyone, until the second that it expires", async () => {
  const { app, other, issue, open, statuses } = await start();
  const [roof, door] = [await issue(), await issue(other.id)];
  const answer = await open(roof);
  expect([answer.json().data.title, (await open(door)).json().data.title]).toEqual(["Roof", "Door"]);
  expect([answer.headers.get("cache-control"), answer.headers.get("x-robots-tag")]).toEqual(["no-store", "noindex"]);
  app.clock.advance({ seconds: 59 });
  expect(await statuses(roof)).toEqual([200]);
  app.clock.advance({ seconds: 1 });
  expect(await statuses(roof)).toEqual([404]);
});

test("a new link, a revocation and a deletion each end it", async () => {
  const { tenant, quotes, links, id, issue, statuses } = await start();
  const [first, second] = [await issue(), await issue()];
  expect(await statuses(first, second)).toEqual([404, 200]);
  await links.revoke(tenant, id);
  expect(await statuses(second)).toEqual([404]);
  const third = await issue();
  await quotes.delete(id);
  expect(await statuses(third)).toEqual([404]);
});

test("the token is stored and logged nowhere, and nothing else opens the row", async () => {
  const { app, db, tenant, user, issue, open, statuses } = await start();
  const token = await issue();
  const [stored] = await db.query(sql`select * from quotes order by id`);
  const { items } = await app.make(AuditTrail).list(tenant, 1);
  expect((await open(token)).body).not.toContain(stored.link_hash);
  expect(items[0]).toMatchObject({ actor_id: user.id, changed: ["public link: created"] });
  expect(JSON.stringify([stored, items, app.output()])).not.toContain(token);
  expect(await statuses("", stored.link_hash, token.slice(1), `${token}&token=${token}`)).toEqual([404, 404, 404, 404]);
  expect((await app.client().get("/quote")).status).toBe(404);
});

test("under a workspace's address, only its own links open", async () => {
  const { app, issue } = await start();
  const [token] = [await issue(), await app.createWorkspace()];
  const statusIn = async (id) => (await app.client().get(`/quote/${id}?token=${token}`)).status;
  expect([await statusIn(1), await statusIn(2)]).toEqual([200, 404]);
});

test("another tenant can neither issue nor revoke it", async () => {
  const { app, links, id, issue, statuses } = await start();
  const [token, { tenant }] = [await issue(), await app.createWorkspace()];
  await expect(links.issue(tenant, id, { ttlSeconds: 60 })).rejects.toThrow(NotFoundError);
  await expect(links.revoke(tenant, id)).rejects.toThrow(NotFoundError);
  expect(await statuses(token)).toEqual([200]);
});

test("a lifetime that is missing or endless, and a model with no index, are refused", async () => {
  const { tenant, links, id } = await start();
  for (const ttlSeconds of [undefined, 0, 1.5, Number.POSITIVE_INFINITY])
    await expect(links.issue(tenant, id, { ttlSeconds })).rejects.toThrow("A link can't last");
  expect(() => byPublicLink(defineModel(definition))).toThrow("indexesAcrossTenants");
});

test("a link can be mailed again, and all its tokens last until it is replaced, revoked or expires", async () => {
  const { app, tenant, links, id, other, issue, open, statuses } = await start();
  const again = (ttlSeconds, row = id) => links.tokenFor(tenant, row, { ttlSeconds });
  const tokens = [await issue(), await again(120), await again(1)];
  expect((await open(await again(60, other.id))).json().data.title).toBe("Door");
  app.clock.advance({ seconds: 119 });
  expect(await statuses(...tokens)).toEqual([200, 200, 200]);
  app.clock.advance({ seconds: 1 });
  const afterExpiry = await again(60);
  expect(await statuses(...tokens, afterExpiry)).toEqual([404, 404, 404, 200]);
  await issue();
  const afterIssue = await again(60);
  expect(await statuses(afterExpiry, afterIssue)).toEqual([404, 200]);
  await links.revoke(tenant, id);
  const raced = await Promise.all([again(60), again(90), again(30), again(60)]);
  expect(await statuses(afterIssue, ...raced)).toEqual([404, 200, 200, 200, 200]);
  await expect(links.tokenFor((await app.createWorkspace()).tenant, id, { ttlSeconds: 60 })).rejects.toThrow(
    NotFoundError,
  );
});

test("such a token needs the app's key, or one that it replaced", async () => {
  const { app, db, tenant, id, links, statuses } = await start();
  const token = await links.tokenFor(tenant, id, { ttlSeconds: 60 });
  const [stored, signature] = token.split(".");
  const wrong = [stored, `${stored}.`, `${stored}.${stored}`, `${signature}.${signature}`, `${token}é`];
  expect(await statuses(...wrong)).toEqual([404, 404, 404, 404, 404]);

  await using cleanUp = new AsyncDisposableStack();
  const linksWith = (appKey) =>
    new PublicLinks(
      cleanUp.use(new Database({ settings: db.settings, clock: app.clock, log: app.make(Logger), appKey })),
      Quote,
    );
  const old = await linksWith("old key").tokenFor(tenant, id, { ttlSeconds: 60 });
  expect(await linksWith(["new key", "old key"]).find(old)).toMatchObject({ title: "Roof" });
  expect([await linksWith("new key").find(old), await linksWith(undefined).find(old)]).toEqual([undefined, undefined]);
  await expect(linksWith(undefined).tokenFor(tenant, id, { ttlSeconds: 60 })).rejects.toThrow("has no appKey");
});

test("its events say what was done to the link, and nothing when nothing was", async () => {
  const { app, tenant, links, id, issue } = await start();
  const notes = [];
  app
    .make(Events)
    .listen(EntityUpdated, ({ data }) => void notes.push(...(data.note?.changed ?? [])), { name: "notes" });
  await links.revoke(tenant, id);
  await issue();
  for (const ttlSeconds of [30, 90]) await links.tokenFor(tenant, id, { ttlSeconds });
  await links.revoke(tenant, id);
  expect(notes).toEqual(["public link: created", "public link: extended", "public link: revoked"]);
});
