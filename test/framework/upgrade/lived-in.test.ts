// Apps that were made and used with the second release. Every change of the template must still merge into them.
import { existsSync, globSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { appFolder } from "../../support/app-folder.ts";
import { editFile, ROOT, runNode, serveProcess } from "../../support/process.ts";
import { shippedTest } from "../as-shipped.ts";
import { expectToVerify, read, SLOW, succeed } from "../devtools/commands.ts";
import { commit, filesOfRelease, plainwire, snapshotOf, write } from "./plainwire.ts";

const RELEASE = "d6af9ea";
const BIOME = "node_modules/@biomejs/biome/bin/biome";

function installed(app) {
  symlinkSync(join(ROOT, "node_modules"), join(app, "node_modules"));
  return app;
}

/** Serves the app as it is now, and gives a function that calls its API as the demo user. */
async function withApi(app, seeded, use) {
  const [, email, password] = /Email:\s+(\S+)\s+Password: (\S+)/.exec(seeded);
  const { url, child, ended } = await serveProcess(app);
  async function call(path, json, token) {
    const headers = { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) };
    const answer = await fetch(`${url}/api/v1${path}`, {
      method: json ? "POST" : "GET",
      headers,
      body: JSON.stringify(json),
    });
    const body = await answer.json();
    expect(answer.ok, JSON.stringify(body)).toBe(true);
    return body.data;
  }
  const { tokens } = await call("/auth/login", { email, password });
  const result = await use((path, json) => call(`/tenant/1${path}`, json, tokens.access_token));
  child.kill("SIGTERM");
  await ended;
  return result;
}

/** Stores these records with the release, upgrades, and expects to read them back and to verify. */
async function expectToUpgrade(app, records, { beforeUpgrade = commit } = {}) {
  await succeed(app, "migrate");
  const seeded = await succeed(app, "db:seed");
  const stored = await withApi(app, seeded, (api) => Array.fromAsync(records, ([path, values]) => api(path, values)));
  await beforeUpgrade(app);
  const migrationsOf = () => Object.entries(snapshotOf(app)).filter(([path]) => /^src.app.*migrations.\d/.test(path));
  const migrations = migrationsOf();

  const { exitCode, output } = await plainwire(app, "upgrade --all");
  expect(exitCode, output).toBe(0);
  expect(migrationsOf()).toEqual(expect.arrayContaining(migrations));
  expect((await plainwire(app, "upgrade --all")).output).toContain("already");
  for (const command of ["lang:sync", "docs:sync", "migrate"]) await succeed(app, command);
  expect(await succeed(app, "db:diff")).toBe("The database matches the models.\n");
  await withApi(app, seeded, async (api) => {
    for (const [index, [path]] of records.entries()) {
      const { secret, lines, ...record } = stored[index];
      expect(await api(path)).toContainEqual(expect.objectContaining(record));
    }
  });
}

shippedTest("a clone that ran the README's commands", SLOW, async ({ skip }) => {
  const app = installed(filesOfRelease(RELEASE, skip));
  const commands = read(app, "README.md").match(/(?<=^npm run cli -- ).*/gm);
  expect(commands).toHaveLength(3);
  for (const line of commands) await succeed(app, line.replaceAll("'", ""));
  await expectToUpgrade(app, [
    ["/customers", { name: "Ada", email: "ada@example.test" }],
    ["/invoices", { customer_id: 1, lines: [{ description: "Saw", quantity: 2, price: "3.50" }] }],
    ["/webhooks", { url: "https://example.test/hook" }],
  ]);
  expect([existsSync(join(app, "src/app/notes")), /notes/i.test(read(app, "bootstrap.ts"))]).toEqual([false, false]);
  await succeed(app, "make:feature ticket title invoice:references");
  // What a removed feature's migrations came from is now the framework.
  await succeed(app, "remove:feature webhooks");
  expect(await succeed(app, "migrate")).toMatch(/create_tickets\n.*remove_webhooks\n$/);
  await expectToVerify(app);
});

