import { expect, test } from "vitest";
import { Team, Workspaces } from "#framework/accounts";
import { systemActor } from "#framework/records";
import { startOffice } from "./office.ts";
import { Leave, Project, Ticket } from "./office-models.ts";

test("a share opens a record and its children, for reading or for writing, and ends with the membership", async () => {
  const { app, tenant, base, owner, join } = await startOffice();
  const [author, other, outsider] = [await join("member"), await join("member"), (await app.createWorkspace()).user];
  await author.add("/projects", { name: "Roof" });
  await author.add("/projects/1/tasks", { title: "Tiles" });
  const share = (by, { user }, can) => by.statusOf("PUT", `/projects/1/shares/${user.id}`, { can });
  const tries = async () => [
    await other.statusOf("GET", "/projects/1"),
    await other.statusOf("GET", "/projects/1/tasks/1"),
    await other.statusOf("PATCH", "/projects/1", { brief: "Mine" }),
    await other.statusOf("POST", "/projects/1/tasks", { title: "More" }),
    await other.statusOf("DELETE", "/projects/1"),
    await share(other, other, "write"),
  ];
  expect([await tries(), await other.idsIn("/projects")]).toEqual([Array(6).fill(404), []]);

  expect([await share(author, { user: outsider }, "read"), await share(author, other, "read")]).toEqual([422, 200]);
  expect([await tries(), await other.idsIn("/projects")]).toEqual([[200, 200, 403, 403, 403, 403], [1]]);
  const { forms, text } = await other.client.get(`${base}/projects/1`);
  expect([forms.filter(({ action }) => action.includes("/projects")), text]).toEqual([
    [],
    expect.not.stringMatching(/Edit|Shared with| let /),
  ]);
  expect((await other.upload("/projects/import", "id,name\n1,Mine")).data.imported).toBe(0);
  expect((await other.upload("/projects/1/tasks/import", "title\nMore")).error.type).toBe("FORBIDDEN");

  expect([await share(owner, other, "write"), await tries()]).toEqual([200, [200, 200, 200, 201, 403, 403]]);
  await app.make(Team).remove(tenant, owner.user, other.user.id);
  await app.make(Workspaces).addMember(tenant, other.user, "member");
  expect([await tries(), (await author.api("GET", "/projects/1/shares")).data]).toEqual([Array(6).fill(404), []]);
});

test("a share for reading offers no button and no form for its children", async () => {
  const { base, owner, join } = await startOffice();
  const { client, user } = await join("member");
  await owner.add("/projects", { name: "Roof", budget: "1" });
  await owner.add("/projects/1/tasks", { title: "Tiles" });
  const tasks = `${base}/projects/1/tasks`;
  async function offered(can) {
    await owner.api("PUT", `/projects/1/shares/${user.id}`, { can });
    const { body } = await client.get(tasks);
    const forms = await Array.fromAsync(["new", "import"], (path) => client.get(`${tasks}/${path}`));
    return [
      ["new", "import", "bulk"].filter((path) => body.includes(`${tasks}/${path}`)),
      forms.map(({ status }) => status),
    ];
  }
  expect(await offered("write")).toEqual([
    ["new", "import", "bulk"],
    [200, 200],
  ]);
  const open = await client.get(`${tasks}/new`);
  expect(await offered("read")).toEqual([[], [403, 403]]);
  const refused = await open.submit("Save", { title: "Typed" });
  expect([refused.status, refused.body.includes("Typed")]).toEqual([403, true]);
});

test("a record is shared, and no longer, on its page", async () => {
  const { base, owner, join } = await startOffice();
  const viewer = await join("viewer");
  await owner.add("/projects", { name: "Roof", budget: "1" });
  const shared = await (await owner.client.get(`${base}/projects/1`)).submit("Share", {
    member: `#${viewer.user.id}`,
    can: "write",
  });
  expect([
    shared.text,
    await viewer.statusOf("GET", "/projects/1"),
    await viewer.statusOf("PATCH", "/projects/1", {}),
  ]).toEqual([expect.stringContaining(`let ${viewer.user.name} read and change this`), 200, 403]);
  await shared.submit("Stop sharing");
  expect(await viewer.statusOf("GET", "/projects/1")).toBe(404);
});

