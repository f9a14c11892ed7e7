import { expect, test } from "vitest";
import { z } from "zod";
import { Team, UserRepository } from "#framework/accounts";
import { Database, QueryExecuted } from "#framework/database";
import { ConflictError } from "#framework/errors";
import { fieldsOf, inputOf } from "#framework/fields";
import { Files } from "#framework/files";
import { Languages } from "#framework/i18n";
import { EntityCreated } from "#framework/orm";
import { importSheet, Records, RecordsImported } from "#framework/records";
import { atOnce } from "#framework/testing";
import { Customer, Expense, Group, models, Order } from "../fields/shop-models.ts";
import { problems, startSheets } from "./shop-sheets.ts";

test("good rows go in, and bad ones are reported by their row in the file, with one event and one entry", async () => {
  const { app, api, send, owner, base } = await startSheets();
  const [imports, created] = [app.record(RecordsImported), app.record(EntityCreated)];
  const answer = await send("/customers/import", [
    "Our customers",
    "CREDIT;name;E-mail;Since;Tier;Active;Colour",
    "1.234,50;Ada;ADA@example.test;25.03.1990;GOLD;yes;red",
    "",
    "-1;Bob;bob;;tin;;",
    "3;;;;;;",
    "4;Eve;;31.02.1990;;;",
    "5;Ada again; ada@example.test;;;;",
    ";Zoë;;;;;",
  ]);
  expect(problems(answer)).toEqual([
    expect.stringMatching(/^5 Email: .* Credit: Enter 0 or more. Tier: /),
    expect.stringMatching(/^6 Name: /),
    expect.stringMatching(/^7 Since: "31.02.1990" is not a date/),
    "8 Email: Row 3 has this too.",
  ]);
  expect([answer.data.imported, answer.meta]).toEqual([
    2,
    { created: 2, updated: 0, unchanged: 0, refused: 4, ignored: ["Colour"] },
  ]);
  expect((await api("GET", "/customers?sort=id")).data).toMatchObject([
    {
      email: "ada@example.test",
      credit: "1234.50",
      since: "1990-03-25",
      tier: "gold",
      active: true,
      author_id: owner.user.id,
    },
    { name: "Zoë", email: null, credit: null, tier: "basic", active: false },
  ]);
  expect([imports.map(({ data }) => data.created), created]).toEqual([[2], []]);
  expect((await owner.client.get(`${base}/activity`)).text.match(/created the (import|customer) .*?\)/g)).toEqual([
    "created the import Customers (2)",
  ]);
});

test("an id or a unique value updates its record, and only in the columns that the file has", async () => {
  const { api, add, send, stranger } = await startSheets();
  for (const name of ["a", "b", "c", "d", "e"]) await add("/customers", { name, email: `${name}@x.test`, credit: "1" });
  await api("DELETE", "/customers/3");
  const other = await stranger();
  const theirs = await other.add("/customers", { name: "Theirs", email: "t@x.test" });
  const answer = await send("/customers/import", [
    "id,name,email",
    "1,a,",
    ",Bob,B@x.test",
    ",Cy,c@x.test",
    "4,Di,e@x.test",
    `${theirs.id},Mine,t@x.test`,
    "cus_9,Foreign,",
  ]);
  expect(problems(answer)).toEqual([
    expect.stringContaining("4 Email: A deleted record"),
    "5 Email: Another record has this.",
  ]);
  expect(
    (await api("GET", "/customers?sort=id")).data.map(({ name, email, credit }) => `${name} ${email} ${credit}`),
  ).toEqual([
    "a null 1.00",
    "Bob b@x.test 1.00",
    "d d@x.test 1.00",
    "e e@x.test 1.00",
    "Mine t@x.test null",
    "Foreign null null",
  ]);
  expect((await other.api("GET", "/customers")).data).toMatchObject([{ name: "Theirs" }]);
});

