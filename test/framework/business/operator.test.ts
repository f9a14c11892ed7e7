import { expect } from "vitest";
import { Team, Workspaces } from "#framework/accounts";
import { ApiKeys, AuthenticationFailed } from "#framework/auth";
import { Queue } from "#framework/queue";
import { lastLink } from "../../support/app.ts";
import { startReceiver } from "../../support/receiver.ts";
import { apiOf, bearer, outcome, PASSWORD, startTeam } from "../../support/team.ts";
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

shippedTest("a view that the workspace wouldn't let in isn't recorded, and one that has ended says why", async () => {
  const { app, base, tenant, owner, operator, about } = await start();
  const view = async () =>
    (await operator.client.get(about)).submit("View for 30 minutes", {
      user_id: String(owner.user.id),
      purpose: "Ticket 7",
    });
  await app.make(Team).requireTwoFactor(tenant, owner.user, true);
  expect(await view()).toMatchObject({
    status: 403,
    text: expect.stringContaining("Acme requires two-factor authentication, of operators too"),
  });
  await app.make(Team).requireTwoFactor(tenant, owner.user, false);
  expect((await owner.client.get(`${base}/activity`)).text).not.toContain("Olga");
  await view();
  app.clock.advance({ minutes: 31 });
  expect(await operator.client.get(`${base}/members`)).toMatchObject({
    status: 404,
    text: expect.stringContaining("Your read-only view has ended: its time is up"),
  });
});

shippedTest("a failed job names its workspace", async () => {
  const { app, tenant, operator } = await start();
  const job = {
    id: crypto.randomUUID(),
    name: "gone",
    queue: "default",
    lane: tenant.id,
    payload: "{}",
    chain: null,
    trace: null,
  };
  await app.make(Queue).failed.record(job, 1, new Error("It broke."));
  expect((await operator.client.get("/operator/jobs")).text).toContain("gone Error: It broke. Acme");
});

shippedTest.for(["console", "command"])(
  "an account that is disabled by the %s is locked out of everything until it is enabled",
  async (way) => {
    const { app, base, tenant, owner, operator } = await start();
    const { user } = await app.createWorkspace({ password: PASSWORD });
    await app.make(Workspaces).addMember(tenant, user, "admin");
    const [client, receiver] = [await app.signInAs(user), await startReceiver()];
    const credentials = { email: user.email, password: PASSWORD };
    const { tokens } = (await apiOf(app)("POST", "/auth/login", credentials)).data;
    const key = await app.make(ApiKeys).create(tenant, user, { name: "k", scopes: ["notes.read"] });
    await client.post(`${base}/settings/webhooks`, { url: receiver.url });
    await client.post(`${base}/invitations`, { email: "other@example.test" });
    const [invitation, failures] = [await lastLink(app), app.record(AuthenticationFailed)];
    const ways = async () => [
      (await client.get(`${base}/notes`)).url.replace(/\?.*/, ""),
      outcome(await apiOf(app, bearer(tokens.access_token))("GET", "/me")),
      outcome(await apiOf(app, bearer(key))("GET", `${base}/notes`)),
      outcome(await apiOf(app)("POST", "/auth/refresh", { refresh_token: tokens.refresh_token })),
      outcome(await apiOf(app)("POST", "/auth/login", credentials)),
      (await app.client().post("/login", credentials)).text.includes("This account is disabled."),
      (await app.client().get(invitation)).status,
    ];
    const press = async (label) => (await operator.client.get(`/operator/users/${user.id}`)).submit(label);

    await (way === "console" ? press("Disable the account") : app.run("user:disable", user.email.toUpperCase()));
    expect(await ways()).toEqual(["/login", ...Array(4).fill("account_disabled"), true, 410]);
    expect(failures.map(({ data }) => [data.userId, data.reason])).toEqual(
      Array(2).fill([user.id, "account_disabled"]),
    );
    expect((await app.client().post("/login", { ...credentials, password: "a guess" })).text).not.toContain("disabled");
    await owner.client.post(`${base}/notes`, { title: "Private" });
    await app.drainQueue();
    expect([receiver.got, (await operator.client.get("/operator/users")).text]).toEqual([
      [],
      expect.stringContaining(`${user.email} Disabled`),
    ]);

    await (way === "console" ? press("Enable the account") : app.run("user:enable", user.email));
    expect(await ways()).toEqual([`${base}/notes`, 200, 200, 200, 200, false, 200]);
  },
);

shippedTest("an operator can't disable themselves, and nobody else can disable anyone", async () => {
  const { app, owner, operator } = await start();
  const lock = async ({ client }) => (await client.post(`/operator/users/${operator.user.id}/lock`)).status;
  expect([
    await lock(operator),
    await lock(owner),
    (await app.run("user:disable", "nobody@example.test")).exitCode,
  ]).toEqual([409, 404, 1]);
});
