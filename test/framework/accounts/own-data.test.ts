import { buffer } from "node:stream/consumers";
import { expect, test } from "vitest";
import { AuditEntry, AuditTrail, audited, Team, Workspaces } from "#framework/accounts";
import { ApiKeys } from "#framework/auth";
import { Database } from "#framework/database";
import { defineFeature } from "#framework/features";
import { columnsOf, field } from "#framework/fields";
import { Files } from "#framework/files";
import { TenantRepository } from "#framework/orm";
import { portableName } from "../../../src/framework/privacy/row-files.ts";
import { entriesOf } from "../../../src/framework/sheets/read/xlsx/zip.ts";
import { lastLink } from "../../support/app.ts";
import { PASSWORD, startTeam } from "../../support/team.ts";
import { multipart } from "../../support/upload.ts";
import { shippedTest } from "../as-shipped.ts";
import { startShop } from "../fields/shop.ts";
import { part, record } from "../fields/shop-models.ts";

async function write({ client }, base, { file, ...values }) {
  const { url } = await client.post(`${base}/notes`, values);
  if (file)
    await client.send("POST", `${url}/files`, await multipart(["_csrf", await client.csrfToken()], ["files", ...file]));
}

shippedTest("a user's export has their tags, activity, keys and files, and nobody else's", async () => {
  const { app, base, tenant, owner, join } = await startTeam();
  const admin = await join("admin");
  await write(owner, base, { title: "Other", tags: "shared, theirs", file: ["No", "theirs.txt"] });
  await write(admin, base, { title: "Plan", tags: "shared, mine", file: ["Hello", "résumé.txt"] });
  await app.make(Files).forUser(admin.user).put("avatars/me.txt", "Me");
  const key = await app.make(ApiKeys).create(tenant, admin.user, { name: "Robot", scopes: ["notes.read"] });
  await app.make(ApiKeys).create(tenant, owner.user, { name: "Other", scopes: ["notes.read"] });

  const answer = await admin.client.post("/account/export");
  const { records, api_keys, activity, files, ...released } = answer.json();
  expect(Object.keys(released)).toEqual(
    expect.arrayContaining(["account", "workspaces", "devices", "sign_ins", "linked_accounts"]),
  );
  expect([records.tags.map(({ name }) => name).sort(), records.note_tags.length]).toEqual([["mine", "shared"], 2]);
  expect(api_keys).toMatchObject([{ name: "Robot", scopes: ["notes.read"] }]);
  expect(activity.map(({ label }) => label)).toEqual(expect.arrayContaining(["Plan", "résumé.txt", "Robot"]));
  expect(answer.body).not.toMatch(new RegExp(`Other|theirs|hash|${key}`));
  const downloads = await Array.fromAsync(files, async ({ name, url }) => [name, (await app.client().get(url)).body]);
  expect(downloads).toEqual([
    ["me.txt", "Me"],
    ["résumé.txt", "Hello"],
  ]);
});

shippedTest(
  "a workspace that would go with the account is offered as an archive, whose files have their names",
  async () => {
    const { app, base, owner } = await startTeam();
    for (const content of ["One", "Two"]) await write(owner, base, { title: "Plan", file: [content, "résumé.txt"] });
    const asked = await (await owner.client.get("/account")).submit("Export Acme");
    expect([asked.url, asked.text]).toEqual(["/account", expect.stringContaining("We will mail a link")]);
    const cookie = Array.from(owner.client.cookies, (pair) => pair.join("=")).join("; ");
    const zip = await fetch((await lastLink(app)).replace(/^\w+:\/\/[^/]+/, app.url), { headers: { cookie } });
    const entries = await entriesOf(await buffer(zip.body));
    const read = async (name) => String(await buffer(entries.find((entry) => entry.name === name).pieces(1e6)));
    const rows = JSON.parse(await read("tables/note_attachments.json"));
    expect(await Array.fromAsync(rows, ({ path }) => read(`files/${path}/résumé.txt`))).toEqual(["One", "Two"]);
  },
);

test.for([
  ["../../etc/passwd", ".._.._etc_passwd"],
  ["..", "file"],
  ["a\\b:c?.PDF", "a_b_c_.PDF"],
  ["nul.txt", "_nul.txt"],
  [`${"é".repeat(190)}.tar`, `${"é".repeat(80)}.tar`],
])("in an archive, the name %s is %s", ([name, expected]) => {
  expect(portableName(name)).toBe(expected);
});

shippedTest(
  "a deleted user's names and addresses, earlier ones too, leave the activity page, and nobody else's do",
  async () => {
    const { app, base, tenant, owner } = await startTeam();
    const { user } = await app.createWorkspace({ name: "Ana Ruiz", email: "ana@old.test", password: PASSWORD });
    const client = await app.signInAs(user);
    await owner.client.post(`${base}/invitations`, { email: user.email });
    await (await client.get(await lastLink(app))).submit("Accept invitation");
    await client.post("/account/email", { email: "ana@new.test", password: PASSWORD });
    await (await client.get(await lastLink(app))).submit("Use this address");
    await client.post("/account", { _method: "PUT", name: "Ana" });
    await app.make(Workspaces).addMember(tenant, (await app.createWorkspace({ name: "Ana Sol" })).user, "member");
    await write(owner, base, { title: "Santa Ana" });
    const labels = ["Ana Ruiz, March", "to Ana (ANA@old.test)", "Banana for diana@old.test", "Ana Sol, March"];
    for (const label of labels)
      await app.make(AuditTrail).add(tenant, owner.user, { action: "created", subject: "payslip", label });
    await app.make(Team).remove(tenant, owner.user, user.id);

    await client.post("/account", { _method: "DELETE", password: PASSWORD });
    const entries = new TenantRepository(app.make(Database), AuditEntry).forTenant(tenant).query().orderBy("id");
    expect((await entries.pluck("label")).slice(1)).toEqual([
      "—",
      "—",
      "Ana Sol",
      "Santa Ana",
      "—, March",
      "to — (—)",
      "Banana for diana@old.test",
      "Ana Sol, March",
      "—",
    ]);
  },
);

