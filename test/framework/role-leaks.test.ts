import { expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { audited, User } from "#framework/accounts";
import { column, Database, defineMigration } from "#framework/database";
import { defineFeature, Features, publishes, recordJobs, recordParts } from "#framework/features";
import { columnsOf, field, searchOf } from "#framework/fields";
import { empty, json, page, stream } from "#framework/http";
import { defineMail, EmailService } from "#framework/mail";
import { defineModel, TenantRepository } from "#framework/orm";
import {
  defineAccess,
  defineShares,
  RecordApi,
  RecordPages,
  RecordService,
  recordRoutes,
  resourceOf,
} from "#framework/records";
import { xlsxWriter } from "#framework/sheets/internal";
import { findTenantLeaks } from "#framework/testing";
import { html } from "#framework/view";
import { workspaceLayout } from "../../src/app/layout/layouts.ts";
import { Memo } from "./small-app/memo.ts";
import { smallModels, startApp } from "./small-app/start.ts";

vi.setConfig({ testTimeout: 120_000 });

const AT = "/tenant/{tenant_id:int}/deals";
const restricted = { read: "deals.private", write: "deals.private" };

/** What is found in an app with deals, which have these access rules and whatever `plant` adds. */
async function leaksOf({ rules = {}, shared = false, plant = () => {}, feature = () => ({}) }) {
  const fields = {
    title: field.string(100, { label: "Title" }),
    stage: field.enum({ open: "Open", secret: "Secret" }, { label: "Stage" }),
    margin: field.money({ label: "Margin" }).optional().restricted(restricted),
    remark: field.string(100, { label: "Remark" }).optional().restricted(restricted),
  };
  const Deal = defineModel({
    table: "deals",
    tenant: true,
    timestamps: true,
    softDeletes: true,
    columns: {
      id: column.id(),
      author_id: column.references(User, { onDelete: "set null" }).nullable(),
      ...columnsOf(fields),
    },
    search: searchOf(fields),
    display: { name: "deals", one: "deal", many: "Deals", title: "title", fields },
  });
  const shares = shared ? defineShares(Deal, "deal_shares") : undefined;
  const access = defineAccess(Deal, {
    permissions: { read: "deals.read", write: "deals.write", moderate: "deals.moderate" },
    columns: { author: "author_id" },
    rows: "own",
    edit: "anyone",
    delete: "author or moderator",
    shares,
    ...rules,
  });
  class Deals extends RecordService {}
  class Pages extends RecordPages {
    layout = workspaceLayout;
  }
  class Api extends RecordApi {}
  const [models, resource] = [[Deal, ...(shares ? [shares] : [])], resourceOf("deal", Deal, fields)];
  const made = {};
  const make = (key) => made.container.make(key);
  const all = ({ tenant }) => new TenantRepository(make(Database), Deal).forTenant(tenant);
  const up = (schema) => {
    for (const { table, columns } of models) schema.createTable(table, columns);
  };
  const more = (own) => plant({ ...own, all, make });
  const deals = defineFeature({
    name: "deals",
    models,
    migrations: [defineMigration("20300102000000_deals", { up })],
    permissions: {
      "deals.read": { label: "Read deals", from: "member" },
      "deals.write": { label: "Write deals", from: "member" },
      "deals.moderate": { label: "Moderate deals", from: "admin" },
      "deals.private": { label: "See margins", from: "admin" },
    },
    routes: recordRoutes({ path: "/deals", service: Deals, pages: Pages, api: Api, resource, more }),
    jobs: [...recordJobs(Deal, Deals)],
    audited: [audited(Deal, "deal", ({ title }) => title)],
    published: [publishes(Deal, resource, [Deals, "findAny"])],
    ...feature({ all, Deal, resource }),
  });
  const app = await startApp({
    features: [deals],
    swap(container) {
      made.container = container;
      container.singleton(Deals, (c) => new Deals(recordParts(c, c.make(Features).models), access, fields));
      container.bind(Pages, (c) => new Pages(c.make(Deals)));
      container.bind(Api, (c) => new Api(c.make(Deals)));
    },
  });
  return (await findTenantLeaks(app, [...smallModels(app), ...models])).leaks;
}

test("hand-written routes, a panel, an export, a mail and a webhook that show a hidden row", async () => {
  const mail = defineMail("deals", ({ titles }) => ({ subject: "Deals", text: titles.join() }));
  const titles = (rows) => rows.query().pluck("title");
  const leaks = await leaksOf({
    plant({ pages, api, all, make }) {
      const title = async (request, id) => json((await all(request).findOrFail(id)).title);
      pages.get("/{id:int}/peek", (request) => title(request, request.params.id));
      api.get("/find", (request) => title(request, request.query.deal_id), { query: z.object({ deal_id: z.int() }) });
      pages.get("/sheet", async (request) => {
        const [{ xlsxStream }, rows] = [await xlsxWriter(), [await titles(all(request))]];
        return stream(() => xlsxStream(["Title"], rows), { type: "application/zip" });
      });
      pages.post("/digest", async (request) => {
        await make(EmailService).queue(mail, request.user.email, { titles: await titles(all(request)) });
        return empty();
      });
    },
    feature: ({ all, Deal, resource }) => ({
      panels: [async (request) => request.permissions.has("deals.write") && html`${await titles(all(request))}`],
      published: [
        publishes(Deal, resource, (actor, id) =>
          all(actor)
            .find(id)
            .then((deal) => deal && { ...deal, margin: null, remark: null }),
        ),
      ],
    }),
  });
  const shown = "showed a hidden row of deals to the role member";
  expect(leaks).toEqual([
    `GET ${AT}/{id:int}/peek ${shown}`,
    `GET /api/v1${AT}/find?deal_id=5 ${shown}`,
    `GET ${AT}/sheet ${shown}`,
    `GET /tenant/{tenant_id:int}/dashboard ${shown}`,
    `The webhook deal.updated ${shown}`,
    `The mail from POST ${AT}/digest ${shown}`,
  ]);
});

test("a restricted field of a member's own row, as text, as an amount on a page, and as a list's order", async () => {
  const leaks = await leaksOf({
    plant({ pages, record, all }) {
      const stored = (request) => all(request).findOrFail(request.record.id);
      const amount = async (request) =>
        Number((await stored(request)).margin).toLocaleString("en", { style: "currency", currency: "USD" });
      pages.get("/{id:int}/remark", async (request) => json((await stored(request)).remark), { bind: { record } });
      pages.get("/{id:int}/margin", async (request) => page(html`<p>${await amount(request)}</p>`), {
        bind: { record },
      });
      const own = (request) => all(request).query().where("author_id", request.user.id);
      pages.get("/ranked", async (request) => json(await own(request).orderBy(request.query.by).pluck("title")), {
        query: z.object({ by: z.enum(["title", "margin"]) }),
      });
    },
  });
  expect(leaks).toEqual([
    `GET ${AT}/{id:int}/remark showed the restricted field deals.remark to the role member`,
    `GET ${AT}/{id:int}/margin showed the restricted field deals.margin to the role member`,
    `GET ${AT}/ranked?by=margin chose or ordered rows by the restricted field deals.margin for the role member`,
  ]);
});

test("writes that change a hidden row or a restricted field, also as one action of several", async () => {
  const leaks = await leaksOf({
    plant({ pages, editable, all }) {
      const ids = z.array(z.int());
      const body = z.discriminatedUnion("action", [
        z.object({ action: z.literal("look"), ids }),
        z.object({ action: z.literal("close"), ids }),
      ]);
      async function many(request) {
        if (request.body.action === "close") await all(request).updateMany(request.body.ids, { stage: "secret" });
        return empty();
      }
      pages.post("/many", many, { body });
      pages.post(
        "/{id:int}/remark",
        (request) =>
          all(request)
            .update(request.record.id, request.body)
            .then(() => empty()),
        {
          bind: { record: editable },
          body: z.object({ remark: z.string() }),
        },
      );
    },
  });
  expect(leaks).toEqual([
    `POST ${AT}/many let the role member change a hidden row of deals`,
    `POST ${AT}/{id:int}/remark let the role member change the restricted field deals.remark`,
  ]);
});

test("a panel that asks for no permission, though every role with a dashboard may read every row", async () => {
  const permissions = Object.fromEntries(
    ["read", "write", "moderate", "private"].map((name) => [`deals.${name}`, { label: name, from: "viewer" }]),
  );
  const feature = ({ all }) => ({
    permissions,
    panels: [async (request) => html`${await all(request).query().pluck("title")}`],
  });
  expect(await leaksOf({ rules: { rows: "all" }, feature })).toEqual([
    "GET /tenant/{tenant_id:int}/dashboard showed a hidden row of deals to a member with no right to any record",
  ]);
});

test("shares, a rule of the app's own, a public form and a page that repeats its search are no leak", async () => {
  const leaks = await leaksOf({
    shared: true,
    rules: { rows: (actor, rows) => (actor.moderates ? rows : rows.where("stage", "open")) },
    plant({ pages, router, guards, all }) {
      pages.get("/echo", ({ query }) => json(query), { query: z.object({ q: z.string() }) });
      const open = router.group("/enquire/{tenant_id:int}", [guards.visitor, guards.outsider]);
      open.get("/", async (request) => json(await all(request).query().pluck("title")));
      open.post(
        "/",
        (request) =>
          all(request)
            .create({ ...request.body, stage: "open" })
            .then(() => empty()),
        {
          body: z.object({ title: z.string() }),
        },
      );
    },
  });
  expect(leaks).toEqual([]);
});

test("what shows a model with no defineAccess is only a warning", async () => {
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const leaks = await leaksOf({
    plant({ router, guards, make }) {
      const titles = ({ tenant }) =>
        new TenantRepository(make(Database), Memo).forTenant(tenant).query().pluck("title");
      router
        .group("/tenant/{tenant_id:int}", [guards.signedIn, guards.member])
        .get("/titles", async (request) => json(await titles(request)));
    },
  });
  expect(leaks).toEqual([]);
  expect(warn).toHaveBeenCalledWith(
    "This may be a leak: GET /tenant/{tenant_id:int}/titles showed a hidden row of memos to the role viewer.",
  );
});
