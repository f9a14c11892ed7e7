import { execFileSync, spawnSync } from "node:child_process";
import { appendFileSync, existsSync, globSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { appFolder } from "../support/app-folder.ts";
import { editFile, ROOT, runNode } from "../support/process.ts";

test("the packed command makes an app that starts, and upgrades it unless its framework was edited", {
  timeout: 120_000,
}, async () => {
  const folder = appFolder();
  execFileSync("npm", ["pack", "--silent", "--pack-destination", folder], { cwd: ROOT });
  execFileSync("tar", ["xzf", globSync("*.tgz", { cwd: folder })[0]], { cwd: folder });
  const [packed, app] = [join(folder, "package"), join(folder, "My App")];
  const plainwire = (cwd, ...args) => {
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [join(packed, "scripts/package/plainwire.js"), ...args],
      { cwd, encoding: "utf8" },
    );
    return [status, stdout + stderr];
  };
  const read = (path) => readFileSync(join(app, path), "utf8");

  expect(plainwire(folder, "new", "My App")).toEqual([0, expect.stringContaining("npm start")]);
  expect(plainwire(folder, "new", "My App")).toEqual([1, expect.stringContaining("not empty")]);
  expect([
    read(".gitignore").includes(".env"),
    JSON.parse(read("package-lock.json")).name,
    existsSync(join(app, "test/framework")),
  ]).toEqual([true, "my-app", false]);
  symlinkSync(join(ROOT, "node_modules"), join(app, "node_modules"));
  const server = runNode(app, ["scripts/run.js", "start"]);
  try {
    await vi.waitFor(() => expect(server.output()).toContain("is running at"), 60_000);
  } finally {
    server.child.kill("SIGTERM");
  }

  // The test that copies the app, beside one that fails, which must be named at the top.
  writeFileSync(
    join(app, "test/app/wrong.test.ts"),
    'import { expect, test } from "vitest"; test("sums", () => expect(1).toBe(2));',
  );
  const tests = ["scripts/run.js", "test", "--project", "sqlite", "notes/browser", "wrong"];
  const { output } = await runNode(app, tests, { NO_COLOR: "1" }).ended;
  expect(output.split("\n").slice(0, 8).join("\n")).toMatch(/wrong.test.ts.*sums.*expected 1 to be 2/s);
  expect(output).toMatch(/Tests +1 failed/);

  // The next version.
  writeFileSync(join(packed, "src/framework/clock/added.ts"), "");
  for (const path of ["CODEBASE.md", "bootstrap.ts", "docs/http.md", "docs/mail.md"])
    appendFileSync(join(packed, path), "// newer");
  editFile(packed, "package.json", /"zod": ".*"/, '"zod": "^9.0.0"');
  editFile(packed, "package.json", '"uqr"', '"qr"');
  appendFileSync(join(app, "docs/mail.md"), "Mine");
  writeFileSync(join(app, "CODEBASE.md"), read("CODEBASE.md").replaceAll("\n", "\r\n"));
  appendFileSync(join(app, "src/framework/clock/index.ts"), "// edited");

  expect(plainwire(app, "upgrade")).toEqual([
    1,
    expect.stringMatching(/removed:\n {2}src\/framework\/clock\/index.ts\nNothing was changed/),
  ]);
  expect(read("CODEBASE.md")).not.toContain("// newer");
  editFile(app, "src/framework/clock/index.ts", "// edited", "");
  expect(plainwire(app, "upgrade")).toEqual([
    0,
    expect.stringMatching(/"zod@\^9.0.0" {2}# was \^4.*"qr@.*uninstall uqr/s),
  ]);
  expect(
    ["CODEBASE.md", "docs/http.md", "bootstrap.ts", "docs/mail.md"].map((path) => read(path).includes("// newer")),
  ).toEqual([true, true, false, false]);

  writeFileSync(join(app, "src/framework/clock/added.ts"), "mine");
  const kept = /The old ones are in (\S+)\./.exec(plainwire(app, "upgrade", "--force")[1])[1];
  expect([read("src/framework/clock/added.ts"), read(`${kept}/framework/clock/added.ts`)]).toEqual(["", "mine"]);

  // The package has all that a merge needs, with nothing installed.
  appendFileSync(join(packed, "scripts/package/packed/gitignore"), "/newer/\n");
  appendFileSync(join(app, ".gitignore"), "/mine/\n");
  expect(plainwire(app, "upgrade", "--all")).toEqual([0, expect.stringContaining("Replaced bootstrap.ts")]);
  expect(read(".gitignore")).toMatch(/\/newer\/\n\/mine\/\n$/);
});
