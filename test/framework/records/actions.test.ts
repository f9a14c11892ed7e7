import { expect, test } from "vitest";
import { Team } from "#framework/accounts";
import { Router } from "#framework/http";
import { openApiDocument } from "#framework/openapi";
import { Queue } from "#framework/queue";
import { startOffice } from "./office.ts";
import { Leave, Ticket } from "./office-models.ts";

async function start(days = ["2030-01-01"]) {
  const office = await startOffice();
  const member = await office.join("member");
  for (const day of days) await member.add("/leaves", { day });
  return { ...office, member, calls: office.service(Leave).calls };
}

test("an action has a button, a form that keeps its refusal, and an entry in the history", async () => {
  const { base, owner, member } = await start();
  const form = `${base}/leaves/1/actions/reject`;
  expect([
    (await owner.client.get(`${base}/leaves/1`)).body.includes(form),
    (await member.client.get(form)).status,
  ]).toEqual([true, 403]);
  const long = await (await owner.client.get(form)).submit("Reject", { reason: "x".repeat(201) });
  expect([long.status, long.forms.at(-1).fields.reason.length]).toEqual([422, 201]);
  const stale = await owner.client.get(form);
  expect((await long.submit("Reject", { reason: "<Busy>" })).text).toMatch(
    /Reject: done\..*Owner 1: Reject .*Reason \(empty\) → <Busy> Status Asked → Rejected/,
  );
  const late = await stale.submit("Reject", { reason: "Typed" });
  expect([late.status, late.forms.at(-1).fields.reason, (await owner.client.get(form)).status]).toEqual([
    409,
    "Typed",
    409,
  ]);
});

test("in the API it takes its permission, its condition and its input, and alone makes its move", async () => {
  const { app, owner, member, calls } = await start(["2030-01-01", "2030-12-31"]);
  const act = (by, name, json, id = 1) => by.api("POST", `/leaves/${id}/actions/${name}`, json);
  expect((await owner.api("POST", "/leaves/1/status", { status: "rejected" })).message).toBe(
    'Use "Reject" for this change.',
  );
  const refused = [
    await act(member, "reject", { reason: "No" }),
    await act(owner, "reject", {}),
    await act(owner, "nothing"),
    await act(member, "remind", undefined, 2),
  ];
  expect(refused.map(({ status }) => status)).toEqual([403, 422, 404, 409]);
  expect((await member.api("GET", "/leaves/2/history")).data.map(({ event }) => event)).toEqual(["created"]);

  expect([(await act(member, "remind")).status, calls.at(-1)]).toEqual([200, "reminded 1"]);
  const both = await Promise.all(["A", "B"].map((reason) => act(owner, "reject", { reason })));
  const [won] = both.filter(({ status }) => status === 200);
  expect([both.map(({ status }) => status).sort(), (await member.api("GET", "/leaves/1")).data]).toEqual([
    [200, 409],
    won.data,
  ]);
  expect((await act(member, "remind")).message).toBe('"Remind" doesn\'t apply to this record now.');

  const { paths } = openApiDocument(app.make(Router), { title: "API", version: "1" });
  expect(JSON.stringify(paths["/api/v1/tenant/{tenant_id}/leaves/{id}/actions/reject"].post.requestBody)).toContain(
    "reason",
  );
});

test("check is told what is asking, and a hook follows each delete", async () => {
  const { owner, member, calls } = await start();
  await member.api("PATCH", "/leaves/1", { day: "2030-01-02", reason: "Not mine to set" });
  await member.api("DELETE", "/leaves/1");
  await member.api("POST", "/leaves/1/restore");
  expect((await member.api("GET", "/leaves/1")).data.reason).toBe(null);
  await owner.api("POST", "/leaves/1/actions/reject", { reason: "No" });
  const asked = (operation, more) => ({ operation, isImport: false, ...more });
  expect(calls).toEqual([
    asked("create"),
    asked("update"),
    "deleted 1",
    asked("restore"),
    asked("update", { action: "reject" }),
  ]);
  await member.upload("/leaves/import", "day\n2030-05-05");
  expect(calls.at(-1)).toEqual(asked("create", { isImport: true }));
});