async function startWithMembers(...names) {
  const team = await startTeam();
  const { app, tenant } = team;
  const members = [];
  for (const name of names) {
    const { user } = await app.createWorkspace({ name });
    await app.make(Workspaces).addMember(tenant, user, "member");
    members.push({ user, client: await app.signInAs(user) });
  }
  const entries = new TenantRepository(app.make(Database), AuditEntry).forTenant(tenant).query().orderBy("id");
  return { ...team, members, entries };
}

shippedTest("a deleted user's name leaves a membership whose first entry is past its retention", async () => {
  const { app, tenant, owner, members, entries } = await startWithMembers("Ana Ruiz", "Ana Ruiz", "Bo Lee");
  await entries.where("action", "created").delete();
  for (const { user } of members) await app.make(Team).changeRole(tenant, owner.user, user.id, "admin");
  await app.make(Team).remove(tenant, owner.user, members[2].user.id);
  app.clock.advance({ seconds: 1 });
  await members[0].client.post("/account", { _method: "PUT", name: "Bo Lee" });
  await members[0].client.post("/account", { _method: "DELETE" });
  expect(await entries.pluck("label")).toEqual(["—", "Ana Ruiz", "Bo Lee", "Bo Lee", "—"]);
});

shippedTest("a colleague's longer name stays whole, also if they have left or changed it", async () => {
  const { app, tenant, owner, members, entries } = await startWithMembers("Ana", "Ana Sol", "Eva", "Ana Paz");
  const [ana, leaver, renamed] = members;
  const add = (by, label, id) =>
    app.make(AuditTrail).add(tenant, by.user, { action: "created", subject: "payslip", label, id });
  await renamed.client.post("/account", { _method: "PUT", name: "Ana Gil" });
  await add(owner, "Ana Sol, March");
  await add(owner, "Ana Gil, March");
  await add(owner, "Ana Paz, no. 2", ana.user.id);
  await add(ana, "Ana Paz, by Ana");
  await app.make(Team).remove(tenant, owner.user, leaver.user.id);
  await renamed.client.post("/account", { _method: "PUT", name: "Eva" });
  await ana.client.post("/account", { _method: "DELETE" });
  expect(await entries.where("subject", "payslip").pluck("label")).toEqual([
    "Ana Sol, March",
    "Ana Gil, March",
    "Ana Paz, no. 2",
    "Ana Paz, by —",
  ]);
});

shippedTest("taking a name and deleting the account erases nothing of what others did", async () => {
  const { app, base, tenant, owner, join } = await startTeam();
  const { client } = await join("member");
  await app.make(AuditTrail).add(tenant, owner.user, { action: "created", subject: "export", label: "Payroll" });
  app.clock.advance({ seconds: 1 });
  await client.post("/account", { _method: "PUT", name: "Payroll" });
  await write(owner, base, { title: "Payroll 2026" });
  await owner.client.post(`${base}/notes/1`, { _method: "PUT", title: "Other" });
  await app.make(ApiKeys).create(tenant, owner.user, { name: "Payroll", scopes: ["notes.read"] });
  await app.make(ApiKeys).revoke(tenant, owner.user, 1);
  expect((await client.post("/account", { _method: "DELETE" })).text).toContain("has been deleted");
  expect((await owner.client.get(`${base}/activity`)).text.match(/Payroll/g)).toHaveLength(4);
});

test("an export has every line of the user's record, whomever it names, and their activity on rows that only they reach", async () => {
  const lineFields = { worker_id: field.member({ label: "Worker" }), hours: field.integer({ label: "Hours" }) };
  const Sheet = record(
    "sheet",
    { name: field.string(50, { label: "Name" }), lines: field.lines(lineFields, { model: () => Line }) },
    { own: "author_id" },
  );
  const Line = part("shop_sheet_lines", "sheet_id", Sheet, columnsOf(lineFields));
  const audits = defineFeature({ name: "audits", audited: [audited(Sheet, "timesheet", ({ name }) => name)] });
  const { add, as, join, owner } = await startShop({ models: [Sheet, Line], features: [audits] });
  const member = await join("member");
  const lines = [owner, member].map(({ user }, index) => ({ worker_id: user.id, hours: index + 1 }));
  await add("/sheets", { name: "Theirs", lines });
  await (await as(member)).add("/sheets", { name: "Mine", lines });
  const { records, activity } = (await member.client.post("/account/export")).json();
  expect(records.shop_sheet_lines).toMatchObject([
    { sheet_id: 2, hours: 1 },
    { sheet_id: 2, hours: 2 },
  ]);
  expect(activity.filter(({ subject }) => subject === "timesheet")).toMatchObject([{ label: "Mine" }]);
});
