import { expect, test } from "vitest";
import { crm, Firm, Item } from "../fields/crm-models.ts";
import { Customer, Group, Order } from "../fields/shop-models.ts";
import { problems, startSheets } from "./shop-sheets.ts";

const STRANGERS = ["ID,Name,Email", "1,Xena,x@else.test", "2,Bobby,bob@x.test"];
const chosenMatch = ({ forms }) => forms.find(({ names }) => names.includes("match")).fields.match;

async function withCustomers() {
  const sheets = await startSheets();
  await sheets.add("/customers", { name: "Ada", email: "ada@x.test", credit: "1027" });
  await sheets.add("/customers", { name: "Bob", email: "bob@x.test" });
  const all = async () =>
    (await sheets.rows(Customer).orderBy("id").get()).map(({ name, credit }) => `${name} ${credit}`);
  return { ...sheets, all };
}

test("the preview doesn't match another system's ids, and imports only by the column that it has shown", async () => {
  const { upload, all } = await withCustomers();
  const preview = await upload("/customers", STRANGERS);
  expect([chosenMatch(preview), preview.text]).toEqual([
    "email",
    expect.stringMatching(/New records 1 Changed records 1 .* 3 Bob Name Bob Bobby/),
  ]);
  const byId = await preview.submit("Import", { match: "id" });
  expect(byId.text).toMatch(/Nothing has been imported yet.*New records 0 Changed records 2 .* 2 Ada Name Ada Xena/);
  // The first preview is still open in another tab.
  expect((await preview.submit("Import", { match: "id", previewed: "none" })).text).not.toContain("Imported");
  await (await byId.submit("Check again", { match: "email" })).submit("Import");
  expect(await all()).toEqual(["Ada 1027.00", "Bobby null", "Xena null"]);
});

test("the preview matches by id only for an export of this list, from this workspace and installation", async () => {
  const { upload, csv, add, stranger } = await withCustomers();
  const other = await stranger();
  await other.add("/customers", { name: "Theirs" });
  await add("/groups", { name: "Tools" });
  const elsewhere = await withCustomers();
  const own = await upload("/customers", await csv("/customers/export"));
  expect([chosenMatch(own), own.text]).toEqual([
    "id",
    expect.stringContaining("Ignored columns created_at, updated_at Import"),
  ]);
  const files = [
    await csv("/customers/export", { ...other, base: `/tenant/${other.tenant.id}` }),
    await elsewhere.csv("/customers/export"),
    await csv("/groups/export"),
  ];
  expect(await Array.fromAsync(files, async (file) => chosenMatch(await upload("/customers", file)))).toEqual([
    "email",
    "email",
    "none",
  ]);
});

test("without ?match=, the API refuses a row that would change both a record's title and its unique value", async () => {
  const { send, all } = await withCustomers();
  expect(problems(await send("/customers/import", STRANGERS))).toEqual([
    expect.stringMatching(/^2 The id 1 is that of "Ada", and this row looks like another record. Add \?match=id/),
  ]);
  expect(await all()).toEqual(["Ada 1027.00", "Bobby null"]);
  const counts = async (match) => {
    const { meta } = await send(`/customers/import?dry_run=true&match=${match}`, STRANGERS);
    return [meta.created, meta.updated, meta.unchanged, meta.refused];
  };
  expect([await counts("id"), await counts("email"), await counts("none")]).toEqual([
    [0, 1, 1, 0],
    [1, 0, 1, 0],
    [1, 0, 0, 1],
  ]);
  for (const [match, file] of [
    ["name", STRANGERS],
    ["email", ["name", "Cy"]],
  ])
    expect(await send(`/customers/import?match=${match}`, file)).toMatchObject({
      status: 422,
      error: { details: { match: [expect.stringContaining("one of: none")] } },
    });
});

test("the ids of another installation's export name nothing here", async () => {
  const [here, there] = [await startSheets(), await startSheets()];
  await here.add("/groups", { name: "Ours" });
  await there.add("/groups", { name: "Theirs" });
  await here.send("/groups/import", await there.csv("/groups/export"));
  expect(await here.rows(Group).orderBy("id").pluck("name")).toEqual(["Ours", "Theirs"]);
});

