import { expect, test } from "vitest";
import { column, Database, defineMigration } from "#framework/database";
import { ConflictError } from "#framework/errors";
import { defineFeature } from "#framework/features";
import { columnsOf, field, fieldsOf, inputOf } from "#framework/fields";
import { Files } from "#framework/files";
import { Languages } from "#framework/i18n";
import { defineModel } from "#framework/orm";
import { importSheet, Records } from "#framework/records";
import { atOnce, samplesOf } from "#framework/testing";
import { startShop } from "./shop.ts";
import { Customer, Expense, Order } from "./shop-models.ts";

const fields = {
  seat: field.integer({ label: "Seat", min: 5, max: 9 }),
  row: field.integer({ label: "Row", min: -3, max: 0 }).optional(),
  ticket: field.file({ label: "Ticket", types: ["application/pdf"] }).optional(),
};
const model = (table, options) =>
  defineModel({
    table,
    tenant: true,
    columns: { id: column.id(), ...columnsOf(fields) },
    display: { name: table, one: "seat", many: "Seats", fields, pages: false },
    ...options,
  });
const [Seat, Stool] = [model("seats", { softDeletes: true }), model("stools")];
function up(schema) {
  for (const { table, columns } of [Seat, Stool]) schema.createTable(table, columns);
}
const hall = defineFeature({
  name: "hall",
  models: [Seat, Stool],
  migrations: [defineMigration("20300103000000_hall", { up })],
  permissions: { "seats.read": { label: "Read", from: "member" } },
});

class Seats extends Records {
  async check(actor, { seat }) {
    const { total } = await this.list(actor, {}, (rows) => rows.where("seat", seat));
    if (total > 0) throw new ConflictError("It is taken.");
  }

  checkDelete(_actor, { seat }) {
    if (seat === 9) throw new ConflictError("It is paid for.");
  }
}

async function start(model) {
  const shop = await startShop({ features: [hall] });
  const parts = { db: shop.app.make(Database), files: shop.app.make(Files), models: [model] };
  return { ...shop, seats: new Seats(parts, model, fields) };
}

test("undoing a delete passes the same rules as making the record", async () => {
  const { seats, actor } = await start(Seat);
  await seats.create(actor, { seat: 5 });
  await seats.delete(actor, 1);
  await seats.create(actor, { seat: 5 });
  await expect(seats.restore(actor, 1)).rejects.toThrow("It is taken.");
  await seats.purge(actor, 2);
  expect(await seats.restore(actor, 1)).toMatchObject({ seat: 5, deleted_at: null });
});

test.each([Seat, Stool])("a rule can refuse to delete or purge one of the $table", async (model) => {
  const { seats, actor } = await start(model);
  await seats.create(actor, { seat: 9 });
  for (const action of ["delete", "purge"]) await expect(seats[action](actor, 1)).rejects.toThrow("It is paid for.");
  expect((await seats.list(actor)).total).toBe(1);
});

test("a list's address can't crash it where the model has no deleted rows or times", async () => {
  const { seats, actor } = await start(Stool);
  await seats.create(actor, { seat: 5 });
  expect((await seats.list(actor, { deleted: true })).total).toBe(0);
  await expect(seats.list(actor, { sort: "-created_at" })).rejects.toMatchObject({ status: 422 });
});

test("columns that go with a change of status are saved with it, or not at all", async () => {
  const { add, service, actor, owner } = await startShop();
  await add("/customers", { name: "Ada" });
  await add("/orders", { customer_id: 1 });
  const move = (to) => service(Order).move(actor, 1, to, { seller_id: owner.user.id });
  await expect(move("paid")).rejects.toMatchObject({ status: 409 });
  expect((await service(Order).find(actor, 1)).seller_id).toBe(null);
  expect(await move("sent")).toMatchObject({ status: "sent", seller_id: owner.user.id });
});