test("a rule for rows holds beside any filter, and a change may put a row out of its editor's reach", async () => {
  const { base, owner, join } = await startOffice();
  const member = await join("member");
  for (const [subject, assignee_id] of [
    ["Mine", member.user.id],
    ["Theirs", owner.user.id],
    ["Open", null],
  ])
    await owner.add("/tickets", { subject, assignee_id });
  expect([
    await member.idsIn("/tickets"),
    await member.idsIn("/tickets?q=mine"),
    await member.idsIn("/tickets?q=theirs"),
  ]).toEqual([[3, 1], [1], []]);
  const handed = await (await member.client.get(`${base}/tickets/1/edit`)).submit("Save", {
    assignee_id: String(owner.user.id),
  });
  expect([handed.url, handed.text]).toEqual([`${base}/tickets`, expect.stringContaining("Ticket saved.")]);
  expect([
    await member.statusOf("PATCH", "/tickets/3", { assignee_id: owner.user.id }),
    await member.idsIn("/tickets"),
  ]).toEqual([200, []]);
});

test("a hidden row's name doesn't show in a reference, nor in the order of what refers to it", async () => {
  const { owner, join, rows } = await startOffice();
  const member = await join("member");
  for (const name of ["Zebra", "Aardvark"]) await owner.add("/projects", { name, budget: "1" });
  for (const project_id of [1, 2]) await owner.add("/tickets", { subject: "T", project_id });
  expect([await owner.idsIn("/tickets?sort=project_id"), await member.idsIn("/tickets?sort=project_id")]).toEqual([
    [2, 1],
    [1, 2],
  ]);
  expect(await member.csvOf("/tickets/export")).not.toMatch(/Zebra|Aardvark/);
  expect([
    await member.statusOf("POST", "/tickets", { subject: "T", project_id: 1 }),
    await rows(Ticket).count(),
  ]).toEqual([422, 2]);
});

test("only the author edits where the rule says so, by any way in, and a byline names who last changed a record", async () => {
  const { base, owner, join } = await startOffice();
  const member = await join("member");
  await member.add("/projects", { name: "Roof" });
  await member.add("/projects/1/tasks", { title: "Tiles" });
  const task = `${base}/projects/1/tasks/1`;
  expect([
    await owner.statusOf("PATCH", "/projects/1/tasks/1", { title: "" }),
    (await owner.client.get(`${task}/edit`)).status,
    (await owner.client.post(task, { _method: "PUT", title: "Mine" })).status,
    (await owner.upload("/projects/1/tasks/import", "id,title\n1,Mine")).data.errors,
  ]).toEqual([403, 403, 403, [{ row: 2, message: "You may not change this record." }]]);
  expect((await owner.client.get(task)).text).not.toMatch(/Edit|Mine|Last changed/);

  await owner.api("PATCH", "/projects/1", { name: "New roof" });
  expect((await member.client.get(`${base}/projects/1`)).text).toContain(
    `${member.user.name} · Last changed by ${owner.user.name}`,
  );
});

test("a row that nobody may change outlasts an import, the service, a selection and its parent's delete", async () => {
  const { owner, service, tenant } = await startOffice();
  await owner.add("/projects", { name: "Roof", budget: "1" });
  await owner.add("/projects/1/costs", { memo: "Nails" });
  const { data } = await owner.upload("/projects/1/costs/import", "id,memo\n1,Gold\n,Glue");
  expect([data.imported, data.errors.length]).toEqual([1, 1]);
  expect([
    await owner.statusOf("PATCH", "/projects/1/costs/1", {}),
    await owner.statusOf("POST", "/projects/1/costs/bulk", {}),
  ]).toEqual([405, 404]);
  expect((await owner.api("DELETE", "/projects/1")).message).toBe(
    "This can't be deleted while it has: Costs (Nails, Glue).",
  );
  const actor = systemActor(tenant, "Clean-up", ["office_projects.moderate"]);
  await expect(service(Project).purge(actor, 1)).rejects.toMatchObject({ status: 409 });
  expect((await owner.api("GET", "/projects/1/costs/1")).data.memo).toBe("Nails");
});

test("each change of status is made only by whom the rule names", async () => {
  const { base, owner, join } = await startOffice();
  const [member, admin] = [await join("member"), await join("admin")];
  for (const by of [member, admin]) await by.add("/leaves", { day: "2030-01-01" });
  const move = (by, id, status) => by.statusOf("POST", `/leaves/${id}/status`, { status });
  const buttons = async ({ client }, id) =>
    (await client.get(`${base}/leaves/${id}`)).text.match(/Mark as \w+|Reject|Edit/g);
  expect([await buttons(member, 1), await buttons(admin, 1)]).toEqual([
    ["Mark as Withdrawn", "Edit"],
    ["Mark as Approved", "Reject"],
  ]);
  expect([
    await move(member, 1, "approved"),
    await move(admin, 2, "approved"),
    await move(admin, 1, "withdrawn"),
  ]).toEqual([403, 403, 403]);
  expect([await move(admin, 1, "approved"), await move(owner, 2, "approved")]).toEqual([200, 200]);
  expect(await member.statusOf("PATCH", "/leaves/1", { day: "2030-02-02" })).toBe(403);
});

