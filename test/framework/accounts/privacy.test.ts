import { buffer } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { AuditEntry, PasswordResetService, Team, User, UserRepository, Workspaces } from "#framework/accounts";
import { column, Database, defineMigration, QueryExecuted } from "#framework/database";
import { defineFeature, keepsFiles } from "#framework/features";
import { Files } from "#framework/files";
import { defineModel, Repository, TenantRepository } from "#framework/orm";
import { AccountDeletion } from "#framework/privacy";
import { entriesOf } from "../../../src/framework/sheets/read/xlsx/zip.ts";
import { lastLink } from "../../support/app.ts";
import { PASSWORD } from "../../support/team.ts";
import { Contact, crm, Deal, Firm, Visit } from "../fields/crm-models.ts";
import { startShop } from "../fields/shop.ts";
import { Customer, Expense, Group, Order } from "../fields/shop-models.ts";
import { Memo } from "../small-app/memo.ts";
import { startTeam } from "../small-app/start.ts";

const Remark = defineModel({
  table: "remarks",
  tenant: true,
  columns: {
    id: column.id(),
    memo_id: column.references(Memo, { onDelete: "cascade" }),
    writer_id: column.references(User, { onDelete: "cascade" }),
    judge_id: column.references(User),
    path: column.string(50),
  },
});
const Diary = defineModel({
  table: "diaries",
  columns: { id: column.id(), user_id: column.references(User, { onDelete: "cascade" }), text: column.encrypted() },
});
function up(schema) {
  for (const { table, columns } of [Remark, Diary]) schema.createTable(table, columns);
}
const remarks = defineFeature({
  name: "remarks",
  models: [Remark, Diary],
  migrations: [defineMigration("20300102000000_remarks", { up })],
  files: [keepsFiles(Remark, ({ path }) => [path])],
});

async function start(env = {}) {
  const team = await startTeam({ features: [remarks], env }, { password: PASSWORD });
  const { app, tenant, owner, base } = team;
  const rows = (model) => new TenantRepository(app.make(Database), model).forTenant(tenant).query();
  const { user, tenant: own } = await app.createWorkspace({
    name: "Zebedee",
    email: "zeb@example.test",
    password: PASSWORD,
  });
  const client = await app.signInAs(user);
  await owner.client.post(`${base}/invitations`, { email: user.email, role: "owner" });
  await client.post("/invitations/accept", { token: new URL(await lastLink(app)).searchParams.get("token") });
  await app.make(Team).changeRole(tenant, owner.user, user.id, "member");
  await client.post(`${base}/memos`, { title: "Plan" });
  await owner.client.post(`${base}/memos`, { title: "Not theirs" });
  await rows(Remark).insert({ memo_id: 1, writer_id: user.id, judge_id: user.id, path: "remarks/a" });
  const diaries = new Repository(app.make(Database), Diary);
  await diaries.create({ user_id: user.id, text: "Dear diary" });
  const disk = app.make(Files).forTenant(tenant);
  await disk.put("remarks/a", "Hello");
  return { ...team, rows, disk, diaries, own, zeb: { user, client } };
}

async function purge(app, days) {
  app.clock.advance({ days });
  app.clock.set(new Date(`${app.clock.now().toISOString().slice(0, 10)}T03:45Z`));
  expect((await app.run("schedule:run")).exitCode).toBe(0);
  await app.drainQueue();
}

test("a user's export has what names them, as far as they may read it, and no secret of the app's", async () => {
  const { app, tenant, owner, zeb } = await start();
  const { body } = await zeb.client.post("/account/export");
  expect(JSON.parse(body)).toMatchObject({
    account: { email: "zeb@example.test" },
    workspaces: [{ role: "owner" }, { name: "Acme", role: "member" }],
    records: { memos: [{ title: "Plan" }], remarks: [{ memo_id: 1 }], diaries: [{ text: "Dear diary" }] },
  });
  expect(body).not.toMatch(/argon2|hash|Not theirs/);
  await app.make(Team).setPermissions(tenant, owner.user, { member: [] });
  expect((await zeb.client.post("/account/export")).json().records).toMatchObject({ memos: [], remarks: [] });
});

