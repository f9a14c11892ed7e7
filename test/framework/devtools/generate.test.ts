import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startApp } from "../../support/app.ts";
import { copyOfApp, editFile, runCommand } from "../../support/process.ts";
import { shippedTest } from "../as-shipped.ts";
import { contents, expectToVerify, git, read, SLOW, succeed } from "./commands.ts";

shippedTest("what every generator writes passes verify with no hand edits", { timeout: 600_000 }, async () => {
  const root = copyOfApp();
  const before = contents(root);
  const output = await succeed(root, "make:feature invoice number:string total:decimal due:date? paid:boolean");
  expect(output).toContain("/tenant/{tenant_id}/invoices and /api/v1/tenant/{tenant_id}/invoices");
  const touched = Object.entries(contents(root)).filter(([path, text]) => before[path] !== text);
  expect(
    touched
      .map(([path]) => path)
      .filter((path) => !/^(src|test).app.invoices/.test(path))
      .sort(),
  ).toEqual(["MYAPP.md", "bootstrap.ts"]);
  for (const line of [
    "make:job tidy --in events",
    "make:feature event",
    "make:feature Page startsAt:datetime ends:datetime? notes:text? contact:email? kind:enum=draft,in_review size:enum(s,m)? count:integer? flag:boolean?",
    "make:feature customer name email:email:unique since:date? credit:money?",
    "make:feature product name price:money cost:money:private photo:image?",
    "make:feature order number:sequence customer:references seller:member? --lines product:references,quantity:integer,discount:money?,price:money --states draft:sent,sent:paid,sent:void",
    "make:feature comment body:text --parent order --edit own",
    "make:feature expense title amount:money --access own",
    "make:field customer phone:phone? salary:money:private",
    "make:feature label name:string:unique parent:references=label?",
    "make:feature article title body:markdown site:url? labels:many=label cover:image scan:file? --access admin",
    "make:feature bookmark url:url:unique --scope user",
    "make:feature highlight text:text --parent bookmark --scope user --pdf",
    "make:feature preference motto? accent:enum=red,blue currency:currency fee:money --scope single --pdf",
    "make:feature reading number:sequence=R{000} at:datetime value:decimal --only api --edit never --pdf",
    "make:feature visit at:datetime who:member:unique number:sequence=V{year}-{00} --only pages --states open:due,due:closed,closed:due --frozen closed",
    "make:feature policy title --access shared",
    "make:field order due:date? currency:currency",
    "make:field article pages:integer code:sequence=A-{000}",
    "make:feature sales-case amount:integer --only api",
    "make:model line_item invoice:references price:decimal --in invoices",
    "make:controller ReportController",
    "make:service report",
    "make:middleware only-weekdays --in report",
    "make:policy may-send --in invoices",
    "make:job SendReminder --in invoices",
    "make:event InvoicePaid --in invoices",
    "make:listener thank-customer InvoicePaid --in invoices",
    "make:mail receipt --in src/app/invoices",
    "make:command invoices:close --in invoices",
  ]) {
    await succeed(root, line);
  }
  await expectToVerify(root, { without: ["accounts.test.ts", "billing", "notes", "operator", "webhooks"] });
  expect(await succeed(root, "invoices:close Ada")).toBe("Hello, Ada.\n");
  expect(read(root, "MYAPP.md")).toMatch(
    /### invoices.*table line_items.*send_reminder.*app.invoice_paid -> ThankCustomerListener.*invoices:close.*GET,POST \/api\/v1\/tenant\/\S+\/invoices\n.*### notes/s,
  );
  expect(read(root, "src/app/invoices/feature.ts")).toContain('counted: [[phrase("Invoices"), Invoice]]');
  expect(read(root, "src/app/report/feature.ts")).toContain("texts,");
  const spanish = JSON.parse(read(root, "src/app/invoices/lang/es.json"));
  expect(Object.keys(spanish).filter((key) => /^(invoice|New.*|Search.*|.*saved\.)$/.test(key))).toEqual(["invoice"]);
});

shippedTest("a flat feature of three fields is at most 120 lines, without its tests, migration and texts", async () => {
  const root = copyOfApp();
  await succeed(root, "make:feature invoice number:string total:decimal due:date?");
  const code = Object.entries(contents(root)).filter(([path]) => /^src.app.invoices.[\w-]+\.ts$/.test(path));
  expect(code).toHaveLength(4);
  expect(code.flatMap(([, text]) => text.trimEnd().split("\n")).length).toBeLessThanOrEqual(120);
});

