import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, runNode } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";

/** Runs the real script over stand-ins for the tools. The tests fail on the project named `failing`. */
function verifyWith(flags, installed, failing, typeErrors = "") {
  const root = scratchFolder();
  const files = {
    "package.json": '{ "type": "module" }',
    "bootstrap.ts": "",
    "node_modules/@biomejs/biome/bin/biome": "",
    "node_modules/typescript/bin/tsc": typeErrors && `console.log(${JSON.stringify(typeErrors)}); process.exit(1);`,
    "node_modules/vitest/vitest.mjs": `process.exit(process.argv.includes("${failing}") ? 1 : 0);`,
    "test/support/programs.js": `export const installed = ${JSON.stringify(installed)};`,
    "scripts/main.js": `import { verify } from "./verify.js";
      process.exitCode = await verify(process.execPath, {}, process.argv.slice(2));`,
  };
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  copyFileSync(join(ROOT, "scripts/verify.js"), join(root, "scripts/verify.js"));
  return runNode(root, ["scripts/main.js", ...flags]).ended;
}

test("--engines runs the tests on each server that is installed, and names one that isn't", async () => {
  const { exitCode, output } = await verifyWith(["--engines"], { mariadb: "/mariadbd", postgres: null }, "postgres");
  expect(output).toMatch(
    /ok +tests on MariaDB.*\nNOT RUN: tests on PostgreSQL, whose server is not installed here.\n$/,
  );
  expect(exitCode).toBe(0);
});

test("a failure on one engine fails it", async () => {
  const { exitCode, output } = await verifyWith(
    ["--engines"],
    { mariadb: "/mariadbd", postgres: "/postgres" },
    "mariadb",
  );
  expect(output).toMatch(/FAILED tests on MariaDB.*ok +tests on PostgreSQL/s);
  expect(exitCode).toBe(1);
});

test("without the option no server is tried, and a misspelt one is pointed out", async () => {
  const { exitCode, output } = await verifyWith(["--engine"], { mariadb: "/mariadbd" }, "mariadb");
  expect(output).toContain("--engine is ignored");
  expect(exitCode).toBe(0);
});

test("texts that no catalogue has are one line, after the other type errors", async () => {
  const unknown = (text) =>
    `a.ts(1,2): error TS2345: Argument of type '"${text}"' is not assignable to parameter of type '"Save" | ... 478 more ... | "Undo"'.`;
  const errors = [unknown("A"), "b.ts(1,1): error TS2717: The cause.", unknown("B"), unknown("A")].join("\n");
  expect((await verifyWith([], {}, "none", errors)).output).toMatch(
    /FAILED types.*\nb.ts\(1,1\): error TS2717: The cause.\nNo catalogue has "A", "B". .*lang:sync\n/,
  );
});
