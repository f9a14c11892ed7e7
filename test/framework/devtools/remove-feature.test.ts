import { existsSync, globSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { freshDatabase } from "#framework/testing";
import { startApp } from "../../support/app.ts";
import { copyOfApp, editFile, runCommand } from "../../support/process.ts";
import { installed } from "../../support/programs.js";
import { startServer } from "../../support/servers.js";
import { shippedTest } from "../as-shipped.ts";
import { contents, expectToVerify, read, SLOW, succeed } from "./commands.ts";

shippedTest("without notes the app verifies, and a database that had them loses just their tables", SLOW, async () => {
  const root = copyOfApp();
  await using cleanUp = new AsyncDisposableStack();
  const servers = await Array.fromAsync(
    ["mariadb", "postgres"].filter((name) => installed[name]),
    startServer,
  );
  const databases = [];
  for (const server of [undefined, ...servers.map((each) => cleanUp.use(each))])
    databases.push({ DATABASE_URL: cleanUp.use(await freshDatabase(server?.url)).url });
  for (const env of databases) for (const command of ["migrate", "db:seed"]) await succeed(root, command, env);
  const before = contents(root);

  expect(await succeed(root, "remove:feature notes --dry-run")).toMatch(
    /dropTable\("notes"\).*delete from plainwire_history where target in \('notes', .*- bindNotes.*Would move src\/app\/notes /s,
  );
  expect(contents(root)).toEqual(before);
  expect(await succeed(root, "remove:feature Notes")).toContain("DROPS these tables and their rows: notes, tags");

  const after = contents(root);
  expect(Object.keys(after).filter((path) => /app.notes/.test(path))).toEqual([]);
  expect([after["bootstrap.ts"].match(/note/i), after["MYAPP.md"].includes("### notes")]).toEqual([null, false]);
  const migrations = Object.keys(before).filter((path) => /notes.migrations/.test(path));
  expect(migrations.map((path) => after[path.replace(/notes./, "")])).toEqual(migrations.map((path) => before[path]));
  expect([migrations.length, globSync("storage/removed-notes-*/*/app/notes", { cwd: root }).length]).toEqual([6, 2]);
  await expectToVerify(root);
  for (const env of databases) {
    expect(await succeed(root, "migrate", env)).toMatch(/^Migrated \d{14}_remove_notes\n$/);
    expect(await succeed(root, "db:diff", env)).toBe("The database matches the models.\n");
    expect(await succeed(root, "db:seed", env)).toContain("already exists");
  }
});

shippedTest(
  "billing, webhooks and the console go with their settings, and leave everyday names free before that",
  SLOW,
  async () => {
    const root = copyOfApp();
    for (const name of ["plan", "subscription", "payment"]) await succeed(root, `make:feature ${name} --dry-run`);
    for (const name of ["billing", "operator", "webhooks"]) await succeed(root, `remove:feature ${name}`);
    const left = ["bootstrap.ts", "config.ts", ".env.example"].map((path) => read(root, path)).join();
    expect(left.match(/billing|stripe|operator|webhook/i)).toBe(null);
    await expectToVerify(root, { without: ["accounts.test.ts", "notes"] });
  },
);

test("a feature can be made, removed, and made and removed again", SLOW, async () => {
  const root = copyOfApp();
  const bootstrap = read(root, "bootstrap.ts");
  for (const _ of [1, 2]) {
    await succeed(root, "make:feature test_gadget");
    await succeed(root, "remove:feature test_gadgets");
  }
  expect([read(root, "bootstrap.ts"), existsSync(join(root, "test/app/test-gadgets"))]).toEqual([bootstrap, false]);
  expect((await succeed(root, "migrate")).match(/\w+_test_gadgets/g).map((name) => name.split("_")[1])).toEqual([
    "create",
    "remove",
    "create",
    "remove",
  ]);
  expect(await succeed(root, "check")).toContain("No problems.");
});

shippedTest("it refuses while other code uses the feature, names each file, and changes nothing", async () => {
  const root = copyOfApp();
  const files = {
    "src/app/home/a.ts": 'import type { NoteRow } from "../notes/note.ts";',
    "src/app/home/b.ts": 'tenantUrl(request, "notes.index");\n// guards.can("notes.read")',
    "src/app/home/c.ts": "guards.can('notes.*');",
    "src/app/home/d.ts": "sql`select count(*)\nfrom note_tags`;",
    "src/app/home/e.ts": 'export const text = ["Import from notes", "notes"];',
    "test/app/f.test.ts": 'await import("../../src/app/notes/csv.ts");',
  };
  for (const [path, text] of Object.entries(files)) writeFileSync(join(root, path), text);
  editFile(
    root,
    "bootstrap.ts",
    "function bindHome(container: Container, config: Config): void {",
    "$&\n  void NoteService;",
  );
  editFile(
    root,
    "bootstrap.ts",
    /( {2}container.bind\(HomeController[\s\S]*?\n {2}\}\);\n)([\s\S]*?function bindNotes.*\n)/,
    "$2$1",
  );
  const before = contents(root);
  const { exitCode, output } = await runCommand(root, ["remove:feature", "notes"]);
  expect([exitCode, ...output.match(/(?<=^ {2}).*/gm)]).toEqual([
    1,
    "src/app/home/a.ts imports src/app/notes/note.ts",
    'src/app/home/b.ts names the route "notes.index"',
    'src/app/home/c.ts names the permission "notes.*"',
    'src/app/home/d.ts names the table "note_tags"',
    "test/app/f.test.ts imports src/app/notes/csv.ts",
    "bootstrap.ts uses NoteService outside bindNotes",
    "bootstrap.ts binds another folder's HomeController in bindNotes",
  ]);
  expect(contents(root)).toEqual(before);
});

shippedTest("it refuses a migration that could not move unchanged", async () => {
  const root = copyOfApp();
  editFile(root, "src/app/notes/migrations/20261220060100-create-tags.ts", /^/, 'import "../note.ts";\n');
  expect(await runCommand(root, ["remove:feature", "notes"])).toEqual({
    exitCode: 1,
    output: expect.stringContaining("create-tags.ts imports src/app/notes/note.ts, so nothing was changed"),
  });
});

test.each([
  ["hom", 'Did you mean "home"?'],
  ["../framework", "There is no feature"],
  ["home", 'src/app/layout/layouts.ts names the route "home"'],
  ["accounts", "bootstrap.ts uses accountMails outside bindAccounts"],
])("remove:feature %s is refused", async (name, message) => {
  expect(await (await startApp()).run("remove:feature", name, "--dry-run")).toEqual({
    exitCode: 1,
    output: expect.stringContaining(message),
  });
});