test("a system actor holds only what it is given, passes the same rules, and is named", async () => {
  const { base, tenant, owner, service } = await startOffice();
  await owner.add("/leaves", { day: "2030-01-01" });
  const leaves = service(Leave);
  const robot = (...rights) =>
    systemActor(
      tenant,
      "Robot",
      rights.map((right) => `office_leaves.${right}`),
    );
  await expect(leaves.create(robot("read"), { day: "2030-01-01" })).rejects.toMatchObject({ status: 403 });
  await expect(leaves.list(robot("write"))).rejects.toMatchObject({ status: 403 });
  expect([await leaves.find(robot("read"), 1), await leaves.find(robot("moderate"), 1)]).toEqual([
    undefined,
    undefined,
  ]);
  expect(await leaves.create(robot("write"), { day: "2030-01-01" })).toMatchObject({ id: 2, made_by: null });
  await expect(leaves.create(robot("write"), { day: "2030-01-01" })).rejects.toThrow("away then");

  await leaves.act(robot("read", "moderate"), 1, leaves.actions.reject, { reason: "Busy" });
  expect((await owner.api("GET", "/leaves/1/history")).data[0]).toMatchObject({
    user: null,
    via: "system",
    via_name: "Robot",
  });
  expect((await owner.client.get(`${base}/leaves/1`)).text).toMatch(/Last changed by the system.*Robot: Reject System/);
  expect((await owner.client.get(`${base}/activity`)).text).toContain("Robot updated the leave");
});

test("a key may do what its scopes allow, and learns of no record otherwise", async () => {
  const { owner, keyFor } = await startOffice();
  const [writer, stranger] = [
    await keyFor(owner, "w", ["office_tickets.write"]),
    await keyFor(owner, "s", ["office_leaves.*"]),
  ];
  expect([
    await writer.statusOf("POST", "/tickets", { subject: "T" }),
    await writer.statusOf("GET", "/tickets/1"),
  ]).toEqual([201, 403]);
  expect([await stranger.statusOf("DELETE", "/tickets/1"), await stranger.statusOf("DELETE", "/tickets/2")]).toEqual([
    403, 403,
  ]);
  expect(await writer.statusOf("DELETE", "/tickets/1")).toBe(204);
});

test("someone who may not see the members can name only themselves", async () => {
  const { app, base, tenant, owner, join } = await startOffice();
  const guest = await join("viewer");
  await app.make(Team).setPermissions(tenant, owner.user, { viewer: ["office_tickets.read", "office_tickets.write"] });
  expect((await guest.client.get(`${base}/tickets/new`)).text).not.toContain(owner.user.name);
  expect((await guest.client.get(`${base}/tickets/choices?field=assignee_id`)).json().data).toHaveLength(1);
  const assign = ({ user }) => guest.statusOf("POST", "/tickets", { subject: "T", assignee_id: user.id });
  expect([await assign(owner), await assign(guest)]).toEqual([422, 201]);
});

test("a file's link needs no session, and stops when its reader's access does", async () => {
  const { app, base, tenant, owner, join } = await startOffice();
  const [member, admin] = [await join("member"), await join("admin")];
  const files = { plan: new File(["Plan"], "plan.txt"), contract: new File(["Terms"], "contract.txt") };
  await owner.client.post(`${base}/projects`, { name: "Roof", budget: "1", ...files });
  const share = `/projects/1/shares/${member.user.id}`;
  await owner.api("PUT", share, { can: "read" });
  const [plan, contract] = [
    (await member.api("GET", "/projects/1")).data.plan.url,
    (await admin.api("GET", "/projects/1")).data.contract.url,
  ];
  const fetched = async (url) => (await app.client().get(url)).status;
  expect([
    (await app.client().get(plan)).body,
    await fetched(contract),
    await fetched(plan.replace(/&reader=[^&]*/, "")),
  ]).toEqual(["Plan", 200, 403]);

  await owner.api("DELETE", share);
  await app.make(Team).setPermissions(tenant, owner.user, { admin: ["office_projects.moderate"] });
  expect([await fetched(plan), await fetched(contract)]).toEqual([403, 403]);
  const own = (await owner.api("GET", "/projects/1")).data.plan.url;
  await owner.api("DELETE", "/projects/1");
  expect(await fetched(own)).toBe(403);
});
