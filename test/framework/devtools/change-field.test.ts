import { globSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { frozenStates } from "../../../src/framework/devtools/generate/feature/frozen-states.ts";
import { choicesOf, parseStates } from "../../../src/framework/devtools/generate/models/parse-fields.ts";
import { copyOfApp, editFile, runCommand } from "../../support/process.ts";
import { contents, read, SLOW, succeed } from "./commands.ts";

test("an enum's labels keep the capitals that were typed", () => {
  const labels = (list) => Object.values(choicesOf(list, list.split(",")));
  expect(labels("USD,PayPal,kWh,NOT_SET,in_review,onHold")).toEqual([
    "USD",
    "PayPal",
    "kWh",
    "NOT SET",
    "In review",
    "On hold",
  ]);
  expect(labels("m,M")).toEqual(["m", "M"]);
});

test("the fields of an edited feature are renamed and removed, or nothing is written", SLOW, async () => {
  const root = copyOfApp();
  const [model, tests, own] = [
    "src/app/test-shops/test-shop.ts",
    "test/app/test-shops/test-shops.test.ts",
    "src/app/test-shops/own.ts",
  ];
  await succeed(root, "make:feature test_shop tax_id:string:unique fax:phone? code:string");
  editFile(root, model, /( {2})(fax: .*),\n/, "$1// Rarely used.\n$1$2\n    .readOnly(),\n");
  editFile(root, model, "indexes: [", 'indexes: [["tax_id", "code"], ["fax", "code"], ');
  const [created] = globSync("src/app/test-shops/migrations/*.ts", { cwd: root });
  editFile(root, created, "indexes: [", 'indexes: [["tenant_id", "tax_id", "code"], ["tenant_id", "fax", "code"], ');
  editFile(root, model, /\n/g, "\r\n");
  writeFileSync(join(root, own), "export const sent = (testShop) => ({\n  tax_id: testShop.tax_id,\n});\n");

  const before = contents(root);
  expect(await succeed(root, "rename:field test_shop tax_id vat_number --dry-run")).toMatch(
    /renameColumn.*renameInHistory.*subject: "test shop".*still say "tax_id".*\n {2}\S+own.ts:2 /s,
  );
  const refused = await runCommand(root, ["rename:field", "test_shop", "tax_id", "code"]);
  expect([refused, contents(root)]).toEqual([
    { exitCode: 1, output: expect.stringContaining("is there already") },
    before,
  ]);

  await succeed(root, "rename:field test_shop tax_id vat_number");
  expect(await succeed(root, "remove:field test_shop fax")).toContain("DROPS test_shops.fax");
  expect(read(root, model)).toMatch(/vat_number: .*"Vat number".*\["vat_number", "code"\].*title: "vat_number"/s);
  expect(read(root, model) + read(root, tests).replaceAll("\n", "")).not.toMatch(/tax_id|fax|Rarely|readOnly|[^\r]\n/);
  expect(read(root, own)).toContain("tax_id: testShop.vat_number");
  expect(await succeed(root, "check")).toContain("No problems.");
});

test.each([
  ["draft:sent,sent:paid,draft:void", ["sent", "paid"]],
  ["draft:sent,draft:void,sent:void", ["sent", "void"]],
  ["draft:review,review:sent,sent:review,sent:paid,paid:draft,review:refused", ["sent", "paid"]],
])("with the states %s, --frozen sent freezes %s", (states, frozen) => {
  expect(frozenStates(parseStates(states), "sent")).toEqual(frozen);
});

test(
  "formulas, options, roll-ups and documents follow a renamed field, and keep one from being removed",
  SLOW,
  async () => {
    const root = copyOfApp();
    const [model, document] = ["", "-document"].map((end) => `src/app/test-bills/test-bill${end}.ts`);
    await succeed(root, "make:feature test_payer name street city");
    await succeed(
      root,
      "make:feature test_bill number:sequence=B{year}-{0} test_payer:references valid:date date:date memo:text unit:currency --lines quantity:integer,price:money --pdf --states a:b,a:c,b:c --frozen b",
    );
    editFile(
      root,
      "src/app/test-payers/test-payer.ts",
      "  city:",
      '  bills: field.integer({ label: phrase("Name") }).rollUp({ from: "test_bills", by: "test_payer_id" }),\n  city:',
    );
    expect(await succeed(root, "make:migration count_bills")).toContain("records:recompute test_payers");

    for (const [line, message] of [
      ["test_bill_line price", "test_bills.lines.total depends on price"],
      ["test_bill unit", "depends on unit"],
      ["test_bill test_payer", "test_payers.bills depends on test_payer_id"],
    ])
      expect(await runCommand(root, `remove:field ${line}`.split(" "))).toEqual({
        exitCode: 1,
        output: expect.stringContaining(message),
      });
    for (const line of [
      "rename:field test_bill date issued",
      "rename:field test_bill_line total amount",
      "rename:field test_bill test_payer client",
      "remove:field test_payer street",
      "remove:field test_bill memo",
      "remove:field test_bill valid",
    ])
      await succeed(root, line);
    expect(read(root, model)).toMatch(/year: "issued",\s+on: \["b", "c"\].*sum\(lines, "amount"\)/s);
    expect(read(root, "src/app/test-payers/test-payer.ts")).toContain('by: "client_id"');
    expect(read(root, document)).toContain(
      '  doc.columns(doc.address("client_id", "city"), doc.facts("issued")),\n  doc.lines("lines"),\n  doc.totals("total"),\n]',
    );
  },
);
