import { expect, test, vi } from "vitest";
import { SignupService } from "#framework/accounts";
import { Database, sql } from "#framework/database";
import { DoNotRetry, Queue } from "#framework/queue";
import { Welcomer, WelcomeUser } from "../../src/app/accounts/welcome.ts";
import { DashboardFigures } from "../../src/app/workspace/figures.ts";
import { startApp } from "../support/app.ts";
import { rawRequest } from "../support/http.ts";

test("the migrations make what the models describe, and can all be undone and redone", async () => {
  const app = await startApp();
  expect(await app.run("db:diff")).toEqual({ exitCode: 0, output: "The database matches the models.\n" });
  await app.run("db:seed");
  for (const history of ["app", "framework"])
    expect((await app.run("migrate:rollback", "--history", history)).exitCode).toBe(0);
  expect((await app.run("migrate:status")).output).not.toContain("applied");
  await app.run("migrate");
  expect((await app.run("db:diff")).exitCode).toBe(0);
});

test("db:seed makes a workspace to sign in to, once", async () => {
  const app = await startApp();
  const [, email, password] = /Email: +(\S+)\n +Password: (\S+)/.exec((await app.run("db:seed")).output);
  expect((await app.run("db:seed")).output).toContain("already exists");
  expect((await app.client().post("/login", { email, password })).text).toMatch(/Demo Workspace.*Members 1/);
});

test("the schedule clears away expired sessions and tokens and old failed jobs, and nothing else", async () => {
  const app = await startApp();
  const { user } = await app.createWorkspace();
  const db = app.make(Database);
  const leaveSome = async () => {
    await app.signInAs(user);
    await app.make(SignupService).request({ name: "A", company: "A", email: "a@example.test" });
    await db.execute(sql`update jobs set name = 'gone'`);
    await app.drainQueue();
  };
  await leaveSome();
  app.clock.set(new Date("2030-03-01T03:00Z"));
  await leaveSome();
  for (const _ of [10, 20, 30]) {
    app.clock.advance({ minutes: 10 });
    expect(await app.run("schedule:run")).toEqual({ exitCode: 0, output: expect.stringMatching(/^prune .* ran$/m) });
  }
  for (const table of ["sessions", "account_tokens", "failed_jobs"])
    expect(await db.query(sql`select id from ${sql.id(table)}`), table).toHaveLength(1);
});

test("/_dev/jobs shows waiting and failed jobs, and its button retries one", async () => {
  const run = vi.fn().mockRejectedValueOnce(new DoNotRetry("<broken>"));
  const app = await startApp({
    env: { APP_ENV: "development" },
    swap: (container) => container.instance(Welcomer, { welcome: run }),
  });
  const { user, tenant } = await app.createWorkspace();
  await app.make(Queue).dispatch(WelcomeUser, { userId: user.id, tenantId: tenant.id });
  const client = app.client();
  expect((await client.get("/_dev/jobs")).text).toMatch(/accounts.welcome default ready.*No job has failed/);
  await app.drainQueue();
  const failed = await client.get("/_dev/jobs");
  expect(failed.text).toMatch(/No job is waiting.*accounts.welcome.*DoNotRetry: <broken>/);
  expect((await app.client().send("POST", failed.forms[0].action)).status).toBe(403);
  expect((await failed.submit("Retry")).text).toMatch(/ready.*No job has failed/);
});

test("/health is 200, and 503 while the database is away", async () => {
  const app = await startApp();
  expect((await app.client().get("/health")).json()).toEqual({ success: true, data: { status: "ok" } });
  await app.make(Database)[Symbol.asyncDispose]();
  expect([(await app.client().get("/health")).status, (await app.client().get("/")).status]).toEqual([503, 200]);
});

test("a test can swap any binding, and outside development a failure shows no details", async () => {
  const broken = { drop() {}, of: () => Promise.reject(new Error("internals")) };
  const app = await startApp({ swap: (container) => container.instance(DashboardFigures, broken) });
  const page = await (await app.signInAs((await app.createWorkspace()).user)).get("/");
  expect([page.status, page.text]).toEqual([500, expect.stringContaining(page.headers.get("x-request-id"))]);
  expect([page.body.includes("internals"), app.output().includes("internals")]).toEqual([false, true]);
});

test("the pages under /_dev exist only in development, and only under the app's own host names", async () => {
  const [development, other] = [await startApp({ env: { APP_ENV: "development" } }), await startApp()];
  for (const path of ["/_dev/mail", "/_dev/queries", "/_dev/jobs"]) {
    expect([(await development.client().get(path)).status, (await other.client().get(path)).status]).toEqual([
      200, 404,
    ]);
  }
  const { answer } = await rawRequest(
    new URL(development.url).port,
    "GET /_dev/mail HTTP/1.1\r\nHost: other.test\r\nConnection: close\r\n\r\n",
  );
  expect(await answer).toMatch(/^HTTP\/1.1 404/);
});