shippedTest("a dry run writes nothing, and neither does one that can't be finished", async () => {
  const root = copyOfApp();
  const before = contents(root);
  expect(await succeed(root, "make:job remind --in notes --dry-run")).toMatch(
    /Would write src\/app\/notes\/remind-job.ts.*defineJob.*notes\/feature.ts.*\+ handles\(Remind.*bootstrap.ts.*\+ container.singleton\(RemindHandler/s,
  );
  for (const [line, message] of [
    ["make:service note --in notes", "note-service.ts exists"],
    ["make:service note", "bootstrap.ts has a NoteService already"],
  ]) {
    expect(await runCommand(root, line.split(" "))).toEqual({ exitCode: 1, output: expect.stringContaining(message) });
  }
  expect(contents(root)).toEqual(before);
});

shippedTest("generators add to a feature that was written another way, and keep its line ends", SLOW, async () => {
  const root = copyOfApp();
  const path = "src/app/home/feature.ts";
  editFile(root, path, "export const home", "const jobs = [] as const;\n\nexport const home");
  editFile(root, path, "  routes: homeRoutes,", "  routes: homeRoutes, // [a, b}\n  jobs,\n  commands: [/* none */],");
  for (const file of [path, "bootstrap.ts"]) writeFileSync(join(root, file), read(root, file).replaceAll("\n", "\r\n"));
  for (const line of ["make:job sweep", "make:command tidy"]) await succeed(root, `${line} --in home`);
  expect(read(root, path)).toContain('jobs: [...jobs, handles(Sweep, [SweepHandler, "run"])],\r\n');
  expect([read(root, "bootstrap.ts").match(/[^\r]\n/), await succeed(root, "tidy")]).toEqual([null, "Hello, world.\n"]);
});

shippedTest(
  "features from separate branches merge with no conflict in the code, and all their migrations run",
  SLOW,
  async () => {
    const root = copyOfApp();
    const commit = () => [git(root, "add", "--all"), git(root, "commit", "--message", "Change")];
    git(root, "init", "--initial-branch", "main");
    appendFileSync(join(root, ".gitignore"), "node_modules\n");
    commit();
    const names = ["absence", "booking", "invoice", "ticket", "zone"];
    for (const name of names) {
      git(root, "switch", "--create", name, "main");
      await succeed(root, `make:feature ${name}`);
      commit();
    }
    // Any two, and not only in this order.
    for (const [index, name] of names.entries()) {
      for (const other of names.slice(index + 1)) git(root, "merge-tree", "--write-tree", name, other);
    }

    await succeed(root, "migrate");
    git(root, "merge", "--no-edit", "booking");
    expect(await succeed(root, "migrate")).toMatch(/^Migrated \d{14}_create_bookings\n$/);
    const merged = read(root, "MYAPP.md");
    editFile(root, "MYAPP.md", /### bookings.*?\n```\n\n/s, "<<<<<<< HEAD\n$&=======\n### other\n>>>>>>> booking\n");
    await succeed(root, "docs:sync");
    expect([read(root, "MYAPP.md"), await succeed(root, "check")]).toEqual([
      merged,
      expect.stringContaining("No problems."),
    ]);
  },
);

shippedTest("a new migration comes after the newest one, even when the clock is behind it", async () => {
  const app = await startApp();
  app.clock.set(new Date("2020-01-01T00:00Z"));
  expect((await app.run("make:migration", "later", "--dry-run")).output).toContain(
    "src/app/migrations/20261220070601-later.ts",
  );
});

test.each([
  ["make:feature ../x", "can't be a name"],
  ["make:feature invoices", "looks like a plural"],
  ["make:feature user", '"users" has a model already'],
  ["make:feature migration", "All features share src/app/migrations"],
  ["make:feature member", "/members exists"],
  ["make:feature test_bill total:decimol", 'Did you mean "decimal"'],
  ["make:feature test_bill tenant_id:integer", "added for you"],
  ["make:feature test_bill then", "reserved"],
  ["make:feature test_bill --frozen sent", "Add --states"],
  ["make:feature test_bill --states draft:sent --frozen draft", "Name a status that a new record can reach: sent"],
  ["make:feature test_bill number:sequence=INV", "can't be the format of a sequence"],
  ["make:feature test_bill currency:currency?", "can't be optional"],
  ["make:feature test_bill --lines currency:currency", "in its record's currency"],
  ["make:feature test_bill a a", "named twice"],
  ['make:feature test_bill a:enum=x,"y', "status:enum=draft,sent"],
  ["make:feature test_bill payer:references=nobody", "no model Nobody"],
  ["make:feature test_bill --scope user --access own", "doesn't go with"],
  ["make:feature test_bill --scope user --edit own", "--edit own doesn't go with --scope user"],
  ["make:feature test_bill --scope single --access shared", "--access shared doesn't go with --scope single"],
  ["make:feature test_bill --scope single --edit never", "--edit doesn't go with --scope single"],
  ["make:feature test_bill --edit never --states open:closed", "--states doesn't go with --edit never"],
  ["make:feature test_bill salary:money:private --scope user", "A private field needs a workspace's model"],
  ["make:feature test_bill number:sequence:private", "a sequence can't be private"],
  ["make:feature test_bill --lines cost:money:private", "A line's field and a sequence can't be private"],
  ["make:field nobody a", "no model Nobody"],
  ["make:service a --in ../..", "not a folder in src/app"],
  ["make:command check", "is taken"],
  ["make:listener a TenantDelete", 'Did you mean "TenantDeleted"'],
])("%s is refused", async (line, message) => {
  const app = await startApp();
  expect(await app.run(...line.split(" "), "--dry-run")).toEqual({
    exitCode: 1,
    output: expect.stringContaining(message),
  });
});
