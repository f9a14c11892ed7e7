import { expect, test } from "vitest";
import { User } from "#framework/accounts";
import { Container } from "#framework/container";
import { column } from "#framework/database";
import { defineFeature, Features } from "#framework/features";
import { columnsOf, field } from "#framework/fields";
import { defineModel } from "#framework/orm";
import { defineAccess, permissionLabel } from "#framework/records";
import { checkActions } from "../../../src/framework/records/actions/action.ts";
import { startOffice } from "./office.ts";

const name = field.string(9, { label: "Name" });
const permissions = { read: "crm.read", write: "crm.write", moderate: "crm.moderate" };
const usual = { permissions, columns: { author: "author_id" }, edit: "anyone", delete: "author or moderator" };

const customers = (more = {}, display = {}) =>
  defineModel({
    table: "customers",
    tenant: true,
    columns: { id: column.id(), author_id: column.references(User).nullable(), ...columnsOf({ name, ...more }) },
    display: {
      name: "customers",
      one: "customer",
      many: "Customers",
      title: "name",
      fields: { name, ...more },
      ...display,
    },
  });

const featuresWith = (model, names = Object.values(permissions)) => {
  const declared = Object.fromEntries(names.map((each) => [each, { label: each, from: "owner" }]));
  return new Features({
    features: [defineFeature({ name: "customers", models: [model], permissions: declared })],
    container: new Container(),
  });
};

test.each([
  [{ permissions: undefined }, {}, "names no permissions"],
  [{ edit: undefined }, {}, 'has the rule "undefined"'],
  [{ edit: "everyone" }, {}, 'has the rule "everyone"'],
  [{ columns: {}, delete: "anyone", rows: "own" }, {}, "no author"],
  [{ columns: { author: "name" } }, {}, "for a user"],
  [{ columns: { author: "made_by" } }, {}, "which the model lacks"],
  [{}, { status: field.status({ a: "A", b: "B" }, { moves: { a: ["b"] } }) }, 'who may move a row to "b"'],
  [{}, { pay: field.money({ label: "Pay" }).restricted({ read: "crm.pay" }) }, "which others can't fill in"],
  [{}, { name: name.optional().restricted({ read: "crm.pay" }) }, "known to every reader"],
  [{}, { code: name.readOnly() }, "which a new row lacks"],
])("access that leaves something open is refused (%#)", (rules, fields, message) => {
  expect(() => defineAccess(customers(fields), { ...usual, ...rules })).toThrow(message);
});

test.each([
  ["delete", {}, "can't have that name"],
  ["send", { permission: undefined }, "names no permission"],
  ["send", { run: undefined }, "does nothing"],
  ["send", { input: { scan: field.file({ label: "Scan" }) } }, 'take the field "scan"'],
  ...["ids", "shown_count", "shown_last"].map((each) => [
    "send",
    { bulk: true, input: { [each]: name } },
    "as bulk requests do",
  ]),
])("an action that could never work is refused (%#)", (key, options, message) => {
  const action = { label: "Send", permission: "crm.write", input: {}, run() {}, ...options };
  expect(() => checkActions(customers(), { [key]: action })).toThrow(message);
});

test("a permission that no feature has stops the boot, for a model or for a field", () => {
  const misspelt = defineAccess(customers(), { ...usual, permissions: { ...permissions, read: "crm.raed" } });
  expect(() => featuresWith(misspelt.model)).toThrow(/names "crm.raed".*Did you mean "crm.read"/s);
  const { model } = defineAccess(customers({ pay: name.optional().restricted({ read: "crm.pay" }) }), usual);
  expect(() => featuresWith(model)).toThrow('names "crm.pay"');
});

test("a model with no defineAccess whose permissions were renamed is read by their holders alone", () => {
  const mayRead = (model, held, declared) => featuresWith(model, declared).mayRead(new Set(held), model);
  const [open, own] = [customers(), customers({}, { own: "author_id" })];
  expect([mayRead(open, []), mayRead(open, ["crm.write"]), mayRead(open, ["crm.read"])]).toEqual([false, false, true]);
  expect([mayRead(own, ["crm.read"]), mayRead(own, ["crm.read", "crm.moderate"])]).toEqual([false, true]);
  expect([mayRead(open, ["see"], ["see", "edit"]), mayRead(open, ["see", "edit"], ["see", "edit"])]).toEqual([
    false,
    true,
  ]);
});

test.each([
  [{}, "add, edit anyone's, and delete their own"],
  [{ edit: "author" }, "add, and edit and delete their own"],
  [{ rows: "own" }, "add, and edit and delete their own"],
  [{ edit: "nobody", delete: "nobody" }, "add"],
  [{ edit: () => true }, "add, and change as the rules allow"],
])("a permission's label follows the rules (%#)", (rules, label) => {
  const { model } = defineAccess(customers(), { ...usual, ...rules });
  expect(permissionLabel(model, "write").endsWith(label)).toBe(true);
});

test("a route that is left out takes its buttons, its selection and its trash with it", async () => {
  const { base, owner } = await startOffice({ routes: { without: ["restore", "import", "history", "pages.create"] } });
  await owner.add("/tickets", { subject: "Kept" });
  await owner.add("/tickets", { subject: "Binned" });
  const record = await owner.client.get(`${base}/tickets/2`);
  const list = await record.submit("Delete");
  expect(record.text + list.text).not.toMatch(/History|Undo|deleted ones|Import|New ticket/);
  for (const path of ["?deleted=1", "/export?deleted=1"])
    expect(await owner.statusOf("GET", `/tickets${path}`)).toBe(422);
  expect((await owner.client.get(`${base}/tickets?deleted=1`)).text).not.toContain("Binned");
  expect([
    await owner.statusOf("POST", "/tickets/bulk", { action: "restore", ids: [2] }),
    await owner.statusOf("POST", "/tickets/2/purge"),
  ]).toEqual([422, 404]);
  await expect(startOffice({ routes: { without: ["imprt"] } })).rejects.toThrow('Did you mean "import"');
});
