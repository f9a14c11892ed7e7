import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  cpSync,
  existsSync,
  globSync,
  mkdirSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { manifestOf, SCRIPTS } from "../../../scripts/package/manifest.js";
import { baseOf, templateIn } from "../../../scripts/package/template/versions.js";
import { appFolder } from "../../support/app-folder.ts";
import { copyOfApp, editFile, ROOT, runCommand, runNode } from "../../support/process.ts";
import { difference } from "../../support/template.js";
import { shippedTest } from "../as-shipped.ts";
import { expectToVerify, read, succeed } from "../devtools/commands.ts";
import { filesOfRelease, plainwire } from "../upgrade/plainwire.ts";

const RELEASE = "2e24097";
const OWN_CI = Boolean(process.env.TEST_TEMPLATE);

// CI installs from the release's own lock file. Elsewhere that would need the network, so these are borrowed.
function install(app) {
  if (!OWN_CI) return symlinkSync(join(ROOT, "node_modules"), join(app, "node_modules"));
  execFileSync("npm", ["ci", "--include=dev", "--prefer-offline", "--no-audit", "--no-fund", "--loglevel=error"], {
    cwd: app,
    env: { ...process.env, PATH: `${join(process.execPath, "..")}:${process.env.PATH}` },
  });
}

/** Runs the `npm install` lines that an upgrade printed. Those with the same flag are joined, since npm is slow to start. */
function installAsPrinted(app, output) {
  const lines = output.matchAll(/^ {2}(npm install \S+) (.*?) {2}#/gm);
  for (const [command, same] of Map.groupBy(lines, ([, command]) => command)) {
    const packages = same.map(([, , name]) => name).join(" ");
    execFileSync("sh", ["-c", `${command} ${packages} --prefer-offline --no-audit --no-fund`], { cwd: app });
  }
}

/** The steps of docs/upgrading.md, for the feature `invoices`. */
async function moveToFeatureFolders(app) {
  renameSync(join(app, "src/app/layout/components.ts"), join(app, "src/app/layout/parts.ts"));
  editFile(app, "src/app/invoices/views.ts", "layout/components.ts", "layout/parts.ts");
  rmSync(join(app, "src/app/notes"), { recursive: true });
  for (const path of [
    "bootstrap.ts",
    "config.ts",
    ".env.example",
    "test/app",
    "test/support",
    ".plainwire.json",
    ".plainwire-base",
    "vitest.config.js",
    ...SCRIPTS,
    ...[
      "accounts",
      "billing",
      "home",
      "layout",
      "notes",
      "operator",
      "privacy",
      "public",
      "webhooks",
      "workspace",
      "lang/translation.ts",
    ].map((name) => `src/app/${name}`),
  ])
    cpSync(join(ROOT, path), join(app, path), { recursive: true });
  const [migration] = globSync("*-create-invoices.ts", { cwd: join(app, "src/app/migrations") });
  mkdirSync(join(app, "src/app/invoices/migrations"));
  renameSync(join(app, "src/app/migrations", migration), join(app, "src/app/invoices/migrations", migration));
  for (const path of globSync("src/app/migrations/2026122006*", { cwd: app })) rmSync(join(app, path));
  editFile(app, "src/app/migrations/index.ts", /^.*create(Notes|Tags|NoteAttachments|Invoices)\b.*\n/gm, "");

  const imports = [
    'import { audited } from "#framework/accounts";',
    'import { defineFeature } from "#framework/features";',
    'import { phrase } from "#framework/i18n";',
    'import { Invoice } from "./invoice.ts";',
    `import { createInvoices } from "./migrations/${migration}";`,
    'import { invoiceRoutes } from "./routes.ts";',
    'import { invoiceLabel } from "./views.ts";',
  ];
  const [example] = /export const invoices = defineFeature.*?^\}\);/ms.exec(read(ROOT, "docs/upgrading.md"));
  writeFileSync(join(app, "src/app/invoices/feature.ts"), `${imports.join("\n")}\n\n${example}\n`);
}