test("a member's lock lets one of several overlapping saves through, whichever way each comes", async () => {
  const { owner, member, rows } = await start(["2030-01-01", "2030-01-02"]);
  const day = "2030-03-03";
  const answers = await Promise.all([
    ...[member, member, owner].map((by) => by.statusOf("POST", "/leaves", { day })),
    ...[1, 2].map((id) => member.statusOf("PATCH", `/leaves/${id}`, { day })),
    member.upload("/leaves/import", `day\n${day}`).then(({ data }) => (data.imported ? 201 : 409)),
  ]);
  expect([answers.filter((status) => status === 409).length, await rows(Leave).where("day", day).count()]).toEqual([
    4, 2,
  ]);
});

test("each selected row is checked by itself, and those that were refused are listed", async () => {
  const { owner, member, join, rows } = await start(["2030-01-01", "2030-01-02"]);
  await owner.add("/leaves", { day: "2030-01-03" });
  const bulk = async (by, json) => (await by.api("POST", "/leaves/bulk", json)).data;
  await member.api("POST", "/leaves/2/status", { status: "withdrawn" });
  expect(await bulk(owner, { action: "reject", ids: [1, 1, 2, 3, 99], reason: "Busy" })).toMatchObject({
    done: 1,
    errors: [
      { id: 2, message: "The status is Withdrawn, which can't change to Rejected." },
      { id: 3, message: "You are not allowed to do this." },
      { id: 99, message: "This record was not found." },
    ],
  });
  expect(await bulk(member, { action: "delete", ids: [1, 3] })).toMatchObject({
    done: 1,
    errors: [{ id: 3, message: "This record was not found." }],
  });
  expect([(await bulk(member, { action: "restore", ids: [1] })).done, await rows(Leave).count()]).toEqual([1, 3]);

  const refusals = [
    [member, { action: "status", status: "approved", ids: [1] }],
    [await join("viewer"), { action: "delete", ids: [1] }],
    [owner, { action: "status", status: "rejected", ids: [1] }],
    [owner, { action: "remind", ids: [1] }],
    [owner, { action: "reject", ids: [1] }],
    [owner, { action: "delete" }],
    [owner, { action: "delete", ids: [1], all: true }],
    [owner, { action: "delete", ids: Array(10_001).fill(1) }],
  ];
  expect(await Array.fromAsync(refusals, ([by, json]) => by.statusOf("POST", "/leaves/bulk", json))).toEqual([
    403,
    403,
    ...Array(6).fill(422),
  ]);
});

test("a filter that is misspelt, empty or in the body doesn't widen a selection to every row", async () => {
  const { owner, rows } = await start();
  const refusal = async (query, more) => {
    const { status, error } = await owner.api("POST", `/leaves/bulk${query}`, { action: "delete", all: true, ...more });
    return [status, JSON.stringify(error).includes(more ? "status" : query.match(/\w+/)[0])];
  };
  expect([
    await refusal("?stauts=approved"),
    await refusal("?status="),
    await refusal("?q=%20"),
    await refusal("", { status: "approved" }),
  ]).toEqual(Array(4).fill([422, true]));
  expect(await rows(Leave).count()).toBe(1);
});

