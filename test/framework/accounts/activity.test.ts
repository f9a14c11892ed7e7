import { expect, test } from "vitest";
import { AuditEntry, AuditTrail, audited, Team } from "#framework/accounts";
import { column, Database, defineMigration } from "#framework/database";
import { defineFeature } from "#framework/features";
import { columnsOf, field } from "#framework/fields";
import { empty } from "#framework/http";
import { defineModel, TenantRepository } from "#framework/orm";
import { startTeam } from "../small-app/start.ts";

const modelOf = (table, one, many, fields) =>
  defineModel({
    table,
    tenant: true,
    timestamps: true,
    softDeletes: true,
    columns: { id: column.id(), ...columnsOf(fields) },
    display: { name: table, one, many, title: "name", fields },
  });
const name = field.string(50, { label: "Name" });
const secretly = { read: "deals.private" };
const Deal = modelOf("deals", "deal", "Deals", {
  name,
  stage: field.status({ open: "Open", won: "Won" }, { label: "Stage", moves: { open: ["won"] } }),
  margin: field.string(9, { label: "VAT margin" }).optional().restricted(secretly),
});
const Step = modelOf("steps", "step", "Steps", { deal_id: field.parent(Deal, { label: "Deal" }), name });

const deals = defineFeature({
  name: "deals",
  models: [Deal, Step],
  migrations: [
    defineMigration("20300102000000_create_deals", {
      up(schema) {
        for (const { table, columns } of [Deal, Step]) schema.createTable(table, columns);
      },
    }),
  ],
  permissions: {
    "deals.read": { label: "Read deals", from: "member" },
    "steps.read": { label: "Read steps", from: "member" },
    "deals.private": { label: "Read margins", from: "owner" },
  },
  routes(router, guards) {
    const pages = router.group("/tenant/{tenant_id:int}/deals", [guards.signedIn, guards.member]);
    pages.get("/{id:int}", () => empty(), { name: "deals.show" });
    pages.get("/{deal_id:int}/steps/{id:int}", () => empty(), { name: "steps.show" });
  },
  audited: [audited(Deal, "deal", (row) => row.name), audited(Step, "step", (row) => row.name)],
});

async function start() {
  const team = await startTeam({ features: [deals] });
  const { app, tenant, owner, base } = team;
  const of = (model) => new TenantRepository(app.make(Database), model).forTenant(tenant);
  const deal = await of(Deal).by(owner.user).create({ name: "Roof", stage: "open" });
  return { ...team, of, deal, open: (query = "", { client } = owner) => client.get(`${base}/activity${query}`) };
}

const optionsOf = ({ body }) => Array.from(body.matchAll(/<option[^>]*>([^<]*)/g), ([, label]) => label);

test("changes are named by their labels, and a restricted field only to those who may read it", async () => {
  const { owner, join, of, deal, open } = await start();
  const save = (changed, values = {}) => of(Deal).by(owner.user).noting({ changed }).update(deal.id, values);
  await save(["stage", "margin", "fax"], { stage: "won", margin: "1" });
  await save(["margin"], { margin: "2" });
  await save([], { name: "Roof " });
  await save(["link_hash", "link_expires_at"]);
  await of(Deal)
    .noting({ system: "The client", changed: ["public link: revoked"] })
    .update(deal.id, {});
  const updates = async (reader) => (await open("", reader)).text.match(/(?<=updated the deal Roof ).*?(?= Jan)/g);
  const links = ["Revoked the public link", "Changed the public link"];
  expect(await updates(owner)).toEqual([...links, "Changed: VAT margin", "Changed: stage: Won, VAT margin"]);
  expect(await updates(await join("admin"))).toEqual([...links, "Changed: stage: Won"]);
  expect((await open("?person=system")).text.match(/\w+ \w+ \w+ed the deal/g)).toEqual(["The client updated the deal"]);
});

test("an entry links to its record while that and its parent are live", async () => {
  const { app, tenant, base, of, deal, open } = await start();
  const step = await of(Step).create({ deal_id: deal.id, name: "Quote" });
  for (const id of ["", "x", 99_999_999_999])
    await app.make(AuditTrail).add(tenant, undefined, { action: "created", subject: "deal", id, label: "By hand" });
  const links = async () => (await open()).body.match(/(?<=<strong><a href=")[^"]+/g);
  expect(await links()).toEqual([`${base}/deals/${deal.id}/steps/${step.id}`, `${base}/deals/${deal.id}`]);
  await of(Deal).delete(deal.id);
  expect(await links()).toBeNull();
});

test("the filters narrow the list, and neither shows nor offers what the reader may not read", async () => {
  const { app, tenant, owner, join, open } = await start();
  const viewer = await join("viewer");
  await app.make(Team).setPermissions(tenant, owner.user, { viewer: ["activity.read", "members.manage"] });
  const add = (subject, id) =>
    app.make(AuditTrail).add(tenant, owner.user, { action: "created", subject, id, label: id });
  await add("import", "deals");
  await add("export", "steps");
  const entries = async (...asked) => (await open(...asked)).text.match(/(?<=created the )\w+/g);
  expect([
    await entries("?kind=deals&person="),
    await entries(`?kind=import&person=${owner.user.id}`),
    await entries(`?person=${viewer.user.id}&page=9`),
    await entries("?kind=deals", viewer),
    await entries("", viewer),
  ]).toEqual([["deal"], ["import"], ["membership"], null, ["permissions", "membership", "membership"]]);
  expect(optionsOf(await open()).slice(3)).toEqual(["Anything", "Deals", "Exports", "Imports", "Members", "Roles"]);
  expect(optionsOf(await open("", viewer))).toEqual([
    "Anyone",
    owner.user.name,
    viewer.user.name,
    "Anything",
    "Members",
    "Roles",
  ]);
});

test("a change of role names the role, and saving what was there records nothing", async () => {
  const { owner, base, join, of, open } = await start();
  const member = await join("member");
  const put = (path, values) => owner.client.post(base + path, { _method: "PUT", ...values });
  const savePermissions = async (values) =>
    (await owner.client.get(`${base}/settings`)).submit("Save permissions", values);
  const before = await of(AuditEntry).query().count();
  for (const role of ["member", "viewer", "viewer"]) await put(`/members/${member.user.id}`, { role });
  await put("/settings", { name: "Acme" });
  for (const values of [{}, { "viewer[]": ["memos.read"] }, {}]) await savePermissions(values);
  expect(await of(AuditEntry).query().count()).toBe(before + 2);
  expect((await open()).text).toMatch(
    /permissions of the role Viewer Jan .* membership of [\w ]+ Changed: role: Viewer/,
  );
});
