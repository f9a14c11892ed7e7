import { expect, test } from "vitest";
import { AccountDeletion, Retention } from "#framework/privacy";
import { HistoryRow } from "#framework/records/tables";
import { startOffice } from "./office.ts";

test("history says who changed what, and by which way in", async () => {
  const { base, owner, keyFor } = await startOffice();
  const steps = [
    { text: "Look", hours: 1 },
    { text: "Fix", hours: 2 },
  ];
  const {
    steps: [look, fix],
  } = await owner.add("/tickets", { subject: "Leak", steps });
  await (await keyFor(owner, "Zapier", ["*"])).api("PATCH", "/tickets/1", { steps: [look, { ...fix, hours: 3 }] });
  await owner.upload("/tickets/import", `id,subject,assignee\n1,Big leak,${owner.user.email}\n,Second,\n,Third,`);
  await (await owner.client.get(`${base}/tickets/1/edit`)).submit("Save");
  await owner.api("DELETE", "/tickets/1");
  await owner.api("POST", "/tickets/1/restore");

  const user = { id: owner.user.id, name: owner.user.name };
  expect((await owner.api("GET", "/tickets/1/history")).data).toMatchObject([
    { event: "restored", user, via: null, changes: [] },
    { event: "deleted", user, changes: [] },
    {
      via: "import",
      changes: [
        { field: "subject", from: "Leak", to: "Big leak" },
        { field: "assignee_id", from: null, to: user.id },
      ],
    },
    {
      via: "api_key",
      via_name: "Zapier",
      user,
      changes: [{ field: "steps", from: [steps[1]], to: [{ text: "Fix", hours: 3 }] }],
    },
    {
      event: "created",
      changes: [
        { field: "subject", from: null, to: "Leak" },
        { field: "steps", from: [], to: steps },
      ],
    },
  ]);
  expect((await owner.api("GET", "/tickets/3/history")).data).toMatchObject([
    { event: "created", via: "import", changes: [{ to: "Third" }] },
  ]);
  expect((await owner.client.get(`${base}/tickets/1`)).text).toMatch(
    /By an import .*Subject Leak → Big leak Assignee \(empty\) → Owner 1 .*API key Zapier .*Was: Step Fix · Hours 2 Now: Step Fix · Hours 3/,
  );
});

test("of a long text it keeps the part that changed, and it hides a field that has gone", async () => {
  const { base, owner, rows } = await startOffice();
  const brief = "x".repeat(40_000);
  await owner.add("/projects", { name: "Roof", budget: "1", brief: `${brief}old${brief.slice(0, 999)}` });
  await owner.api("PATCH", "/projects/1", { brief: `${brief}new${brief.slice(0, 999)}` });
  const entry = { target: "office_projects", record_id: 1, event: "updated", at: new Date() };
  await rows(HistoryRow).insertMany([
    { ...entry, field_names: "fax", changes: [{ field: "fax", from: "1", to: "555" }] },
    {
      ...entry,
      field_names: "fax budget",
      changes: [
        { field: "fax", from: "1", to: "555" },
        { field: "budget", from: "lots", to: true },
      ],
    },
  ]);
  const { data, meta } = await owner.api("GET", "/projects/1/history");
  expect([meta.total, data[0].changes.length, JSON.stringify(data).length < 3000]).toEqual([3, 1, true]);
  expect(data[1].changes).toEqual([
    { field: "brief", from: expect.stringMatching(/^…x+oldx+…$/), to: expect.stringContaining("xnewx") },
  ]);
  expect((await owner.client.get(`${base}/projects/1/history`)).text).toContain("Budget lots → true");
});

test("it goes with its record and that one's children, with age, and loses a deleted account's name", async () => {
  const { app, owner, join, keyFor, rows } = await startOffice({
    env: { KEEP_DELETED_DAYS: "1", KEEP_AUDIT_DAYS: "5" },
  });
  const admin = await join("admin");
  const key = await keyFor(admin, "Laptop of Ada", ["office_projects.*", "office_tasks.*"]);
  for (const id of [1, 2, 3]) {
    await key.add("/projects", { name: "Roof", budget: "1" });
    await key.add(`/projects/${id}/tasks`, { title: "Tiles" });
  }
  await app.make(AccountDeletion).delete(admin.user);
  expect((await owner.api("GET", "/projects/1/history")).data).toMatchObject([
    { user: null, via: "api_key", via_name: null },
  ]);

  const kept = () => rows(HistoryRow).where("event", "created").orderBy("id").pluck("record_id");
  for (const id of [1, 2]) await owner.api("DELETE", `/projects/${id}`);
  await owner.api("POST", "/projects/1/purge");
  expect(await kept()).toEqual([2, 2, 3, 3]);
  const after = async (days) => {
    app.clock.advance({ days });
    await app.make(Retention).purge();
    return kept();
  };
  expect([await after(2), await after(4)]).toEqual([[3, 3], []]);
});

test("a rule can keep a record's earlier values from some of its readers", async () => {
  const { base, owner, join } = await startOffice();
  const member = await join("member");
  await member.add("/projects", { name: "Roof" });
  await owner.add("/projects/1/tasks", { title: "Draft" });
  await owner.api("PATCH", "/projects/1/tasks/1", { title: "Final" });
  const seenBy = async ({ client, statusOf }) => [
    (await client.get(`${base}/projects/1/tasks/1`)).text.includes("Draft"),
    await statusOf("GET", "/projects/1/tasks/1/history"),
  ];
  expect([await seenBy(owner), await seenBy(member)]).toEqual([
    [true, 200],
    [false, 403],
  ]);
});