test("a page acts on no more rows than it showed, and keeps what was typed if it changes none", async () => {
  const { base, owner, member, rows } = await start(["2030-02-01", "2030-01-02", "2030-02-03"]);
  const ask = () => owner.client.get(`${base}/leaves/bulk?bulk_action=reject&bulk_all=1&month=2`);
  const first = await ask();
  await member.api("PATCH", "/leaves/2", { day: "2030-02-02" });
  const again = await first.submit("Reject", { reason: "Busy" });
  expect([again.status, again.text.includes("Leaves selected: 3."), again.forms.at(-1).fields.reason]).toEqual([
    409,
    true,
    "Busy",
  ]);

  const late = await ask();
  await member.add("/leaves", { day: "2030-02-04" });
  expect((await again.submit("Reject")).text).toContain("Done: 3 of 3.");
  expect(await rows(Leave).where("status", "asked").pluck("id")).toEqual([4]);

  const none = await late.submit("Reject", { reason: "Typed" });
  expect([none.status, none.forms.at(-1).fields.reason]).toEqual([422, "Typed"]);
  expect(none.text).toMatch(/Done: 0 of 3\..*#1: The status is Rejected/);
});

test("an action's picker suggests to whoever may run it, and the record's own to those who write", async () => {
  const { base, join } = await start();
  const { client, user } = await join("viewer");
  const choices = (path) => client.get(`${base}/${path}&q=${encodeURIComponent(user.name)}`);
  expect((await choices("leaves/choices?field=cover_id")).body).toContain(user.name);
  expect((await choices("tickets/choices?field=assignee_id")).status).toBe(403);
});

test("a selection under one parent leaves another's children alone", async () => {
  const { owner } = await startOffice();
  for (const id of [1, 2]) {
    await owner.add("/projects", { name: "Roof", budget: "1" });
    await owner.add(`/projects/${id}/tasks`, { title: "Tiles" });
  }
  const bulk = async (json) => (await owner.api("POST", "/projects/1/tasks/bulk", { action: "delete", ...json })).data;
  expect([
    (await bulk({ ids: [2] })).done,
    (await bulk({ all: true })).done,
    await owner.idsIn("/projects/2/tasks"),
  ]).toEqual([0, 1, [2]]);
});

test("a service's filters and its narrowing hold for the list, its export and all that match", async () => {
  const { base, owner, member } = await start(["2030-01-01", "2030-02-01", "2030-02-02", "2030-02-03"]);
  await member.api("POST", "/leaves/4/status", { status: "withdrawn" });
  expect([await owner.idsIn("/leaves?month=2"), await owner.idsIn("/leaves?status=withdrawn")]).toEqual([[3, 2], [4]]);
  expect((await owner.csvOf("/leaves/export?month=2")).match(/2030-0\d-0\d(?!T)/g)).toEqual([
    "2030-02-02",
    "2030-02-01",
  ]);

  const list = await (await owner.client.get(`${base}/leaves`)).submit("Search", { month: "2" });
  const asking = await list.submit("Continue", { bulk_action: "reject", bulk_all: "1" });
  expect(asking.text).toContain("Leaves selected: 2.");
  await owner.api("POST", "/leaves/3/status", { status: "approved" });
  expect((await asking.submit("Reject", { reason: "Busy" })).text).toMatch(
    /Done: 1 of 2\..*Refused: 1 .*#3 The status is Approved/,
  );
  expect(await owner.idsIn("/leaves?status=rejected")).toEqual([2]);
});

test("a large selection is a job, which does each row once and stops when its sender leaves", async () => {
  const { app, tenant, owner, join, rows } = await startOffice();
  const admin = await join("admin");
  await rows(Ticket).insertMany(Array.from({ length: 201 }, (_, n) => ({ subject: `T${n}` })));
  const started = await admin.api("POST", "/tickets/bulk", { action: "delete", all: true });
  const progress = (by) => by.api("GET", `/tickets/bulk/${started.data.id}`);
  expect([started.status, started.data.state, (await progress(owner)).status]).toEqual([202, "running", 404]);
  const [job] = await app.make(Queue).waiting();
  await app.drainQueue();
  expect([job.name, (await progress(admin)).data]).toMatchObject([
    "office_tickets.bulk",
    { state: "done", total: 201, done: 201, errors: [] },
  ]);

  await admin.api("POST", "/tickets/bulk?deleted=1", { action: "restore", all: true });
  await app.make(Team).remove(tenant, owner.user, admin.user.id);
  await app.drainQueue();
  expect(await rows(Ticket).count()).toBe(0);
});
