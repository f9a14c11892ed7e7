import { cpSync, globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { copyOfApp, ONE_WORKER, ROOT, runNode } from "../support/process.ts";
import { shippedTest } from "./as-shipped.ts";
import { succeed } from "./devtools/commands.ts";

test("no test of the framework imports the notes example", () => {
  const paths = globSync(["test/framework/**/*.ts", "test/support/*"], {
    cwd: ROOT,
    // One is run by hand, and the other only compiled, by a test that skips without notes.
    exclude: ["**/make-dumps.ts", "**/docs/context.ts"],
  });
  expect(paths.length).toBeGreaterThan(80);
  expect(paths.filter((path) => /^import .*app\/notes\//m.test(readFileSync(join(ROOT, path), "utf8")))).toEqual([]);
});

// With TEST_SLOW it runs every test. Otherwise, those that look at the app as a whole.
shippedTest(
  "the tests pass in a clone that has a new feature and no notes, and say what they skip",
  { timeout: 1_200_000 },
  async () => {
    const root = copyOfApp();
    for (const path of ["test/framework", "docs", "scripts/package"])
      cpSync(join(ROOT, path), join(root, path), { recursive: true });
    await succeed(root, "make:feature invoice number:string total:decimal due:date? paid:boolean");
    await succeed(root, "remove:feature notes");
    const some = ["compatibility", "docs", "check.test", "features.test", "openapi", "testing.test", "types.test"];
    const vitest = [
      "node_modules/vitest/vitest.mjs",
      "run",
      "--project=sqlite",
      ...(process.env.TEST_SLOW ? [] : some),
    ];
    const env = { NO_COLOR: "1", ...(!process.env.TEST_SLOW && ONE_WORKER) };
    const { exitCode, output } = await runNode(root, vitest, env).ended;
    expect(exitCode, output).toBe(0);
    expect(output).toMatch(/Tests +\d\d+ passed \| \d+ skipped/);
    expect(output).toContain(
      "This has become your own app: its features are accounts, billing, home, invoices, operator, privacy, webhooks, workspace.",
    );
  },
);
