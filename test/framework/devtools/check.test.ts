import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Guards } from "#framework/auth";
import { Console } from "#framework/console";
import { token } from "#framework/container";
import { column } from "#framework/database";
import { projectCommands } from "#framework/devtools";
import { empty, Router } from "#framework/http";
import { Languages } from "#framework/i18n";
import { defineModel } from "#framework/orm";
import { createApp, models } from "../../../bootstrap.ts";
import { loadConfig } from "../../../config.ts";
import { HomeController } from "../../../src/app/home/home-controller.ts";
import { captureOutput } from "../../support/output.ts";
import { copyOfApp, editFile } from "../../support/process.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { shippedTest } from "../as-shipped.ts";

/** The real app's commands, over a copy of its files, with something added to its wiring. */
function planted({ wire = () => {}, extraModels = [], shown = {} } = {}) {
  const root = copyOfApp();
  const project = {
    models: [...models, ...extraModels],
    loadConfig(variables) {
      const config = loadConfig(variables);
      return { ...config, root, shown: { ...config.shown, ...shown } };
    },
    createApp(config) {
      const container = createApp({ ...config });
      wire(container);
      return container;
    },
  };
  async function run(...argv) {
    const { terminal, text } = captureOutput();
    const config = project.loadConfig({ STORAGE_DIR: scratchFolder() });
    const commands = new Console({ terminal, production: false });
    commands.add(...projectCommands({ ...project, config, terminal, container: project.createApp(config) }));
    return { exitCode: await commands.run(argv), output: text() };
  }
  return { root, run };
}

const route = (add) => (container) => add(container.make(Router), container.make(Guards));
const write = (path, text) => (root) => writeFileSync(join(root, path), text);
const catalogues = () => createApp(loadConfig({ STORAGE_DIR: scratchFolder() })).make(Languages).catalogues;
const spanish = (changes) => (container) =>
  container.singleton(
    Languages,
    () =>
      new Languages({
        catalogues: { ...catalogues(), es: JSON.parse(JSON.stringify({ ...catalogues().es, ...changes })) },
      }),
  );

shippedTest("the app as it is has no problem, and no text untranslated", async () => {
  expect(await planted().run("check")).toEqual({ exitCode: 0, output: "No problems.\n" });
});