test("samples keep to a number's range and a file's types", async () => {
  const { app, tenant, owner } = await start(Seat);
  const { first, second } = await samplesOf(app, Seat, { tenant, user: owner.user });
  for (const { json } of [first, second])
    expect(inputOf(fields).safeParse({ ...json, ticket: undefined }).error).toBe(undefined);
  expect([first.json.seat, second.json.seat, await first.json.ticket.slice(0, 5).text()]).toEqual([5, 6, "%PDF-"]);
});

test("saves whose rule locks the row that they refer to take turns, and don't deadlock", async () => {
  const { add, service, rows, actor } = await startShop();
  class Capped extends Records {
    async check(_actor, { customer_id }) {
      await rows(Customer).where("id", customer_id).lock().first();
      if ((await rows(Expense).count()) >= 5) throw new ConflictError();
    }
  }
  const expenses = new Capped(service(Expense).parts, Expense, fieldsOf(Expense));
  await add("/customers", { name: "Ada" });
  const created = await atOnce(9, () => expenses.create(actor, { name: "Gift", customer_id: 1 }));
  expect([created.results.length, created.refusals.length]).toEqual([5, 4]);

  const ids = created.results.map(({ id }) => id);
  for (const id of ids) await expenses.delete(actor, id);
  expect((await atOnce(5, () => expenses.restore(actor, ids.pop()))).results).toHaveLength(5);
  await expect(expenses.create(actor, { name: "Gift", customer_id: 9 })).rejects.toMatchObject({ status: 422 });
});

test("what runs after a save runs for every way of saving, and its changes are in the answer", async () => {
  const { app, service, rows, actor } = await startShop();
  const seen = [];
  class Noting extends Records {
    async saved(_actor, { id, name }, before) {
      seen.push(`${before?.name} > ${name}`);
      await rows(Customer).where("id", id).update({ about: name });
    }
  }
  const customers = new Noting(service(Customer).parts, Customer, fieldsOf(Customer));
  expect(await customers.create(actor, { name: "A", active: true })).toMatchObject({ about: "A" });
  await customers.update(actor, 1, { name: "B" });
  await customers.delete(actor, 1);
  await customers.restore(actor, 1);
  const importer = { ...actor, t: app.make(Languages).translator() };
  await importSheet(customers, importer, Buffer.from("id,name\n1,C\n,D\n,E"));
  expect(seen).toEqual(["undefined > A", "A > B", "undefined > B", "B > C", "undefined > D", "undefined > E"]);
});

test("a job or an outsider makes a whole record with no author, and only with the workspace's own rows", async () => {
  const { add, service, tenant, stranger, owner, base } = await startShop();
  await add("/customers", { name: "Ada" });
  await add("/products", { name: "Tea" });
  const foreign = await (await stranger()).add("/customers", { name: "Eve" });
  const lines = [{ product_id: 1, quantity: 2, price: "1.50" }];
  const create = (customer_id) => service(Order).createWithoutActor(tenant, { customer_id, lines });
  await expect(create(foreign.id)).rejects.toMatchObject({ status: 422 });
  expect(await create(1)).toMatchObject({ number: 1, status: "draft", author_id: null, lines });
  expect(await service(Expense).createWithoutActor(tenant, { name: "Fee" })).toMatchObject({ author_id: null });
  expect((await owner.client.get(`${base}/activity`)).text).toContain("Someone created the order 1");
});

test("a required text of only white space is refused, and other text keeps its own", () => {
  const schema = inputOf({ body: field.text({ label: "Body" }) });
  expect([schema.safeParse({ body: " \n" }).success, schema.parse({ body: " a\n" }).body]).toEqual([false, " a\n"]);
});

test("a sample row that is referred to has an address that can be mailed", async () => {
  const { app, tenant, owner, rows } = await startShop();
  await samplesOf(app, Order, { tenant, user: owner.user });
  expect((await rows(Customer).first()).email).toMatch(/^\w+@example.test$/);
});
