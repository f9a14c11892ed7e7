import { expect } from "vitest";
import { Queue } from "#framework/queue";
import { apiOf, startTeam } from "../../support/team.ts";
import { shippedTest } from "../as-shipped.ts";

async function start() {
  const team = await startTeam();
  const { user } = await team.app.createWorkspace({ name: "Olga", company: "Ours" });
  await team.app.run("operator:grant", user.email.toUpperCase());
  return {
    ...team,
    operator: { user, client: await team.app.signInAs(user) },
    about: `/operator/workspaces/${team.tenant.id}`,
  };
}

shippedTest("the console is there for operators alone, finds workspaces and users, and retries a job", async () => {
  const { app, owner, operator } = await start();
  const status = async (client) => (await client.get("/operator")).status;
  const text = async (path) => (await operator.client.get(`/operator${path}`)).text;
  expect([await status(app.client()), await status(owner.client), await status(operator.client)]).toEqual([
    404, 404, 200,
  ]);
  expect(await text("/workspaces?q=acm")).toMatch(/Since Acme 1 .* Active [^O]*$/);
  expect(await text(`/users?q=${owner.user.email}`)).toContain(`Since ${owner.user.name}`);
  expect(await text(`/users/${owner.user.id}`)).toContain("Acme Owner");
  expect(await text("")).toMatch(/Workspaces 2 Users 2/);

  const queue = app.make(Queue);
  const job = {
    id: crypto.randomUUID(),
    name: "gone",
    queue: "default",
    lane: 0,
    payload: '"private"',
    chain: null,
    trace: null,
  };
  await queue.failed.record(job, 1, new Error("It broke."));
  app.clock.set(new Date("2030-01-02T03:30:00Z"));
  await app.run("schedule:run");
  const jobs = await operator.client.get("/operator/jobs");
  expect([
    jobs.text.includes("It broke."),
    jobs.text.includes("private"),
    /prune failed jobs[^,]* Jan 2, 2030/.test(jobs.text),
  ]).toEqual([true, false, true]);
  expect([(await jobs.submit("Retry")).text.includes("gone default Ready"), await queue.failed.list()]).toEqual([
    true,
    [],
  ]);
  await app.run("operator:revoke", operator.user.email);
  expect(await status(operator.client)).toBe(404);
});

shippedTest("a suspended workspace answers 403 with the reason from the next request, until it resumes", async () => {
  const { app, base, tenant, owner, operator, about } = await start();
  const open = () => owner.client.get(`${base}/members`);
  await open();
  await (await operator.client.get(about)).submit("Suspend", { reason: "Unpaid <b>" });
  expect(await open()).toMatchObject({ status: 403, body: expect.stringContaining("suspended: Unpaid &lt;b&gt;") });
  expect([
    (await owner.client.get("/")).url,
    (await apiOf(app, await app.bearerFor(owner.user))("GET", "/me")).status,
  ]).toEqual(["/workspaces", 200]);
  expect((await owner.client.get("/workspaces")).text).toContain("Acme Your role: Owner Suspended");
  await app.run("tenant:resume", String(tenant.id));
  expect((await owner.client.get(`${base}/activity`)).text).toContain(
    "Olga created the suspension of the workspace Unpaid",
  );
  expect([
    (await app.run("tenant:suspend", "99")).exitCode,
    (await app.run("tenant:suspend", String(tenant.id))).exitCode,
    (await open()).status,
  ]).toEqual([1, 0, 403]);
});

shippedTest(
  "an operator sees one workspace as a member does, changes nothing, is named there, and only for a while",
  async () => {
    const { app, base, owner, operator, about, join } = await start();
    const [admin, other] = [await join("admin"), await app.createWorkspace()];
    const { client } = operator;
    const view = async (user, purpose = "Ticket 7") =>
      (await client.get(about)).submit("View for 30 minutes", { user_id: String(user.id), purpose });
    const status = async (path = `${base}/members`) => (await client.get(path)).status;
    expect([
      await status(),
      (await view(admin.user, "")).status,
      (await view(other.user)).status,
      await status(),
    ]).toEqual([404, 422, 404, 404]);

    const page = await view(admin.user);
    expect(page.text).toMatch(new RegExp(`as ${admin.user.name} does, read-only.*Your role Admin`));
    const renamed = await client.post(`${base}/settings`, { _method: "PUT", name: "Mine" });
    expect([
      renamed.status,
      await status(`/tenant/${other.tenant.id}/members`),
      (await client.get("/account")).body.includes(operator.user.email),
    ]).toEqual([403, 404, true]);
    expect((await owner.client.get(`${base}/activity`)).text).toContain(
      `Olga created the operator's read-only view as ${admin.user.name}: Ticket 7`,
    );
    const ends = [
      () => page.submit("End the view"),
      () => app.clock.advance({ seconds: 1801 }),
      () => app.run("operator:revoke", operator.user.email),
    ];
    for (const [place, end] of ends.entries()) {
      // Back to when the sign-in was recent.
      if (place === 2) app.clock.advance({ seconds: -1801 });
      await view(admin.user);
      expect([await status(), await Promise.try(end).then(() => status())]).toEqual([200, 404]);
    }
  },
);