test("the same number in another form is no change, in an import or a PATCH", async () => {
  const { app, api, send, rows } = await withCustomers();
  const before = await rows(Customer).get();
  app.clock.advance({ minutes: 1 });
  for (const credit of ["1027", '"1,027.0"', "01027"])
    expect((await send("/customers/import", ["email,credit", `ADA@x.test,${credit}`])).meta).toMatchObject({
      updated: 0,
      unchanged: 1,
    });
  await api("PATCH", "/customers/1", { credit: 1027 });
  expect(await rows(Customer).get()).toEqual(before);
});

test("a new number is kept and the counter moves past it, and a taken one is refused unless it is the match", async () => {
  const { add, send, rows } = await withCustomers();
  const file = ["Number,Customer", ",Ada", "10005,Ada", "10006,Nobody", "1,Bob", "INV-7,Ada", "0,Ada"];
  expect(problems(await send("/orders/import", file)).map((text) => text.split(":")[0])).toEqual([
    "4 Customer",
    "6 Number",
    "7 Number",
  ]);
  const corrected = ["Number,Customer", "10005,Bob", "10006,Bob"];
  expect(problems(await send("/orders/import", corrected))).toEqual(["2 Number: Another record has this."]);
  expect((await send("/orders/import?match=number", corrected)).meta).toMatchObject({
    created: 0,
    updated: 1,
    unchanged: 1,
  });
  await add("/orders", { customer_id: 1 });
  expect(await rows(Order).orderBy("id").pluck("number")).toEqual([10007, 10005, 1, 10006, 10008]);

  expect(problems(await send("/orders/import", ["id,Number,Customer", "1,77,Bob"]))[0]).toContain(
    "looks like another record",
  );
  const renumbered = await send("/orders/import?match=id", ["id,Number", "1,77", "2,1"]);
  expect([renumbered.meta.ignored, problems(renumbered)]).toEqual([["Number"], ["3 Number: Another record has this."]]);
});

test("a row from before a required field is updated, and a column that the file lacks stays as it is", async () => {
  const { send, rows } = await startSheets(crm);
  await rows(Firm).insert({ name: "Old", email: "old@x.test" });
  await rows(Item).insert({ name: "Saw", size: "large" });
  const answer = await send("/firms/import", ["email,name", "old@x.test,Renamed", "new@x.test,New"]);
  expect(problems(answer)).toEqual(["3 Country: Enter a country."]);
  await send("/items/import", ["name,code", "Saw,S1"]);
  expect([await rows(Firm).first(), await rows(Item).first()]).toMatchObject([
    { name: "Renamed", country: null },
    { code: "S1", checked: null, size: "large" },
  ]);
});

test("a reference can be given by the other record's unique value", async () => {
  const { add, send, rows } = await withCustomers();
  await add("/customers", { name: "Ada", email: "second@x.test" });
  expect(problems(await send("/orders/import", ["customer", "SECOND@x.test", "ada@x.test", "no@x.test"]))).toEqual([
    '4 Customer: None is called "no@x.test".',
  ]);
  expect(await rows(Order).orderBy("id").pluck("customer_id")).toEqual([3, 1]);
});

test("another system's customer ids aren't taken for ours", async () => {
  const { upload, rows } = await withCustomers();
  const preview = await upload("/orders", ["ID,Number,Customer ID", "1,5001,1", "2,5002,#2"]);
  expect(preview.text).toMatch(
    /numbers under Customer ID are read as ids of this workspace.* 2 Customer: The file's ids are from elsewhere/,
  );
  await preview.submit("Import");
  expect(await rows(Order).pluck("customer_id")).toEqual([2]);
});

test("a title that is the unique value is renamed by id only in our own export, or when that is asked for", async () => {
  const { add, csv, send, rows } = await startSheets(crm);
  await add("/items", { name: "Saw" });
  expect(problems(await send("/items/import", ["ID,Name", "1,Stranger"]))[0]).toContain("looks like another record");
  await send("/items/import", (await csv("/items/export")).replace("Saw", "Bow saw"));
  expect(await rows(Item).pluck("name")).toEqual(["Bow saw"]);
  expect((await send("/items/import?match=id", ["ID,Name", "1,Hacksaw"])).meta.updated).toBe(1);
});