test("where members reach only their own rows, an export has what names them under those, and under no others", async () => {
  const Step = defineModel({
    table: "steps",
    tenant: true,
    columns: {
      id: column.id(),
      expense_id: column.references(Expense, { onDelete: "cascade" }),
      by_id: column.references(User),
    },
  });
  const migration = defineMigration("20300103000000_steps", {
    up: (schema) => schema.createTable("steps", Step.columns),
  });
  const steps = defineFeature({ name: "steps", models: [Step], migrations: [migration] });
  const { add, as, join, rows } = await startShop({ features: [steps] });
  const member = await join("member");
  await add("/expenses", { name: "The owner's" });
  await (await as(member)).add("/expenses", { name: "Mine" });
  for (const expense_id of [1, 2]) await rows(Step).insert({ expense_id, by_id: member.user.id });
  expect((await member.client.post("/account/export")).json().records).toMatchObject({
    shop_expenses: [{ name: "Mine" }],
    steps: [{ expense_id: 2 }],
  });
});

test("a deleted account leaves what it wrote, for any model, and no trace of its name", async () => {
  const { app, rows, diaries, own, zeb, owner, base } = await start();
  const remove = ({ client }, password) => client.post("/account", { _method: "DELETE", password });
  const refused = await remove(owner, PASSWORD);
  expect([refused.status, refused.text]).toEqual([409, expect.stringContaining("only owner of Acme")]);
  expect((await remove(zeb, "wrong")).status).toBe(422);
  const memos = await rows(Memo).orderBy("id").get();
  app.clock.advance({ minutes: 1 });
  expect((await remove(zeb, PASSWORD)).text).toContain("Your account has been deleted.");

  expect(await rows(Memo).orderBy("id").get()).toEqual([{ ...memos[0], author_id: null }, memos[1]]);
  expect([await rows(Remark).count(), await diaries.query().count()]).toEqual([1, 0]);
  expect(JSON.stringify([await rows(AuditEntry).get(), await app.make(UserRepository).query().get()])).not.toMatch(
    /zeb/i,
  );
  expect([await app.make(Workspaces).find(own, zeb.user), (await zeb.client.get(`${base}/memos`)).url]).toEqual([
    undefined,
    expect.stringContaining("/login"),
  ]);
  expect((await remove(owner, PASSWORD)).text).toContain("Your account has been deleted.");
});

test("two owners who delete their accounts at once leave no workspace without one", async () => {
  const { join, owner, roleOf } = await startTeam();
  const [second] = [await join("owner"), await join("member")];
  await Promise.all([owner, second].map(({ client }) => client.post("/account", { _method: "DELETE" })));
  expect([await roleOf(owner), await roleOf(second)].filter(Boolean)).toEqual(["owner"]);
});

test.each(["a change to their workspace", "a reset of their password"])(
  "deleting an account waits for %s, and doesn't deadlock",
  async (what) => {
    const { app, tenant, owner, join } = await startTeam();
    const { user } = await join("member");
    const [workspaces, resets] = [app.make(Workspaces), app.make(PasswordResetService)];
    const [queries, begun] = [app.record(QueryExecuted), Promise.withResolvers()];
    const slowly = async () => {
      begun.resolve();
      await setTimeout(150);
      await workspaces.restamp([user.id]);
    };
    const other = what.includes("workspace")
      ? workspaces.change(tenant, owner.user, () => true, slowly)
      : resets.complete(await resets.tokenFor(user), "long enough", slowly);
    await begun.promise;
    await Promise.all([other, app.make(AccountDeletion).delete(user)]);
    expect(await app.make(UserRepository).find(user.id)).toBe(undefined);
    expect(queries.filter(({ data }) => data.failed)).toEqual([]);
  },
);

