import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { freePort } from "../support/free-port.js";
import { copyOfApp, editFile, runCommand, runNode, serveProcess } from "../support/process.ts";

const PRODUCTION = {
  APP_ENV: "production",
  APP_KEY: "k".repeat(32),
  APP_URL: "https://app.test",
  MAIL_HOST: "127.0.0.1",
  MAIL_PORT: "1",
};

test("importing bootstrap.ts starts nothing", async () => {
  const root = copyOfApp();
  const before = readdirSync(root);
  expect(await runNode(root, ["-e", 'import("./bootstrap.ts")']).ended).toEqual({ exitCode: 0, output: "" });
  expect(readdirSync(root)).toEqual(before);
});

test("a driver that isn't configured isn't imported", async () => {
  const root = copyOfApp();
  const hook =
    'import { registerHooks } from "node:module"; registerHooks({ resolve: (name, _, next) => (console.log("import", name), next(name)) });';
  writeFileSync(join(root, "watch.js"), hook);
  // In development, metrics are on.
  const env = { APP_ENV: "production", APP_KEY: "k".repeat(32), APP_URL: "https://app.test", MAIL_HOST: "127.0.0.1" };
  const { output } = await runNode(root, ["--import", "./watch.js", "bootstrap.ts", "migrate"], env).ended;
  expect(output).toContain("import node:sqlite");
  expect(output).not.toMatch(
    /import (mysql2|pg|nodemailer|ioredis|bullmq|marked|memcache-client|jose|uqr|sharp|pdfkit|fontkit|temporal-polyfill\S*|aws4fetch|prom-client|@fastify\/busboy|@opentelemetry\S+)\n/,
  );
});

test(".env is read and warned about, and real variables win over it", async () => {
  const root = copyOfApp();
  writeFileSync(join(root, ".env"), Buffer.from("\ufeffAPP_NAME=Acme#1\r\nPORT=nonsense\r\n", "utf16le"));
  const { output } = await serveProcess(root, { PORT: "0" });
  expect(output()).toMatch(/APP_NAME is cut off at "#".*Acme is running at http:\/\/127.0.0.1:[1-9]/s);
});

test("bad settings stop the start with a message and no stack", async () => {
  const { exitCode, output } = await runCommand(copyOfApp(), [], { NODE_ENV: "production" });
  expect([exitCode, output]).toEqual([1, expect.stringContaining("APP_KEY is required in production")]);
  expect(output).not.toMatch(/\n +at /);
});

test("production logs JSON, doesn't migrate by itself, and guards destructive commands", async () => {
  const [root, PORT] = [copyOfApp(), String(await freePort())];
  const { output } = await serveProcess(root, { ...PRODUCTION, PORT });
  expect(JSON.parse(output().split("\n")[0])).toMatchObject({
    level: "warn",
    pending: expect.arrayContaining(["create_accounts"]),
  });
  expect((await fetch(`http://127.0.0.1:${PORT}/_dev/mail`)).status).toBe(404);

  expect((await runCommand(root, ["migrate"], PRODUCTION)).output).toContain("Migrated create_accounts");
  for (const command of ["migrate:rollback", "db:seed"]) {
    expect(await runCommand(root, [command], PRODUCTION)).toEqual({
      exitCode: 1,
      output: expect.stringContaining("--force"),
    });
  }
  expect((await runCommand(root, ["migrate:rollback", "--steps", "1", "--force"], PRODUCTION)).output).toMatch(
    /^Rolled back \S+\n$/,
  );
});

test("a database that can't be reached is named, without its password", async () => {
  const DATABASE_URL = `mysql://me:hunter2@127.0.0.1:${await freePort()}/app`;
  const { exitCode, output } = await runCommand(copyOfApp(), [], { DATABASE_URL });
  expect([exitCode, output]).toEqual([
    1,
    expect.stringMatching(/Cannot reach the mysql database "app" at 127.0.0.1.*ECONNREFUSED/),
  ]);
  expect(output).not.toContain("hunter2");
});

test("config/*.mlc lies under the environment, and the environment's own file wins over the others", async () => {
  const root = copyOfApp();
  mkdirSync(join(root, "config/env"), { recursive: true });
  writeFileSync(
    join(root, "config/app.mlc"),
    'app.name = Base\nlog.level = warn\ntrusted_proxies = ["10.0.0.1", 10.0.0.2]\n[db]\npoolSize = 3',
  );
  writeFileSync(join(root, "config/env/development.mlc"), "app { name = Development }");
  writeFileSync(join(root, "config/env/production.mlc"), "not read");
  const { output } = await runCommand(root, ["config:show", "--json"], { LOG_LEVEL: "error" });
  expect(Object.fromEntries(JSON.parse(output).map(Object.values))).toMatchObject({
    APP_NAME: "Development",
    LOG_LEVEL: "error",
    TRUSTED_PROXIES: "10.0.0.1,10.0.0.2",
    DB_POOL_SIZE: "3",
  });
});

test("npm run dev restarts on a change, and waits after a crash", { timeout: 120_000 }, async () => {
  const root = copyOfApp();
  const { output, child, ended } = runNode(root, ["scripts/run.js", "dev"]);
  const see = (pattern) => vi.waitFor(() => expect(output()).toMatch(pattern), 30_000);
  try {
    await see(/Plainwire is running/);
    writeFileSync(join(root, ".env"), "APP_NAME=Second");
    await see(/\.env changed.*Second is running/s);
    editFile(root, "src/app/home/routes.ts", "export", "broken export");
    await see(/Stopped/);
    editFile(root, "src/app/home/routes.ts", "broken ", "");
    await see(/Stopped.*Second is running/s);
  } finally {
    child.kill("SIGTERM");
  }
  expect((await ended).exitCode).toBe(0);
});

test("check and help work where a required secret is absent, given a value for tests", async () => {
  const root = copyOfApp();
  mkdirSync(join(root, "config/env"), { recursive: true });
  writeFileSync(join(root, "config/app.mlc"), 'billing.key! = env("BILLING_KEY")\nmail.hots = a');
  expect((await runCommand(root, ["check"])).output).toContain("config/env/test.mlc");
  writeFileSync(join(root, "config/env/test.mlc"), "billing.key = none");
  expect(await runCommand(root, ["check"])).toEqual({
    exitCode: 0,
    output: expect.stringMatching(/Warning: .*MAIL_HOTS.*"MAIL_HOST"/s),
  });
  expect((await runCommand(root, ["help", "help"])).output).toContain("make:feature");
});