shippedTest(
  "a clone of the first release upgrades, takes make:*, verifies, and can move to feature folders",
  { timeout: 600_000 },
  async ({ skip }) => {
    const app = filesOfRelease(RELEASE, skip);
    install(app);
    await succeed(app, "make:feature invoice number:string total:decimal");
    await succeed(app, "migrate");
    const released = read(app, "bootstrap.ts");

    const { exitCode, output } = await plainwire(app, "upgrade");
    expect([exitCode, read(app, "AGENTS.md"), read(app, "bootstrap.ts")], output).toEqual([
      0,
      read(ROOT, "AGENTS.md"),
      released,
    ]);
    if (OWN_CI) installAsPrinted(app, output);
    await succeed(app, "docs:sync");
    expect(read(app, "MYAPP.md")).toMatch(/table invoices.*GET,POST \/tenant\/\S+\/invoices\n/s);
    await succeed(app, "migrate");

    const moved = appFolder();
    cpSync(app, moved, { recursive: true, filter: (path) => path !== join(app, "node_modules") });
    for (const line of [
      "make:feature ticket title:string due:date?",
      "make:model reply ticket:references --in tickets",
      "make:job escalate --in tickets",
      "make:listener greet --in tickets",
      "make:command tickets:close --in tickets",
      "make:migration tidy",
    ]) {
      await succeed(app, line);
    }
    await expectToVerify(app);
    expect(await succeed(app, "tickets:close")).toBe("Hello, world.\n");
    expect(output).toContain("Moving to feature folders");
    expect((await runCommand(app, ["remove:feature", "tickets"])).output).toContain("docs/upgrading.md");
    editFile(app, "src/app/layout/navigation.ts", "// make: links", "");
    expect((await runCommand(app, ["make:feature", "car"])).output).toContain('no line "// make: links"');

    symlinkSync(join(ROOT, "node_modules"), join(moved, "node_modules"));
    await moveToFeatureFolders(moved);
    const bindings = /(?<=\/\/ Invoices\n).*?\n\n/s.exec(released)[0];
    editFile(moved, "bootstrap.ts", "  notes,", "  invoices,\n$&");
    editFile(moved, "bootstrap.ts", "  bindNotes(", "  bindInvoices(container);\n$&");
    editFile(
      moved,
      "bootstrap.ts",
      "function bindNotes",
      `function bindInvoices(container: Container): void {\n${bindings}}\n\n$&`,
    );
    const imports = released.match(/^import .*invoices\/invoice-.*\n/gm).join("");
    appendFileSync(
      join(moved, "bootstrap.ts"),
      `${imports}import { invoices } from "./src/app/invoices/feature.ts";\n`,
    );
    await runNode(moved, ["node_modules/@biomejs/biome/bin/biome", "check", "--write"]).ended;
    for (const command of ["lang:sync", "docs:sync"]) await succeed(moved, command);
    expect((await succeed(moved, "migrate")).match(/(?<=Migrated )(\d{8}|\w+)/g)).toEqual([
      "create_local_runs",
      ...Array(8).fill("20261220"),
    ]);
    expect((await plainwire(moved, "upgrade --all")).output).toContain("already");
    await expectToVerify(moved, { without: ["accounts.test.ts", "billing", "operator", "webhooks"] });
  },
);

shippedTest("a clone of the first release with an edited framework is refused", async ({ skip }) => {
  const app = filesOfRelease(RELEASE, skip);
  appendFileSync(join(app, "src/framework/clock/index.ts"), "// edited");
  expect(await plainwire(app, "upgrade")).toEqual({
    exitCode: 1,
    output: expect.stringMatching(/removed:\n {2}src\/framework\/clock\/index.ts\nNothing was changed/),
  });
  expect(existsSync(join(app, "src/framework/features"))).toBe(false);
});

// These two hold for Plainwire's own commits. In an app, docs and features change.
test.runIf(OWN_CI)("a clone of this commit upgrades to a later one, unless its framework was edited", async () => {
  expect(JSON.parse(read(ROOT, ".plainwire.json")), "Run: node scripts/package/record.js").toEqual(manifestOf(ROOT));
  expect(baseOf(ROOT, manifestOf(ROOT)), "Run: node scripts/package/record.js").toEqual(templateIn(ROOT));
  const [app, next] = [copyOfApp(), copyOfApp()];
  cpSync(join(ROOT, ".plainwire.json"), join(app, ".plainwire.json"));
  cpSync(join(ROOT, "scripts/package"), join(next, "scripts/package"), { recursive: true });
  appendFileSync(join(next, "src/framework/clock/index.ts"), "// newer");
  appendFileSync(join(app, "src/framework/view/index.ts"), "// edited");
  expect(await plainwire(app, "upgrade", next)).toEqual({
    exitCode: 1,
    output: expect.stringMatching(/removed:\n {2}src\/framework\/view\/index.ts\nNothing/),
  });
  editFile(app, "src/framework/view/index.ts", "// edited", "");
  expect([(await plainwire(app, "upgrade", next)).exitCode, read(app, "src/framework/clock/index.ts")]).toEqual([
    0,
    expect.stringContaining("// newer"),
  ]);
});

test.runIf(OWN_CI)("the template is known for what it is, so that its tests aren't skipped", () => {
  expect(difference, "Update SHIPPED in test/support/template.js").toBe(false);
});
