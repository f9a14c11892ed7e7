import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { appFolder } from "../support/app-folder.ts";
import { ROOT, runNode } from "../support/process.ts";

const LIST_LOADS = `import { registerHooks } from "node:module";
registerHooks({
  load(url, context, next) {
    console.log("Loaded", url);
    return next(url, context);
  },
});`;

test("the manual's smallest program serves, and loads no database, account or record code", async () => {
  const [, program] = /```ts\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/core.md"), "utf8"));
  expect(program.trimEnd().split("\n").length).toBeLessThanOrEqual(30);
  const root = appFolder();
  for (const path of ["src/framework", "package.json"]) cpSync(join(ROOT, path), join(root, path), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(root, "node_modules"));
  writeFileSync(join(root, "hello.ts"), program.replace(":3000", ":0"));
  writeFileSync(join(root, "list-loads.js"), LIST_LOADS);

  const { output } = runNode(root, ["--import", "./list-loads.js", "hello.ts"]);
  await vi.waitFor(() => expect(output()).toContain("Listening at"), 20_000);
  const [, url] = /Listening at (\S+)/.exec(output());
  expect((await (await fetch(`${url}/hello/Zo%C3%AB`)).json()).data).toEqual({ greeting: "Hello, Zoë." });
  const missing = await fetch(`${url}/nothing`, { headers: { accept: "text/html" } });
  expect([missing.status, await missing.text()]).toEqual([404, expect.stringContaining("<h1>Not Found</h1>")]);

  const loaded = (pattern) => [...new Set(output().match(pattern))].sort();
  expect(loaded(/(?<=src\/framework\/)\w+/g)).toEqual([
    "clock",
    "config",
    "container",
    "errors",
    "events",
    "fairness",
    "http",
    "i18n",
    "log",
    "validation",
    "view",
  ]);
  expect(loaded(/node:sqlite|(?<=node_modules\/)(mysql2|pg|ioredis|nodemailer|jose)\b/g)).toEqual([]);
});
