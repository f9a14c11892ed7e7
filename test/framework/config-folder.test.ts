import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { readTokenLifetimes } from "#framework/auth";
import { Env, readMlc, warningsOn } from "#framework/config";
import { readDatabaseSettings } from "#framework/database";
import { readLogSettings } from "#framework/log";
import { copyOfApp, runCommand } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";

/** `a.b = 1` as blocks, one key to a line. */
const blocks = (path, ...lines) =>
  path.split(".").reduceRight((inner, name) => `${name} {\n${inner}\n}`, lines.join("\n"));

const AUTH = blocks("auth.guards.jwt", "access_ttl = 60", "refresh_ttl = 604800");
const POOL = blocks("database.pool", "max = 4", "idle = 300");
const LOGGING = blocks("logging", "default = stack", "path = var/app.log");

function lay(root, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  return root;
}

/** As a `config.ts` reads them. The first release's read no `tokens`. */
function load(files, variables = {}, { tokens = true } = {}) {
  const root = lay(scratchFolder(), files);
  const env = new Env({ ...readMlc(join(root, "config"), { appEnv: "test", variables }).toVariables(), ...variables });
  readLogSettings(env, { production: false, storageDir: root });
  const settings = { ...readDatabaseSettings(env, { root, storageDir: root }), ...(tokens && readTokenLifetimes(env)) };
  return env.finish({ ...settings, warnings: warningsOn(env.shown()) });
}

describe("auth.mlc and database.mlc", () => {
  const files = { "config/auth.mlc": AUTH, "config/database.mlc": POOL };

  test("set the tokens' lifetimes and the pool, below the environment and later files", () => {
    const expected = { accessSeconds: 60, refreshSeconds: 604800, poolSize: 4, idleTimeoutMs: 300_000, warnings: [] };
    expect(load(files)).toMatchObject(expected);
    expect(load(files, { DATABASE_URL: "mysql://h/x" })).toMatchObject(expected);
    const later = { ...files, "config/env/test.mlc": "db.pool_size = 7\ndb.pool.idle = 0.5" };
    expect(load(later, { JWT_REFRESH_TTL: "9" })).toMatchObject({
      ...expected,
      refreshSeconds: 9,
      poolSize: 7,
      idleTimeoutMs: 500,
    });
  });

  test("may leave out the section that they are named after, and other files may not", () => {
    const pool = blocks("pool", "max = 4", 'idle = env("IDLE", 30)');
    const short = { "config/database.mlc": pool, "config/auth.mlc": "guards.jwt.access_ttl = 5" };
    expect(load(short, { IDLE: "7" })).toMatchObject({
      poolSize: 4,
      idleTimeoutMs: 7000,
      accessSeconds: 5,
      warnings: [],
    });
    expect(load({ "config/app.mlc": pool })).toMatchObject({
      poolSize: 10,
      warnings: [
        expect.stringMatching(/^pool.max at config\/app.mlc:2:\d+ is not read. Did you mean "DB_POOL_SIZE"\?$/),
        expect.stringMatching(/^pool.idle at .* Did you mean "DB_IDLE_TIMEOUT_MS"\?$/),
      ],
    });
  });

  test.each(["idle = 5m", "idle = 0", "idle = -1", "idle = 3000000", "max = 0", "max = many"])(
    "%s is refused, with its line",
    (line) => {
      expect(() => load({ "config/database.mlc": blocks("database.pool", line) })).toThrow(
        line.startsWith("idle")
          ? /^config\/database.mlc:3:\d+: "database.pool.idle" must be a number of seconds/
          : /DB_POOL_SIZE must be a whole number .* database.pool.max at config\/database.mlc:3:/,
      );
    },
  );

  test("an app whose config.ts reads no lifetimes is told so", () => {
    expect(load(files, {}, { tokens: false }).warnings).toEqual(
      ["access", "refresh"].map((kind) =>
        expect.stringMatching(`^auth.guards.jwt.${kind}_ttl at .* config.ts doesn't ask for it.$`),
      ),
    );
  });
});

