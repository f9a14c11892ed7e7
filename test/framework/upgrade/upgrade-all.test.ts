// An app from `plainwire new`, and a made-up next version. lived-in.test.ts upgrades real apps of a release.
import { appendFileSync, cpSync, existsSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { appFolder } from "../../support/app-folder.ts";
import { copyOfApp, editFile, ROOT } from "../../support/process.ts";
import { shippedTest as test } from "../as-shipped.ts";
import { git, read } from "../devtools/commands.ts";
import { commit, filesOfRelease, plainwire, snapshotOf, write } from "./plainwire.ts";

const [LAYOUT, MIGRATION] = [
  "src/app/layout/mail-layout.ts",
  "src/app/migrations/20261220050000-create-translations.ts",
];

async function start() {
  const [app, next] = [appFolder(), copyOfApp()];
  rmSync(join(next, "node_modules"));
  cpSync(join(ROOT, "scripts/package"), join(next, "scripts/package"), { recursive: true });
  expect((await plainwire(app, "new .")).exitCode).toBe(0);
  appendFileSync(join(next, "src/framework/clock/index.ts"), "// newer\n");
  const upgrade = (flags = "") => plainwire(app, `upgrade --all${flags}`, next);
  return { app, next, upgrade, has: (path) => existsSync(join(app, path)) };
}

/** Adds the feature `search`, with a binding and a setting, as the template would ship it or an app would write it. */
function addSearch(root, by) {
  write(root, "src/app/search/feature.ts", `export const search = "${by}";\n`);
  write(root, `src/app/search/${by}.ts`, `export class ${by} {}\n`);
  editFile(root, "bootstrap.ts", "  privacy,\n", "$&  search,\n");
  editFile(root, "bootstrap.ts", "  bindWebhooks(container);", "  bindSearch(container);\n$&");
  const binder = `function bindSearch(container: Container): void {\n  container.instance(${by}, 1);\n}\n\n`;
  editFile(root, "bootstrap.ts", "function bindWebhooks", `${binder}$&`);
  const imports = `import { search } from "./src/app/search/feature.ts";\nimport { ${by} } from "./src/app/search/${by}.ts";\n`;
  editFile(root, "bootstrap.ts", /^(?=.*app\/webhooks\/)/m, imports);
  if (by === "Mine") return;
  editFile(root, "config.ts", "    redis,\n", '$&    search: env.string("SEARCH_URL"),\n');
  appendFileSync(join(root, ".env.example"), "\n# --- Search ---\n# SEARCH_URL=\n");
}

test("it replaces, merges, adds and removes, leaves what is the app's, and has nothing to do a second time", async () => {
  const { app, next, upgrade, has } = await start();
  editFile(next, LAYOUT, "padding:24px", "padding:32px");
  appendFileSync(join(next, "src/app/layout/done.ts"), "// newer\n");
  for (const path of ["compose.yaml", "MYAPP.md", "README.md"]) appendFileSync(join(next, path), "# newer\n");
  write(next, "src/app/layout/added.ts", "export {};\n");
  for (const path of ["test/app/forms.test.ts", "test/app/app.test.ts"]) rmSync(join(next, path));
  editFile(app, LAYOUT, "a { color: #3450d4; }", "a { color: green; }");
  appendFileSync(join(app, "test/app/app.test.ts"), "// mine\n");
  rmSync(join(app, "compose.yaml"));
  commit(app);
  const before = snapshotOf(app);

  const dry = await upgrade(" --dry-run");
  expect(dry).toEqual({ exitCode: 0, output: expect.stringMatching(/^-.*padding:24px.*\n\+.*padding:32px/m) });
  expect(snapshotOf(app)).toEqual(before);

  const { exitCode, output } = await upgrade();
  expect([exitCode, ...output.split("\n").slice(1, 7)]).toEqual([
    0,
    "Added src/app/layout/added.ts",
    "Replaced src/app/layout/done.ts",
    `Merged ${LAYOUT}`,
    "Removed test/app/forms.test.ts",
    "compose.yaml has changed in the template, and stays deleted.",
    "test/app/app.test.ts has left the template. It stays, since you edited it.",
  ]);
  expect(read(app, LAYOUT)).toMatch(/color: green.*padding:32px/s);
  expect(git(app, "status", "--porcelain").match(/\S+$/gm).sort()).toEqual([
    ".plainwire-base",
    ".plainwire.json",
    "src/app/layout/added.ts",
    "src/app/layout/done.ts",
    LAYOUT,
    "src/framework/clock/index.ts",
    "test/app/forms.test.ts",
  ]);
  expect([has("compose.yaml"), output.includes("storage/")]).toEqual([false, false]);

  const after = snapshotOf(app);
  expect(await upgrade()).toEqual({ exitCode: 0, output: expect.stringContaining("already") });
  expect(snapshotOf(app)).toEqual(after);
});

test("a conflict is listed and changes nothing, and --conflicts marks it", async () => {
  const { app, next, upgrade } = await start();
  editFile(next, LAYOUT, "a { color: #3450d4; }", "a { color: navy; }");
  appendFileSync(join(next, "src/app/layout/done.ts"), "// newer\n");
  editFile(app, LAYOUT, "a { color: #3450d4; }", "a { color: green; }");
  const before = snapshotOf(app);
  const listed =
    /mail-layout.ts:12 You and the template changed the same lines.\n +yours: +a \{ color: green; \}\n +Plainwire: +a \{ color: navy/;
  for (const flags of ["", " --dry-run", " --dry-run --conflicts"]) {
    expect(await upgrade(flags)).toEqual({ exitCode: 1, output: expect.stringMatching(listed) });
    expect(snapshotOf(app)).toEqual(before);
  }

  expect(await upgrade(" --conflicts")).toEqual({ exitCode: 1, output: expect.stringMatching(listed) });
  expect(read(app, LAYOUT)).toMatch(/\n<{7} yours\n.*green.*\n={7}\n.*navy.*\n>{7} Plainwire\n +a.button/);
  expect(read(app, "src/app/layout/done.ts")).toContain("// newer");
  expect(await upgrade()).toEqual({ exitCode: 1, output: expect.stringContaining(`${LAYOUT} still has the markers`) });
  editFile(app, LAYOUT, /<{7}.*\n(.*\n)={7}\n.*\n>{7}.*\n/, "$1");
  expect([(await upgrade()).exitCode, read(app, LAYOUT)]).toEqual([0, before[LAYOUT]]);
});

test("what would stop working is a conflict too: an edited file that is dropped, and an import of what has gone", async () => {
  const { app, next, upgrade } = await start();
  for (const name of ["done", "sidebar"]) rmSync(join(next, `src/app/layout/${name}.ts`));
  editFile(next, "src/app/layout/navigation.ts", "export const tenantUrl", "export const renamed");
  appendFileSync(join(app, "src/app/layout/sidebar.ts"), "// mine\n");
  write(
    app,
    "src/app/own/a.ts",
    'import { done } from "../layout/done.ts";\nimport { tenantUrl } from "../layout/navigation.ts";\n',
  );
  for (const root of [app, next]) write(root, "src/app/layout/icons.ts", `// ${root}\n`);
  const { exitCode, output } = await upgrade();
  expect([exitCode, ...output.match(/(?<=^ {2})\S+(sidebar|icons|own\/a).ts:.*/gm)]).toEqual([
    1,
    "src/app/layout/icons.ts:1 The template now has a file of this name too.",
    expect.stringContaining("src/app/layout/sidebar.ts:1 You edited this file, and the template no longer uses it"),
    "src/app/own/a.ts:1 It imports src/app/layout/done.ts, which the app would no longer have.",
    "src/app/own/a.ts:2 It imports tenantUrl, which src/app/layout/navigation.ts would no longer export.",
  ]);
});

test("a name that the template no longer declares, and that the app's edit of that file uses, is a conflict", async () => {
  const { app, next, upgrade } = await start();
  editFile(next, "bootstrap.ts", /apiInfo/g, "describeApi");
  editFile(app, "bootstrap.ts", "  return container;", "  console.log(apiInfo(config));\n$&");
  expect(await upgrade()).toEqual({
    exitCode: 1,
    output: expect.stringMatching(/1 conflict:\n {2}bootstrap.ts:\d+ Your code uses apiInfo, which/),
  });
});

test("a package that the template dropped goes, unless the app's own code imports it", async () => {
  const { app, next, upgrade } = await start();
  for (const name of ["croner", "cookie"]) editFile(next, "package.json", new RegExp(`^ +"${name}": .*\\n`, "m"), "");
  write(app, "src/app/own/a.ts", 'import { Cron } from "croner";\n');
  expect(await upgrade()).toEqual({ exitCode: 0, output: expect.stringContaining("  npm install\n") });
  expect(read(app, "package.json").match(/croner|cookie/g)).toEqual(["croner"]);
});

test("a dropped test helper stays while the app's tests import it, and so does one that it imports", async () => {
  const { app, next, upgrade, has } = await start();
  const helpers = ["stripe", "team", "smtp"].map((name) => `test/support/${name}.ts`);
  for (const root of [app, next]) rmSync(join(root, "test/app"), { recursive: true });
  for (const path of helpers) rmSync(join(next, path));
  write(app, "test/app/own.test.ts", 'import { startWithStripe } from "../support/stripe.ts";\n');
  expect([(await upgrade()).exitCode, ...helpers.map(has)]).toEqual([0, true, true, false]);
});

test("an existing migration is never changed or removed, and a new one is added", async () => {
  const { app, next, upgrade, has } = await start();
  const [tags, added] = ["20261220060100-create-tags", "20300101000000-more"].map(
    (name) => `src/app/notes/migrations/${name}.ts`,
  );
  const before = [read(app, MIGRATION), read(app, tags)];
  appendFileSync(join(next, MIGRATION), "// newer\n");
  renameSync(join(next, tags), join(next, added));
  expect((await upgrade()).exitCode).toBe(0);
  expect([read(app, MIGRATION), read(app, tags), has(added)]).toEqual([...before, true]);
});

test("a newly shipped feature is wired in", async () => {
  const { app, next, upgrade } = await start();
  addSearch(next, "Shipped");
  editFile(app, "bootstrap.ts", /^.*\n/, "// Mine.\n");
  expect((await upgrade()).exitCode).toBe(0);
  expect(read(app, "bootstrap.ts")).toBe(read(next, "bootstrap.ts").replace(/^.*\n/, "// Mine.\n"));
  for (const path of ["config.ts", ".env.example", "src/app/search/Shipped.ts"])
    expect(read(app, path)).toBe(read(next, path));
});

test("a newly shipped feature whose name the app uses is left out, in later upgrades too", async () => {
  const { app, next, upgrade, has } = await start();
  addSearch(next, "Shipped");
  addSearch(app, "Mine");
  const own = () => ["bootstrap.ts", "config.ts", "src/app/search/feature.ts"].map((path) => read(app, path));
  const before = own();
  for (const _ of [1, 2]) {
    for (const path of ["src/app/search/feature.ts", "src/app/layout/done.ts"])
      appendFileSync(join(next, path), "// newer\n");
    expect(await upgrade()).toEqual({ exitCode: 0, output: expect.stringContaining('"search" is left out') });
    expect([own(), has("src/app/search/Shipped.ts"), read(app, ".env.example").includes("SEARCH")]).toEqual([
      before,
      false,
      false,
    ]);
  }
});

test("a newly shipped feature is left out if the app has, or once had, a table of its name", async () => {
  const { app, next, upgrade, has } = await start();
  addSearch(next, "Shipped");
  write(app, "src/app/migrations/20300101000000-create-search.ts", "");
  expect([(await upgrade()).output.includes('"search" is left out'), has("src/app/search")]).toEqual([true, false]);
});

test("a file keeps its line ends and encoding, and one that isn't text is named", async () => {
  const { app, next, upgrade } = await start();
  const windows = (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`;
  const [example, done] = [".env.example", "src/app/layout/done.ts"];
  for (const path of [example, done, LAYOUT]) editFile(next, path, /^/, path === example ? "# newer\n" : "// newer\n");
  write(app, example, Buffer.from(windows(`${read(app, example)}# MINE=é\n`), "utf16le"));
  write(app, done, windows(read(app, done)));
  const layout = read(app, LAYOUT);
  write(app, LAYOUT, Buffer.from(`${layout}// é\n`, "latin1"));
  expect(await upgrade(" --conflicts")).toEqual({
    exitCode: 1,
    output: expect.stringMatching(/not UTF-8 text.\nNothing was changed/),
  });
  write(app, LAYOUT, layout);
  expect((await upgrade()).exitCode).toBe(0);
  expect(readFileSync(join(app, example), "utf16le")).toBe(windows(`${read(next, example)}# MINE=é\n`));
  expect(read(app, done)).toBe(windows(read(next, done)));
});

test("it refuses uncommitted changes in git, and outside git keeps the old files", async () => {
  const { app, next, upgrade } = await start();
  appendFileSync(join(next, LAYOUT), "// newer\n");
  const before = snapshotOf(app);
  commit(app);
  write(app, "src/app/draft.ts", "");
  appendFileSync(join(app, "MYAPP.md"), "Mine\n");
  write(app, "plainwire-0.2.0.tgz", "");
  expect(await upgrade()).toEqual({
    exitCode: 1,
    output: expect.stringContaining("uncommitted changes:\n  MYAPP.md\n  src/app/draft.ts\nNothing was changed."),
  });
  expect(read(app, LAYOUT)).toBe(before[LAYOUT]);

  rmSync(join(app, ".git"), { recursive: true });
  const [, backup] = /as they were are in (\S+)\./.exec((await upgrade()).output);
  const kept = snapshotOf(join(app, backup));
  expect(Object.keys(kept)).toEqual(
    expect.arrayContaining([LAYOUT, ".plainwire-base", "src/framework/clock/index.ts"]),
  );
  expect(before).toMatchObject(kept);
});

test("a write that fails midway is undone", async () => {
  const { app, next, upgrade } = await start();
  appendFileSync(join(next, LAYOUT), "// newer\n");
  write(next, "test/support/more/helper.ts", "");
  write(app, "test/support/more", "A file, where the template now has a folder.");
  const before = snapshotOf(app);
  expect(await upgrade()).toEqual({ exitCode: 1, output: expect.stringContaining("test/support/more") });
  expect(snapshotOf(app)).toEqual(before);
});

test("a plain upgrade says what --all would bring, and leaves that to it", async () => {
  const { app, next, upgrade } = await start();
  appendFileSync(join(next, LAYOUT), "// newer\n");
  editFile(next, "package.json", '"version": "0.1.0"', '"version": "0.2.0"');
  const versions = () => ["version", "template"].map((key) => JSON.parse(read(app, ".plainwire.json"))[key]);
  const plain = async () => (await plainwire(app, "upgrade", next)).output;
  expect(await plain()).toMatch(
    /--all" would also change 1 file of the template, with 0 conflicts:\n {2}src\/app\/layout\/\n.*\n$/,
  );
  expect([versions(), read(app, LAYOUT).includes("// newer")]).toEqual([["0.2.0", "0.1.0"], false]);
  await upgrade();
  expect([versions(), read(app, LAYOUT).includes("// newer")]).toEqual([["0.2.0", "0.2.0"], true]);
  expect(await plain()).toContain("nothing more to bring");
});

test("a missing or damaged record of the template is refused, and doesn't stop a plain upgrade", async () => {
  const { app, next, upgrade } = await start();
  write(app, ".plainwire-base", read(app, ".plainwire-base").slice(0, 50_000));
  expect(await upgrade()).toEqual({ exitCode: 1, output: expect.stringContaining(".plainwire-base is damaged") });
  rmSync(join(app, ".plainwire-base"));
  expect(await upgrade()).toEqual({ exitCode: 1, output: expect.stringContaining(".plainwire-base is missing") });
  expect(await plainwire(app, "upgrade", next)).toEqual({ exitCode: 0, output: expect.stringContaining("is missing") });
  expect((await plainwire(app, "upgrade --dry-run", next)).exitCode).toBe(2);
});

test("an app of the first release is told to move to feature folders", async ({ skip }) => {
  const app = filesOfRelease("2e24097", skip);
  const before = snapshotOf(app);
  expect(await plainwire(app, "upgrade --all")).toEqual({
    exitCode: 1,
    output: expect.stringContaining("Moving to feature folders"),
  });
  expect(snapshotOf(app)).toEqual(before);
});
