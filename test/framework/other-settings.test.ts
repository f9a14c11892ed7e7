import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { Env, readMlc, warningsOn } from "#framework/config";
import { readDatabaseSettings } from "#framework/database";
import { json } from "#framework/http";
import { loadConfig } from "../../config.ts";
import { serve } from "../support/http.ts";
import { copyOfApp, runCommand } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";

const SECTION =
  '[database]\ndriver = mysql\nhost = db.example.test\nport = 3307\nname = shop\nuser = ada\npass = "s3cret"\n';

function lay(root, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  return root;
}

/** As any `config.ts` reads it. */
function databaseIn(root, variables = {}, appEnv = "development") {
  const env = new Env({ ...readMlc(join(root, "config"), { appEnv, variables }).toVariables(), ...variables });
  const storageDir = join(root, env.string("STORAGE_DIR", "storage"));
  const settings = env.finish(readDatabaseSettings(env, { root, storageDir }));
  return { ...settings, warnings: warningsOn(env.shown()) };
}

test("[database] configures the database, below DB_*, DATABASE_URL and another engine's choice", () => {
  const root = lay(scratchFolder(), { "config/database.mlc": SECTION });
  expect(databaseIn(root)).toMatchObject({
    driver: "mysql",
    host: "db.example.test",
    port: 3307,
    database: "shop",
    user: "ada",
    password: "s3cret",
    warnings: [],
  });
  expect(databaseIn(root, { DB_HOST: "near", DB_DRIVER: "MariaDB" })).toMatchObject({ host: "near", database: "shop" });
  expect(databaseIn(root, { DATABASE_URL: "postgres://h/x" })).toMatchObject({
    driver: "postgres",
    user: undefined,
    warnings: [],
  });
  expect(databaseIn(root, { DB_DRIVER: "sqlite" }).database).toBe(join(root, "storage/database.sqlite"));
});

test("each key of [database] passes check without a word", async () => {
  const root = lay(copyOfApp(), { "config/database.mlc": SECTION });
  expect(await runCommand(root, ["check"])).toEqual({ exitCode: 0, output: expect.not.stringContaining("Warning") });
});

test("dev.mlc and prod.mlc are read, below the long names", () => {
  const root = lay(scratchFolder(), {
    "config/env/dev.mlc": "db.pool_size = 2\ndb.idle_timeout_ms = 2",
    "config/env/development.mlc": "db.pool_size = 3",
    "config/env/Prod.mlc": "db.pool_size = 4",
  });
  expect(databaseIn(root)).toMatchObject({ poolSize: 3, idleTimeoutMs: 2 });
  expect([databaseIn(root, {}, "production").poolSize, databaseIn(root, {}, "test").poolSize]).toEqual([4, 10]);
});

test.each([
  ["config/database.mlc", SECTION],
  ["config/env/dev.mlc", "db.name = other.sqlite"],
  ["config/env/dev.mlc", "storage_dir = elsewhere"],
])("%s doesn't move an app off its SQLite file: %s", (file, text) => {
  const root = lay(scratchFolder(), { [file]: text, "storage/database.sqlite": "data" });
  expect(() => databaseIn(root)).toThrow(
    new RegExp(`${file} would move the app to .*, off its data in ${root}/storage/database.sqlite`),
  );
  expect(databaseIn(root, { DATABASE_URL: "mysql://h/x" }).database).toBe("x");
  rmSync(join(root, "storage"), { recursive: true });
  expect(databaseIn(root).database).not.toContain("storage/database.sqlite");
});

test("a variable that looks like one of ours names the right one, and others draw no word", () => {
  const said = (variables) => warningsOn(loadConfig({ STORAGE_DIR: scratchFolder(), ...variables }).shown).join("\n");
  const meant = {
    REDIS_HOST: "REDIS_URL",
    QUEUE_CONNECTION: "QUEUE_DRIVER",
    DB_DATABASE: "DB_NAME",
    MAIL_MAILER: "MAIL_HOST",
    JWT_SECRET: "APP_KEY",
    DATABSE_URL: "DATABASE_URL",
    PROT: "PORT",
    CACHE_THING: "CACHE_DRIVER",
  };
  for (const [name, right] of Object.entries(meant))
    expect(said({ [name]: "s3cret" })).toMatch(new RegExp(`^${name} is not read\\.(?!.*s3cret).*${right}`));
  const usual =
    "PATH HOME HOSTNAME MAIL LOGNAME NODE_ENV NODE_OPTIONS npm_config_cache PWD TERM USER LANG SESSION_MANAGER REDIS_SERVICE_HOST";
  expect(
    said({
      ...Object.fromEntries(usual.split(" ").map((name) => [name, "x"])),
      REDIS_PORT: "tcp://10.0.0.1:6379",
      REDIS_HOST: "",
    }),
  ).toBe("");
});

test("the warning comes at the start and from config:show, once, with a key's file and line", async () => {
  const root = lay(copyOfApp(), {
    "config/app.mlc": 'billing.days = 3\n[queue]\nconnection = redis\n[mail]\nhost = env("SMTP_HOST")',
  });
  for (const command of ["config:show", "route:list"]) {
    const { output } = await runCommand(root, [command], { REDIS_HOST: "cache", SMTP_HOST: "localhost" });
    expect(output.match(/^Warning.*/gm).sort()).toEqual([
      "Warning: REDIS_HOST is not read. Use REDIS_URL.",
      expect.stringMatching(/^Warning: queue.connection at config\/app.mlc:3:\d+ is not read. Use QUEUE_DRIVER.$/),
    ]);
  }
});

test.each([
  [{ TRUSTED_PROXIES: "127.0.0.1" }, "edge-7", "edge-7"],
  [{ TRUSTED_PROXIES: "127.0.0.1" }, "a b <c>", "req_"],
  [{ TRUSTED_PROXIES: "10.0.0.1" }, "edge-7", "req_"],
])("with %j, the X-Request-ID %s becomes %s", async (env, id, start) => {
  const { api } = await serve((router) => router.get("/", (request) => json(request.id)), { env });
  const answer = await api("GET", "/", { headers: { "x-request-id": id } });
  expect([answer.json().data.slice(0, start.length), answer.headers.get("x-request-id")]).toEqual([
    start,
    answer.json().data,
  ]);
});