test("an ambiguous column imports nothing until the caller states it, and a dry run never does", async () => {
  const { api, send } = await startSheets();
  const file = ["name,since", "Ada,03/04/2030"];
  expect(await send("/customers/import", file)).toMatchObject({
    status: 422,
    message: expect.stringContaining("?formats[since]=dmy|mdy"),
  });
  expect((await send("/customers/import?formats[since]=dmy&dry_run=true", file)).data.imported).toBe(1);
  await send("/customers/import?formats[since]=mdy", file);
  expect((await api("GET", "/customers")).data).toMatchObject([{ id: 1, since: "2030-03-04" }]);
});

test("references are matched by name, members by address too, and a status and lines are ignored", async () => {
  const { api, add, send, stranger, owner } = await startSheets();
  for (const name of ["Müller", "Twin", "twin", "Gone"]) await add("/customers", { name });
  await api("DELETE", "/customers/4");
  const other = await stranger();
  await other.add("/customers", { name: "Abroad" });
  const answer = await send("/orders/import", [
    "number,customer,seller,status,lines",
    `7,MÜLLER ,${owner.user.email},paid,x`,
    "8,Twin,,,",
    `9,twin #3,${owner.user.name},,`,
    ...["Gone", "Abroad", "#5", "1"].map((name) => `,${name},,,`),
    `,Müller,${other.user.email},,`,
  ]);
  expect(problems(answer).map((text) => text.replace(/ ".*/, ""))).toEqual([
    "3 Customer: Several are called",
    "5 Customer: None is called",
    "6 Customer: None is called",
    "7 Customer: Choose one that exists.",
    "8 Customer: None is called",
    "9 Seller: None is called",
  ]);
  await send("/orders/import", ["Customer ID", "2"]);
  expect((await api("GET", "/orders?sort=id")).data).toMatchObject([
    { number: 7, customer_id: 1, seller_id: owner.user.id, status: "draft", lines: [] },
    { number: 9, customer_id: 3, seller_id: owner.user.id },
    { number: 10, customer_id: 2 },
  ]);
});

test("a row may name one from earlier in the file, in a dry run too, and can't close a circle", async () => {
  const { api, send, rows } = await startSheets();
  const file = ["name,parent", "Tools,", "Saws,Tools", "Bow saws,saws"];
  expect([(await send("/groups/import?dry_run=true", file)).data, await rows(Group).count()]).toEqual([
    { imported: 3, errors: [] },
    0,
  ]);
  await send("/groups/import", file);
  const [tools, saws, bow] = (await api("GET", "/groups?sort=id")).data;
  expect([saws.parent_id, bow.parent_id]).toEqual([tools.id, saws.id]);
  expect(problems(await send("/groups/import", ["id,parent", `${tools.id},Bow saws`]))[0]).toContain("part of itself");
  await send("/products/import", ["name,groups", "Saw,Saws; Tools", "Nail,"]);
  expect((await api("GET", "/products?sort=id")).data).toMatchObject([{ groups: [tools.id, saws.id] }, { groups: [] }]);
});

test("a row passes the service's rules, and reaches only what the person's form does", async () => {
  const { app, tenant, owner, api, add, send, csv, join } = await startSheets();
  for (const name of ["Ada", "Bob"]) await add("/customers", { name });
  for (const _ of [1, 2]) await add("/orders", { customer_id: 1 });
  await api("POST", "/orders/1/status", { status: "sent" });
  expect(problems(await send("/orders/import", ["id,customer", "1,Bob", "2,Bob"]))).toEqual([
    "2 It can no longer be changed.",
  ]);

  await send("/orders/1/comments/import", ["body", "First"]);
  expect(problems(await send("/orders/2/comments/import", ["id,body", "1,Moved"]))[0]).toContain(
    "can't change from here",
  );
  expect((await api("GET", "/orders/1/comments")).data).toMatchObject([{ body: "First" }]);
  expect(await csv("/orders/2/comments/export")).not.toContain("First");

  const member = await join("member");
  await add("/expenses", { name: "Secret" });
  expect((await send("/expenses/import", ["id,name", "1,Taken", ",Own"], member)).meta).toMatchObject({
    created: 1,
    refused: 1,
  });
  expect((await csv("/expenses/export", member)).match(/Secret|Taken|Own\b/g)).toEqual(["Own"]);
  await app.make(Team).setPermissions(tenant, owner.user, { member: ["shop_expenses.read"] });
  expect((await send("/expenses/import", ["name", "No"], member)).status).toBe(403);
});

test("a rule that reads the database sees the rows before, and the form's own schema applies", async () => {
  const { app, actor, rows } = await startSheets();
  class AtMostTwo extends Records {
    async check() {
      if ((await rows(Customer).count()) >= 2) throw new ConflictError("Two is the limit.");
    }
  }
  const service = new AtMostTwo(
    { db: app.make(Database), files: app.make(Files), models },
    Customer,
    fieldsOf(Customer),
  );
  const input = inputOf(fieldsOf(Customer)).extend({ name: z.string().regex(/^[A-Z]/, "Begin with a capital.") });
  const importer = { ...actor, t: app.make(Languages).translator() };
  for (const dryRun of [true, false]) {
    const { errors } = await importSheet(service, importer, Buffer.from("name\nA\nb\nC\nD"), { input, dryRun });
    expect([errors, await rows(Customer).count()]).toEqual([
      [
        { row: 3, message: "Name: Begin with a capital." },
        { row: 5, message: "Two is the limit." },
      ],
      dryRun ? 0 : 2,
    ]);
  }
});

test("imports and saves whose rule locks the row that they refer to take turns, and don't deadlock", async () => {
  const { app, actor, add, rows, service } = await startSheets();
  class Capped extends Records {
    async check(_actor, { customer_id }) {
      await rows(Customer).where("id", customer_id).lock().first();
      if ((await rows(Expense).count()) >= 7) throw new ConflictError();
    }
  }
  const expenses = new Capped(service(Expense).parts, Expense, fieldsOf(Expense));
  await add("/customers", { name: "Ada" });
  const importer = { ...actor, t: app.make(Languages).translator() };
  const options = { input: inputOf(fieldsOf(Expense)) };
  const queries = app.record(QueryExecuted);
  const imports = [1, 2, 3, 4].map(() =>
    importSheet(expenses, importer, Buffer.from("name,customer\nGift,Ada\nLunch,Ada"), options),
  );
  const saving = atOnce(2, () => expenses.create(actor, { name: "Taxi", customer_id: 1 }));
  const [{ refusals }, ...reports] = await Promise.all([saving, ...imports]);
  const refused = [...refusals, ...reports.flatMap(({ errors }) => errors)];
  expect([await rows(Expense).count(), refused.length]).toEqual([7, 3]);
  expect(queries.filter(({ data }) => data.failed)).toEqual([]);
});

test("a row is refused if what it refers to goes while its rule runs", async () => {
  const { app, actor, add, rows, service } = await startSheets();
  class Outrun extends Records {
    async check(_actor, { name, customer_id }) {
      if (name === "Late") await rows(Customer).where("id", customer_id).delete();
    }
  }
  const expenses = new Outrun(service(Expense).parts, Expense, fieldsOf(Expense));
  await add("/customers", { name: "Ada" });
  const importer = { ...actor, t: app.make(Languages).translator() };
  const file = Buffer.from("name,customer\nLate,Ada\nGift,Ada");
  const { errors } = await importSheet(expenses, importer, file, { input: inputOf(fieldsOf(Expense)) });
  expect(errors).toEqual([{ row: 2, message: "Customer: Choose one that exists." }]);
  expect(await rows(Expense).pluck("name")).toEqual(["Gift"]);
});

test("an export is the list as it is narrowed, disarms formulas, and changes nothing when it is imported", async () => {
  const { app, api, add, send, csv, owner, base, rows } = await startSheets();
  await add("/customers", {
    name: "=1+1",
    email: "a@x.test",
    since: "2030-03-04",
    credit: "1234.5",
    tier: "gold",
    phone: "+1 202 555 0123",
  });
  await add("/customers", { name: "Twin", seen_at: "2030-10-27T00:30:15.250Z", about: ' "a";\r\n\tb ', active: true });
  await add("/customers", { name: "Twin" });
  for (const name of ["A; B", "C, D"]) await add("/groups", { name });
  await add("/products", { name: "Saw", groups: [1, 2] });
  await add("/orders", {
    customer_id: 3,
    seller_id: owner.user.id,
    lines: [{ product_id: 1, quantity: 3, price: "0.5" }],
  });
  await api("POST", "/orders/1/status", { status: "sent" });
  expect(await csv("/customers/export?tier=gold")).toMatch(
    /^\ufeff?"id","name",.*\r\n1,"'=1\+1",.*,1234.50,"gold",.*\r\n$/,
  );
  expect(await csv("/orders/export")).toMatch(
    /"customer","seller","status","total",.*\r\n1,1,"Twin #3",.*"sent",1.50,/,
  );
  expect((await csv("/customers/export?sort=name&per_page=1")).match(/^\d(?=,)/gm)).toEqual(["1", "2", "3"]);

  await owner.client.post("/account/region", { _method: "PUT", locale: "es", time_zone: "Europe/Madrid" });
  app.clock.set(app.clock.after(60));
  const before = [await rows(Customer).get(), await rows(Order).get()];
  for (const [path, unchanged] of Object.entries({ "/customers": 3, "/groups": 2, "/products": 1, "/orders": 1 })) {
    const fromPage = (await owner.client.get(`${base}${path}/export`)).body;
    expect(fromPage).toContain('"id";');
    for (const file of [await csv(`${path}/export`), fromPage])
      expect((await send(`${path}/import`, file)).meta).toMatchObject({
        created: 0,
        updated: 0,
        unchanged,
        refused: 0,
      });
  }
  expect([await rows(Customer).get(), await rows(Order).get()]).toEqual(before);
  expect((await owner.client.get(`${base}/activity`)).text).toContain("la exportación");
});

test("an export has every row of a long list once, in any order", async () => {
  const { csv, rows } = await startSheets();
  await rows(Customer).insertMany(Array.from({ length: 1100 }, (_, n) => ({ name: `N${n % 7}`, tier: "basic" })));
  for (const sort of ["-id", "id", "-name"]) {
    const ids = (await csv(`/customers/export?sort=${sort}`)).match(/^\d+/gm);
    expect([ids.length, new Set(ids).size]).toEqual([1100, 1100]);
  }
});

test("an export tells apart members of one name", async () => {
  const { app, api, add, csv, send, owner, join } = await startSheets();
  const { user } = await join("member");
  await app.make(UserRepository).update(user.id, { name: owner.user.name.toUpperCase() });
  await add("/customers", { name: "Ada" });
  await add("/orders", { customer_id: 1, seller_id: user.id });
  const [name] = /OWNER 1[^"]*/.exec(await csv("/orders/export"));
  expect(name).toBe(`OWNER 1 #${user.id}`);
  expect(problems(await send("/orders/import", ["customer,seller", `Ada,${name}`]))).toEqual([]);
  expect((await api("GET", "/orders/2")).data.seller_id).toBe(user.id);
});

test("an export tells apart rows of one name, and says whose each is where members reach only their own", async () => {
  const { add, csv, send } = await startSheets();
  for (const name of ["Ada", "Ada", "Bob", "Ada #2"]) await add("/customers", { name });
  for (const customer_id of [2, 3]) await add("/expenses", { name: "Gift", customer_id });
  const file = await csv("/expenses/export");
  expect(file).toMatch(/"customer","author",.*\n2,"Gift","Bob","Owner 1",.*\n1,"Gift","Ada #2","Owner 1",/s);
  expect((await send("/expenses/import", file)).meta).toMatchObject({ unchanged: 2, refused: 0 });
});