shippedTest(
  "a rebranded app from `plainwire new`, with settings and a language of its own, outside git and with CRLF",
  SLOW,
  async ({ skip }) => {
    const app = appFolder();
    expect((await plainwire(app, "new .", filesOfRelease(RELEASE, skip))).exitCode).toBe(0);
    installed(app);
    const edits = [
      [
        "src/app/layout/layouts.ts",
        "/** A page that needs no session",
        '/** The product\'s slogan. */\nexport const SLOGAN = "Ship it";\n\n$&',
        "Ship it",
      ],
      ["src/app/layout/mail-layout.ts", "a { color: #3450d4; }", "a { color: #0a7d4f; }"],
      ["src/app/public/app.css", "light-dark(#3450d4, #93a6ff)", "light-dark(#0a7d4f, #6fe0b0)"],
      ["src/app/billing/plans.ts", "GRACE_DAYS = 7", "GRACE_DAYS = 10"],
      [
        "src/app/billing/plans.ts",
        /^ {2}pro: .*\n/m,
        '$&  team: { label: phrase("Team"), limits: {}, price: "team" },\n',
        'price: "team"',
      ],
      ["src/app/billing/mails.ts", 't("Billing")', 't("Pay now")'],
      ["src/app/webhooks/mails.ts", "See its deliveries", "Look into it"],
      ["src/app/privacy/archive-service.ts", "The export of :company is ready", "Here is all of :company"],
      ["src/app/webhooks/lang/es.json", /"Deliveries": ".*"/, '"Deliveries": "Avisos enviados"'],
      ["src/app/lang/index.ts", 'es: read("es")', 'fr: read("fr"), $&', 'fr: read("fr")'],
      ["config.ts", "  readonly retention:", "  readonly supportUrl: string;\n$&", "readonly supportUrl"],
      ["config.ts", "    retention: read", '    supportUrl: env.string("SUPPORT_URL", "/"),\n$&', '"SUPPORT_URL"'],
      [".env.example", "# --- Cache", "# --- Support ---\n# SUPPORT_URL=/\n\n$&", "# SUPPORT_URL=/"],
      ["package.json", '    "types": "tsc"', '    "deploy": "echo",\n$&', '"deploy"'],
      [
        "bootstrap.ts",
        "    openApiRoutes(",
        '    router.get("/help", () => redirect(config.supportUrl));\n$&',
        '"/help"',
      ],
      ["bootstrap.ts", "  securityHeaders,", "  redirect,\n$&", "  redirect,"],
    ];
    for (const [path, from, to] of edits) editFile(app, path, from, to);
    write(app, "src/app/lang/fr.json", "{}\n");
    for (const line of [
      "make:job remind --in billing",
      "make:feature project name note:references?",
      "make:field note due:date?",
      "lang:sync",
    ])
      await succeed(app, line);
    await runNode(app, [BIOME, "check", "--write"]).ended;

    const ownFiles = () => globSync(["*.{ts,json}", ".env.example", "{src/app,test}/**/*.*"], { cwd: app });
    const withLineEnds = (end) => {
      for (const path of ownFiles()) write(app, path, read(app, path).replace(/\r?\n/g, end));
    };
    await expectToUpgrade(
      app,
      [
        ["/notes", { title: "Plan", tags: ["work"], due: "2031-05-01" }],
        ["/projects", { name: "Roof", note_id: 1 }],
      ],
      { beforeUpgrade: () => withLineEnds("\r\n") },
    );

    expect(read(app, "bootstrap.ts")).not.toMatch(/[^\r]\n/);
    for (const [path, , to, kept = to] of edits)
      expect(read(app, path.replace("archive-service", "mails"))).toContain(kept);
    // The template's example prices would go on this app's public pricing page.
    expect(read(app, "src/app/billing/plans.ts")).not.toMatch(/amounts: |pro_yearly/);
    expect(read(app, "src/app/billing/feature.ts")).toMatch(/includes: \[billingParts\].*jobs: \[handles\(Remind/s);
    expect(globSync("storage/before-upgrade-*/bootstrap.ts", { cwd: app })).toHaveLength(1);
    // Biome asks for these, as it did in the release.
    withLineEnds("\n");
    await expectToVerify(app);
  },
);

shippedTest("a clone with billing removed, after a plain upgrade", SLOW, async ({ skip }) => {
  const app = installed(filesOfRelease(RELEASE, skip));
  await succeed(app, "remove:feature billing");
  editFile(app, "package.json", /^ +"stripe": .*\n/m, "");
  async function beforeUpgrade() {
    expect((await plainwire(app, "upgrade")).output).toMatch(
      /--all" would also change \d+ files of the template, with 0 conflicts/,
    );
    commit(app);
  }
  await expectToUpgrade(app, [["/notes", { title: "Plan" }]], { beforeUpgrade });
  // The framework's types need it now.
  expect(read(app, "package.json")).toContain('"stripe"');
  const left = ["bootstrap.ts", "config.ts", ".env.example"].map((path) => read(app, path)).join();
  expect([left.match(/billing|stripe/i), globSync("{src,test}/app/billing", { cwd: app })]).toEqual([null, []]);
  await expectToVerify(app, { without: ["accounts.test.ts"] });
});
