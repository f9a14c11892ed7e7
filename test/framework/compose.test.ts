import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Env, readMlc } from "#framework/config";
import { loadConfig } from "../../config.ts";
import { ROOT, runNode } from "../support/process.ts";
import { installed } from "../support/programs.js";
import { scratchFolder } from "../support/scratch.ts";
import { shippedTest } from "./as-shipped.ts";

const REQUIRED = [`APP_KEY=${"k".repeat(32)}`, "APP_URL=https://a.test # ours", "MAIL_HOST=a.test", "MAIL_USERNAME=me"];

/** The services as Compose would start them with this `.env`. It needs no Docker engine to say. */
function servicesWith(lines) {
  const cwd = scratchFolder();
  copyFileSync(join(ROOT, "compose.yaml"), join(cwd, "compose.yaml"));
  writeFileSync(join(cwd, ".env"), `\ufeff# Saved on Windows\r\n${lines.join("\r\n")}\r\n`);
  const options = { cwd, env: { HOME: cwd }, stdio: "pipe", encoding: "utf8" };
  const json = execFileSync(installed.compose, ["--project-name", "app", "config", "--format", "json"], options);
  // What it prints is a Compose file again, in which a $ is written twice.
  return JSON.parse(json.split("$$").join("$")).services;
}

shippedTest.skipIf(!installed.compose).each([
  ["pa$word$$1$HOME", "pa$word$$1$HOME"],
  ["$ecret  # a comment", "$ecret"],
  ["'pa$s # word ' # a comment", "pa$s # word "],
  ['"it\'s $5 or $more"', "it's $5 or $more"],
  ["red#42", "red#42"],
])("through compose.yaml, the app and its database get %s as it was meant", async (typed, meant) => {
  const services = servicesWith([...REQUIRED, `DB_PASSWORD=${typed}`, `MAIL_PASSWORD=${typed}`]);
  for (const name of ["web", "worker", "scheduler", "migrate"]) {
    const { database, mail, http } = loadConfig(services[name].environment);
    expect([database.password, mail.smtp.password, http.url]).toEqual([meant, meant, "https://a.test"]);
  }

  const { command, environment, depends_on = {} } = services["database-password"];
  expect([command.at(-1), depends_on]).toEqual([services.database.environment.MARIADB_PASSWORD_FILE, {}]);
  const file = join(scratchFolder(), "password");
  expect(await runNode(ROOT, [...command.slice(1, -1), file], environment).ended).toEqual({ exitCode: 0, output: "" });
  expect(readFileSync(file, "utf8")).toBe(meant);
});

shippedTest.skipIf(!installed.compose)("a missing password, or a value that Docker cuts short, stops the start", () => {
  expect(() => servicesWith(REQUIRED)).toThrow("Set DB_PASSWORD in .env");
  const { web } = servicesWith([...REQUIRED, "DB_PASSWORD=a", 'MAIL_PASSWORD="one', 'two"']);
  expect(() => loadConfig(web.environment)).toThrow("MAIL_PASSWORD runs over several lines");
});

test("raw lines are parsed once, also for a .mlc file, and other values never", () => {
  const folder = join(scratchFolder(), "config");
  mkdirSync(folder);
  writeFileSync(join(folder, "app.mlc"), 'asked = env("GIVEN")\nwritten = "\'a\' # b"');
  const read = (variables) => {
    const env = new Env({ ...readMlc(folder, { appEnv: "test", variables }).toVariables(), ...variables });
    return ["GIVEN", "ASKED", "WRITTEN"].map((name) => env.secret(name));
  };
  const GIVEN = `"'$x'" # c`;
  expect(read({ GIVEN, ENV_FILE_FORMAT: "raw" })).toEqual(["'$x'", "'$x'", "'a' # b"]);
  expect(read({ GIVEN })).toEqual([GIVEN, GIVEN, "'a' # b"]);
});