test.each([
  ["database.pool.idel", 'Did you mean "DB_IDLE_TIMEOUT_MS"?'],
  ["database.pool.idle_timeout", 'Did you mean "DB_IDLE_TIMEOUT_MS"?'],
  ["database.pool.max_lifetime", 'Did you mean "DB_MAX_LIFETIME_MS"?'],
  ["database.connections.mysql.pool.max", 'Did you mean "DB_POOL_SIZE"?'],
  ["database.pool", "Use DB_POOL_SIZE."],
  ["database.ssl", "Use DB_TLS."],
  ["database.ulr", 'Did you mean "DATABASE_URL"?'],
  ["database.charset", ".env.example lists the settings."],
  ["auth.guards.jwt.refesh_ttl", 'Did you mean "JWT_REFRESH_TTL"?'],
  ["auth.guards.jwt.algorithm", ".env.example lists the settings."],
  ["logging.level", 'Did you mean "LOG_LEVEL"?'],
])("%s draws: %s", (key, advice) => {
  const { warnings } = load({ "config/app.mlc": `${key} = 1\nauth.guards.jwt.access_ttl = 5` });
  expect(warnings.map((line) => line.replace(/:\d+ /, " "))).toEqual([
    `${key} at config/app.mlc:1 is not read. ${advice}`,
  ]);
});

test("a variable is offered the nearest setting too", () => {
  expect(load({}, { DATABASE_POOL_IDLE: "5" }).warnings).toEqual([
    'DATABASE_POOL_IDLE is not read. Did you mean "DB_IDLE_TIMEOUT_MS"?',
  ]);
});

describe("a file that nothing reads", () => {
  const named = (files, variables) => load(files, variables).warnings.map((line) => line.split(" is not read.")[0]);

  test("draws a warning, whatever its name or place", () => {
    const strays = ["config/auth.mlc.txt", "config/database.yml", "config/env/staging.mlc", "config/more/db.mlc"];
    const files = Object.fromEntries(["config/logging.mlc", ...strays].map((name) => [name, LOGGING]));
    expect(named({ ...files, "src/framework/a.ts": 'mlc.get("logging")', "bootstrap.ts": 'mlc.get(\n"log")' })).toEqual(
      ["config/logging.mlc", ...strays],
    );
  });

  test("is not one that is empty, overridden, for another environment, or no settings at all", () => {
    const files = {
      "config/empty.mlc": "# later",
      "config/a.mlc": "log.level = warn",
      "config/b.mlc": 'db.schema = env("UNSET")',
      "config/database.mlc": "database.host = db",
      "config/env/prod.mlc": LOGGING,
      "config/ca.pem": "",
      "config/README.md": "",
      "config/.hidden.json": "",
      "config/google.json": "",
    };
    expect(
      named(files, { LOG_LEVEL: "error", DATABASE_URL: "mysql://h/x", CREDENTIALS: "config/google.json" }),
    ).toEqual([]);
  });

  test.each([
    'config.mlc.string("logging.path")',
    "const { path } = settings.require(\n'logging')",
    ["config.mlc.get(`logging.$", "{name}`)"].join(""),
    "config.mlc.get(name)",
    "config.mlc.get()",
  ])("is not one that the app's code asks for with %s", (code) => {
    const files = { "config/logging.mlc": LOGGING, "config/rates.json": "{}" };
    expect(named({ ...files, "src/app/a/b.ts": `${code}; read("config/rates.json")` })).toEqual([]);
  });
});

test("the app takes its settings from them, and warns of the file that it doesn't read", async () => {
  const root = lay(copyOfApp(), {
    "config/auth.mlc": AUTH,
    "config/database.mlc": POOL,
    "config/logging.mlc": LOGGING,
  });
  const { output } = await runCommand(root, ["config:show"]);
  for (const line of [
    /JWT_ACCESS_TTL\W+60\b/,
    /JWT_REFRESH_TTL\W+604800\b/,
    /DB_POOL_SIZE\W+4\b/,
    /DB_IDLE_TIMEOUT_MS\W+300000\b/,
  ])
    expect(output).toMatch(line);
  expect(output.match(/^Warning.*/gm)).toEqual([expect.stringContaining("config/logging.mlc is not read.")]);
});