test("an owner's archive has the workspace's rows and files, and its link is theirs for an hour", async () => {
  const { app, owner, zeb, base, own, disk } = await start();
  await zeb.client.post(`/tenant/${own.id}/memos`, { title: "Elsewhere" });
  expect((await zeb.client.post(`${base}/settings/export`)).status).toBe(403);
  await (await owner.client.get(`${base}/settings`)).submit("Export workspace");
  const link = await lastLink(app);
  const cookie = Array.from(owner.client.cookies, (pair) => pair.join("=")).join("; ");
  const zip = await buffer((await fetch(link.replace(/^\w+:\/\/[^/]+/, app.url), { headers: { cookie } })).body);
  const entries = await entriesOf(zip);
  const read = async (name) => String(await buffer(entries.find((entry) => entry.name === name).pieces(1e6)));
  expect(JSON.parse(await read("tables/memos.json"))).toMatchObject([{ title: "Plan" }, { title: "Not theirs" }]);
  expect([await read("files/remarks/a"), await read("tables/users.json")]).toEqual([
    "Hello",
    expect.stringContaining("Zebedee"),
  ]);
  expect(zip.toString("latin1")).not.toMatch(/Elsewhere|argon2|Dear diary|_hash/);
  expect([(await zeb.client.get(link)).status, (await app.client().get(link)).url]).toEqual([
    403,
    expect.stringContaining("/login"),
  ]);
  expect((await owner.client.get(`${base}/activity`)).text).toContain("export of the workspace");

  app.clock.advance({ hours: 1 });
  expect((await (await app.signInAs(owner.user)).get(link)).status).toBe(410);
  await app.drainQueue();
  expect(await Array.fromAsync(disk.list("archives"))).toEqual([]);
});

test.each([
  [{}, [2, 1, true, true]],
  [{ KEEP_DELETED_DAYS: "30" }, [1, 0, false, true]],
  [{ KEEP_AUDIT_DAYS: "30" }, [2, 1, true, false]],
])("only what %j says is purged, and not before its time", async (env, expected) => {
  const { app, rows, disk } = await start(env);
  await rows(Memo).where("id", 1).delete();
  const left = async () => [
    await rows(Memo).withTrashed().count(),
    await rows(Remark).count(),
    Boolean(await disk.stat("remarks/a")),
    await rows(AuditEntry).exists(),
  ];
  await purge(app, 30);
  expect(await left()).toEqual([2, 1, true, true]);
  await purge(app, 1);
  expect(await left()).toEqual(expected);
});

test("a purge takes fields' files and whole trees, and leaves a row that a newer deleted one refers to", async () => {
  const { app, api, add, rows, tenant } = await startShop({ env: { KEEP_DELETED_DAYS: "10" } });
  for (const name of ["Ada", "Bob"]) await add("/customers", { name });
  for (const customer_id of [1, 2]) await add("/orders", { customer_id });
  await add("/orders/1/comments", { body: "See this", scan: new File(["Hello"], "a.txt") });
  for (const parent_id of [null, 1]) await add("/groups", { name: "G", parent_id });
  for (const path of ["/groups/2", "/groups/1", "/orders/1", "/customers/1"]) {
    await api("DELETE", path);
    app.clock.advance({ seconds: 1 });
  }
  await rows(Customer).where("id", 2).delete();
  await purge(app, 11);
  const left = await Array.fromAsync([Customer, Order, Group], (model) => rows(model).withTrashed().pluck("id"));
  expect([left, await Array.fromAsync(app.make(Files).forTenant(tenant).list())]).toEqual([[[2], [2], []], []]);
});

test("a purge takes children that refer to each other, and keeps them all while a deleted row refers to one", async () => {
  const { app, add, rows } = await startShop({ ...crm, env: { KEEP_DELETED_DAYS: "10" } });
  for (const id of [1, 2]) {
    await add("/firms", { name: "Acme", country: "UK" });
    await add(`/firms/${id}/contacts`, { name: "Ada" });
    await add(`/firms/${id}/visits`, { name: "Lunch", contact_id: id });
  }
  await add("/deals", { name: "Big", contact_id: 2 });
  await rows(Firm).whereIn("id", [1, 2]).delete();
  app.clock.advance({ days: 5 });
  await rows(Deal).where("id", 1).delete();
  await purge(app, 6);
  const left = await Array.fromAsync([Firm, Contact, Visit, Deal], (model) => rows(model).withTrashed().pluck("id"));
  expect(left).toEqual([[2], [2], [2], [1]]);
});