test.each([
  [
    "a binding that can't be built",
    { wire: (c) => c.singleton(token("Report"), () => c.make(token("Printer"))) },
    /Report can't be built.*Report -> Printer.*\n +Add container.singleton\(Printer/,
  ],
  [
    "a singleton that holds a per-request binding",
    { wire: (c) => c.singleton(token("Report"), () => c.make(HomeController)) },
    /singleton Report holds HomeController.*\n.*container.bind for Report/,
  ],
  [
    "a tenant's route with no membership guard",
    {
      wire: route((router, guards) =>
        router.get("/tenant/{tenant_id:int}/x", empty, { middleware: [guards.signedIn] }),
      ),
    },
    /GET \/tenant\S+x .*no membership guard.*\n.*guards.member/,
  ],
  [
    "an unprotected change",
    { wire: route((router) => router.post("/hook", empty)) },
    /POST \/hook changes state.*\n.*public: true/,
  ],
  [
    "a job with no handler",
    { edit: write("src/app/job.ts", 'const Remind = defineJob(\n"test.remind", {});\n// defineJob("old"') },
    /"test.remind" in src\/app\/job.ts has no handler.*\n.*handles\(Remind/,
  ],
  [
    "a model with no migration",
    { extraModels: [defineModel({ table: "test_pins", columns: { id: column.id() } })] },
    /disagree.*create table test_pins.*\n.*make:migration/,
  ],
  [
    "a model that isn't listed",
    { edit: write("src/app/pin.ts", 'defineModel({ tenant: true, table: "test_pins" });') },
    /"test_pins" in src\/app\/pin.ts is not listed/,
  ],
  [
    "an undocumented setting",
    { shown: { STRIPE_KEY: "" } },
    /STRIPE_KEY is missing from .env.example.*\n.*# STRIPE_KEY=/,
  ],
  [
    "one that is read only sometimes",
    { edit: (root) => editFile(root, "config.ts", /$/, 'production && env.secret("RARE");') },
    /RARE is missing/,
  ],
  [
    "a text that no catalogue has",
    { edit: write("src/app/view.ts", "request.t('Say \"hi\"')") },
    /default catalogue lacks "Say \\"hi\\"".*\n.*lang:sync/,
  ],
  [
    "a text that only another feature's catalogue has",
    { edit: write("src/app/home/view.ts", 'request.t("Dashboard")') },
    /lacks "Dashboard" in src\/app\/home\/lang/,
  ],
  [
    "a feature that isn't listed",
    { edit: write("src/app/stray.ts", 'export const stray = defineFeature({ name: "stray-one" });') },
    /feature in src\/app\/stray.ts is not listed.*\n.*Add stray to `features`/,
  ],
  ["a text that one catalogue lacks", { wire: spanish({ Account: undefined }) }, /"es" lacks "Account"/],
  ["a misspelt placeholder", { wire: spanish({ "Hello :name,": "Hola, :nombre" }) }, /unknown in "Hello :name,"/],
])("check fails on %s, and names the fix", async (_, fault, message) => {
  const { root, run } = planted(fault);
  fault.edit?.(root);
  await run("docs:sync");
  const { exitCode, output } = await run("check");
  expect(output).toMatch(message);
  expect([
    exitCode,
    JSON.parse((await run("check", "--json")).output).filter(({ rule, warning }) => rule !== "docs" && !warning).length,
  ]).toEqual([1, 1]);
});

test("a stale MYAPP.md fails, and docs:sync changes only what is between the markers", async () => {
  const { root, run } = planted({ wire: route((router) => router.post("/hook", empty, { public: true })) });
  const path = join(root, "MYAPP.md");
  const before = `${readFileSync(path, "utf8")}\n## Mine\n\n$& kept\n`.replaceAll("\n", "\r\n");
  writeFileSync(path, before);
  expect(await run("check")).toEqual({
    exitCode: 1,
    output: expect.stringMatching(/MYAPP.md is stale.*\n.*docs:sync\n1 problem/),
  });
  await run("docs:sync");
  expect(readFileSync(path, "utf8").replace("POST /hook\r\n", "")).toBe(before);
  expect((await run("check")).exitCode).toBe(0);

  writeFileSync(path, "# Mine");
  expect(await run("docs:sync")).toEqual({ exitCode: 1, output: expect.stringContaining("<!-- inventory:start -->") });
});

test("a text marked as untranslated is only a warning", async () => {
  expect(await planted({ wire: spanish({ Account: null }) }).run("check")).toEqual({
    exitCode: 0,
    output: expect.stringMatching(/^Warning: .*translated.*"Account"/),
  });
});

test("lang:sync adds a text where it is used, borrows its translation, and removes unused ones only when told to", async () => {
  const { root, run } = planted();
  const read = (folder, locale) => JSON.parse(readFileSync(join(root, `src/app/${folder}/${locale}.json`), "utf8"));
  editFile(root, "src/app/layout/layouts.ts", "Skip to content", "Skip ahead");
  editFile(root, "src/app/home/views.ts", '"Works anywhere"', '"Manage API keys"');
  editFile(root, "src/app/home/views.ts", '"Made for teams"', '"Made for all"');
  editFile(root, "src/app/home/views.ts", '"Private by design"', '"Sign out"');
  const before = { shared: read("lang", "es"), home: read("home/lang", "es") };
  await run("lang:sync");
  expect([read("lang", "en")["Skip ahead"], read("home/lang", "en")["Made for all"]]).toEqual([
    "Skip ahead",
    "Made for all",
  ]);
  expect(read("lang", "es")).toEqual({ ...before.shared, "Skip ahead": null });
  const borrowed = read("workspace/lang", "es")["Manage API keys"];
  expect(read("home/lang", "es")).toEqual({ ...before.home, "Made for all": null, "Manage API keys": borrowed });

  await run("lang:sync", "--prune");
  const gone = (old, folder, locale) => Object.keys(old).filter((key) => !(key in read(folder, locale)));
  for (const locale of ["en", "es"]) {
    expect(gone(before.home, "home/lang", locale)).toEqual(["Made for teams", "Private by design", "Works anywhere"]);
    expect(gone(before.shared, "lang", locale)).toContain("Skip to content");
    expect(read("lang", locale)).toHaveProperty("Hello :name,");
  }
});

test("check warns when two catalogues translate one key differently", async () => {
  const { root, run } = planted();
  editFile(root, "src/app/home/lang/es.json", "{", '{ "Sign out": "Adiós",');
  expect(await run("check")).toEqual({
    exitCode: 0,
    output: expect.stringContaining('in place of "Sign out" in src/app/home/lang/es.json'),
  });
});

shippedTest("the framework's settings, with a prefix or not, needn't be in an app's .env.example", async () => {
  const { root, run } = planted({ shown: { STATS_DB_TLS: "", NEXT_YEARS: "", SHOP_PORT: "" } });
  writeFileSync(join(root, ".env.example"), "");
  editFile(root, "src/framework/mail/settings.ts", /$/, 'const next = (env) => env.string("NEXT_YEARS");');
  const missed = (await run("check")).output.match(/\w+(?= is missing from)/g);
  const own = readFileSync(join(root, "config.ts"), "utf8");
  expect(missed).toContain("SESSION_DRIVER");
  expect(missed.filter((name) => !own.includes(`"${name}"`) && !/^(BILLING|STRIPE)_/.test(name))).toEqual([
    "SHOP_PORT",
  ]);
});

shippedTest("a language of the app's own needs the app's texts, and not the framework's", async () => {
  const french = (fr) => (container) =>
    container.singleton(Languages, () => new Languages({ catalogues: { ...catalogues(), fr } }));
  const { Account, ...rest } = catalogues().en;
  expect(await planted({ wire: french({ Account, ...rest }) }).run("check")).toEqual({
    exitCode: 0,
    output: "No problems.\n",
  });
  expect((await planted({ wire: french(rest) }).run("check")).output).toContain('"fr" lacks "Account".');
});

test("check warns of a permission that a model or the code goes by, and that no feature has", async () => {
  const display = { name: "clients", one: "client", many: "Clients" };
  const Client = defineModel({ table: "clients", tenant: true, columns: { id: column.id() }, display });
  const { root, run } = planted({ extraModels: [Client] });
  write("src/app/home/asks.ts", 'export const asks = (actor) => actor.permissions.has("activity.raed");')(root);
  const findings = JSON.parse((await run("check", "--json")).output).filter(({ rule }) => rule === "access");
  expect(findings).toMatchObject([
    { warning: true, problem: expect.stringContaining('goes by the permission "clients.read"') },
    { warning: true, fix: expect.stringContaining('Did you mean "activity.read"') },
  ]);
});
