import { globSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { choicesOf } from "../../../src/framework/devtools/generate/models/parse-fields.ts";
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
