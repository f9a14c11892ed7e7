import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { z } from "zod";
import { Database, sql } from "#framework/database";
import { Router } from "#framework/http";
import { Logger } from "#framework/log";
import { ROOT, runCommand, runNode } from "../../support/process.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { startApp } from "../small-app/start.ts";

test("the listings describe the app, as a table or as JSON", async () => {
  const app = await startApp({ env: { MAIL_HOST: "127.0.0.1", MAIL_USERNAME: "me", MAIL_PASSWORD: "hunter2" } });
  const list = async (...argv) => JSON.parse((await app.run(...argv, "--json")).output);
  expect(await list("route:list", "memos.edit")).toEqual([
    {
      method: "GET",
      path: "/tenant/{tenant_id:int}/memos/{id:int}",
      name: "memos.edit",
      action: "MemoController.edit",
      middleware: ["session", "csrf", "visitor", "signedIn", "member", "can:memos.read"],
    },
  ]);
  expect(await list("container:list")).toContainEqual({
    name: "HomeController",
    lifetime: "transient",
    dependencies: ["Database", "Workspaces", "Features"],
  });
  expect(await list("event:list", "user.registered")).toMatchObject([
    { listener: "queued accounts.welcome", critical: true },
  ]);
  expect((await app.run("config:show", "mail_")).output).toMatch(
    /^NAME +VALUE\n.*MAIL_PASSWORD +\[redacted\]\n.*MAIL_USERNAME +me\n$/s,
  );
});

test("the repl has the container at hand, waits for each await, and goes on after an error", async () => {
  const { child, ended } = runNode(ROOT, ["bootstrap.ts", "repl"], {
    STORAGE_DIR: scratchFolder(),
    DATABASE_URL: "sqlite::memory:",
  });
  child.stdin.end(
    "const [row] = await make(Database).query(sql`select 6 * 7 as n`)\nnothing()\nawait Promise.reject(new Error('late'))\nrow.n + ' ' + models.users.table\n",
  );
  expect(await ended).toEqual({
    exitCode: 0,
    output: expect.stringMatching(/nothing is not defined.*late.*'42 users'\n$/s),
  });
});

test("in development a server error shows frames, source, causes, the request without secrets, and its queries", async () => {
  const swap = (container) =>
    container.make(Router).post(
      "/fail",
      async () => {
        await container.make(Database).query(sql`select count(*) from tenants`);
        throw new TypeError("<outer>", { cause: new RangeError("inner") });
      },
      { body: z.object({ title: z.string(), password: z.string() }) },
    );
  const app = await startApp({ env: { APP_ENV: "development" }, swap });
  const secret = ["hunter", "2"].join("");
  const page = await app.client().send("POST", `/fail?token=${secret}`, {
    form: { title: "Plan", password: secret },
    headers: { cookie: `a=${secret}` },
  });
  expect(page.text).toMatch(
    /TypeError <outer> \S*inspect.test.ts:\d+ .*throw new TypeError.*Caused by RangeError inner.*"title": "Plan".*Queries SQL Time select count\(\*\) from tenants/,
  );
  expect([page.status, page.body.includes(secret), page.body.includes("<outer>")]).toEqual([500, false, false]);
});

test("log:errors prints another process's last errors, with their requests and stacks and without secrets", async () => {
  const fail = ({ body }) => {
    throw new TypeError(`No ${body.title}\u001b[2J`, { cause: new RangeError("inner") });
  };
  const body = z.object({ title: z.string(), password: z.string(), code: z.string() });
  const STORAGE_DIR = scratchFolder();
  const app = await startApp({
    env: { APP_ENV: "development", LOG_LEVEL: "silent", STORAGE_DIR },
    swap: (container) => container.make(Router).post("/fail/{id:int}", fail, { body }),
  });
  const errors = async (...args) =>
    (await runCommand(ROOT, ["log:errors", ...args], { STORAGE_DIR, DATABASE_URL: "sqlite::memory:" })).output;
  expect(await errors()).toBe("No errors.\n");
  for (const title of ["first", "second", "third"])
    await app
      .client()
      .send("POST", "/fail/7?page=2&token=hunter2", { json: { title, password: "hunter2", code: "hunter2" } });

  const text = await errors("--count", "2");
  expect(text).toMatch(
    /^2030-01-01T12:00:00.000Z POST \/fail\/7 failed .*"route":"\/fail\/\{id:int\}".*"page":"2".*"title":"second".*req_.*TypeError: No second.*at fail .*inspect.test.ts.*Caused by RangeError: inner.*No third/s,
  );
  expect(["first", "hunter2", "\u001b"].filter((word) => text.includes(word))).toEqual([]);
  expect(JSON.parse(await errors("--json")).map(({ request }) => request.body.title)).toEqual([
    "first",
    "second",
    "third",
  ]);
});

test("kept errors take at most two files, outlast a broken line, and aren't kept in production", async () => {
  const STORAGE_DIR = scratchFolder();
  const app = await startApp({ env: { STORAGE_DIR, LOG_LEVEL: "silent" } });
  for (let number = 1; number <= 40; number++)
    app.make(Logger).error(`Failure ${number}`, { padding: "x".repeat(100_000) });
  appendFileSync(join(STORAGE_DIR, "errors.log"), '\n{"time":"cut sho');
  app.make(Logger).error("Last");
  const kept = JSON.parse((await app.run("log:errors", "--json", "--count", "1000")).output).map(
    ({ message }) => message,
  );
  expect([kept.length < 22, kept.slice(-2)]).toEqual([true, ["Failure 40", "Last"]]);

  const env = { APP_ENV: "production", APP_KEY: "k".repeat(32), APP_URL: "https://app.test", MAIL_HOST: "127.0.0.1" };
  const production = await startApp({ env });
  expect(await production.run("log:errors")).toEqual({ exitCode: 1, output: expect.stringContaining("production") });
});
