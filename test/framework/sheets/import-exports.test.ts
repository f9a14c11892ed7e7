import { expect, test } from "vitest";
import { UserRepository } from "#framework/accounts";
import { Languages } from "#framework/i18n";
import { readSheet } from "#framework/sheets";
import { xlsxStream } from "../../../src/framework/sheets/write/xlsx.ts";
import { crm, Item } from "../fields/crm-models.ts";
import { Customer, Order } from "../fields/shop-models.ts";
import { problems, startSheets } from "./shop-sheets.ts";

const withoutMarks = (file) => file.replace(/,"[^",]*"\r\n/g, "\r\n");
const linkIn = ({ body }, text) => new RegExp(`href="([^"]*)">${text}`).exec(body)[1];

async function withCustomers() {
  const sheets = await startSheets();
  for (const name of ["Ada", "Bob", "Cy", "Di"])
    await sheets.add("/customers", { name, credit: "10", phone: "02079461001" });
  const all = async () =>
    (await sheets.rows(Customer).orderBy("id").get()).map(({ name, credit }) => `${name} ${credit}`);
  return { ...sheets, all };
}

test("an export's untouched rows are skipped, and one that both people changed is refused and named", async () => {
  const { api, csv, send, upload, all } = await withCustomers();
  const file = (await csv("/customers/export")).replace('"Ada"', '"Ada L."').replace('"Cy"', '"Cyril"');
  expect(file).toMatch(/"updated_at","export_mark"\r\n/);
  for (const id of [2, 3]) await api("PATCH", `/customers/${id}`, { credit: "99" });
  await api("DELETE", "/customers/4");
  expect((await upload("/customers", file)).text).toMatch(
    /2 Di Skipped: the record has changed.* 4 Bob Skipped.* 5 Ada Name Ada Ada L\./,
  );
  const answer = await send("/customers/import", file);
  expect([problems(answer), answer.meta]).toEqual([
    ['3 "Cy" has changed since the export (Credit), and so has this row. Export it again, and make your change there.'],
    { created: 0, updated: 1, unchanged: 2, refused: 1, ignored: ["created_at", "updated_at"] },
  ]);
  expect(await all()).toEqual(["Ada L. 10.00", "Bob 99.00", "Cy 99.00"]);
  expect((await send("/customers/import", file)).meta).toMatchObject({ updated: 0, unchanged: 3, refused: 1 });
});

test("a renamed customer is no change to its orders, and a changed status is said to be ignored", async () => {
  const { api, add, csv, upload, rows, owner } = await withCustomers();
  for (const _ of [1, 2]) await add("/orders", { customer_id: 1 });
  const file = (await csv("/orders/export?sort=id")).replace(',,"draft"', `,"${owner.user.email}","paid"`);
  await api("PATCH", "/customers/1", { name: "Adele" });
  await api("PATCH", "/customers/2", { name: "Ada" });
  await api("POST", "/orders/2/status", { status: "sent" });
  const preview = await upload("/orders", file);
  expect(preview.text).toMatch(
    /Changed records 1 Unchanged records 1 .* Status is changed in 1 row, and that will be ignored/,
  );
  expect(preview.text).toContain(`2 1 Seller (empty) ${owner.user.name} 2 1 Status Draft Paid Ignored The first rows`);
  await preview.submit("Import");
  expect(await rows(Order).orderBy("id").get()).toMatchObject([
    { customer_id: 1, seller_id: owner.user.id, status: "draft" },
    { customer_id: 1, status: "sent" },
  ]);
});

test("a zero that a spreadsheet has dropped is kept, with or without the export's marks", async () => {
  const { api, csv, send, upload, rows, stranger } = await withCustomers();
  const saved = (await csv("/customers/export")).replaceAll('"02079461001"', "2079461001").replaceAll("10.00", "10");
  await api("PATCH", "/customers/1", { phone: "02079461002" });
  expect((await send("/customers/import", saved.replace('"Bob"', '"Rob"'))).meta).toMatchObject({
    updated: 1,
    unchanged: 3,
  });
  expect((await upload("/customers", saved)).text).toContain(
    "A spreadsheet has reformatted Phone in 4 rows. The stored values are kept.",
  );
  await send("/customers/import", withoutMarks(saved).replace(/^1,.*/m, ""));
  expect(await rows(Customer).orderBy("id").pluck("phone")).toEqual(["02079461002", ...Array(3).fill("02079461001")]);

  const other = await stranger();
  const copied = await send("/customers/import", saved, { ...other, base: `/tenant/${other.tenant.id}` });
  expect([copied.data.imported, problems(copied)[0]]).toEqual([
    0,
    expect.stringContaining("Phone: A spreadsheet has made a number or a date"),
  ]);
});

test("what a spreadsheet makes of a text is told from a person's edit", async () => {
  const { send, rows } = await startSheets(crm);
  const converted = [
    ["007", "7"],
    ["1.10", "1.1"],
    ["+4420", "4420"],
    ["123456789012", "1.23457E+11"],
    ["12345678901234567", "12345678901234500"],
    ["22345678901234567", "2.23456789012346E+016"],
    ["1E5", "1.00E+05"],
    ["1-2", "2-Jan"],
    ["3/4", "03/04/30"],
    ["MAR1", "1-Mar"],
    ["10:30", "10:30:00 AM"],
    ["2030-01-31", "1/31/2030"],
    ["true", "TRUE"],
    ["5%", "5.00%"],
    ["1,000", "1000"],
    ["2,500.00", "2500"],
    [".5", "0.5"],
    ["6.", "6"],
    ["(8)", "-8"],
    ["$5", "$5.00"],
  ];
  const edited = [
    ["008", "08"],
    ["9", "009"],
    ["1.2", "1.2.10"],
    ["4-5", "4-6"],
    ["2030-01-02", "2030-02-01"],
    ["32345678901234567", "32345678901234568"],
    ["0011", ""],
  ];
  const all = [...converted, ...edited];
  await rows(Item).insertMany(all.map(([code], n) => ({ name: `Item ${n}`, code, size: "small" })));
  const file = ["name,code", ...all.map(([, cell], n) => `Item ${n},${cell}`)];
  expect((await send("/items/import?match=name", file)).meta).toMatchObject({ refused: 0, reformatted: ["code"] });
  expect(await rows(Item).orderBy("id").pluck("code")).toEqual([
    ...converted.map(([code]) => code),
    ...edited.map(([, cell]) => cell || null),
  ]);

  // In an .xlsx file, a cell says that it is text.
  await send(
    "/items/import?match=name",
    Buffer.concat(await Array.fromAsync(xlsxStream(["name", "code"], [["Item 0", "7"]]))),
  );
  expect(await rows(Item).where("id", 1).pluck("code")).toEqual(["7"]);
});

test("barcodes that a spreadsheet has cut to one number stay apart, and make no new record", async () => {
  const { add, csv, send, rows, stranger } = await startSheets(crm);
  for (const code of ["4006381333931", "4006381333948", "1/2"])
    await add("/items", { name: `Item of ${code.at(-1)}`, code });
  const saved = (await csv("/items/export"))
    .replace(/"40063\d+"/g, "4.00638E+12")
    .replace('"1/2"', "01/02/30")
    .replaceAll('"small"', "large");
  expect((await send("/items/import", saved)).meta).toMatchObject({ updated: 3, refused: 0 });
  expect(await rows(Item).orderBy("id").pluck("code")).toEqual(["4006381333931", "4006381333948", "1/2"]);
  const other = await stranger();
  expect((await send("/items/import", saved, { ...other, base: `/tenant/${other.tenant.id}` })).data.imported).toBe(0);
  expect(problems(await send("/items/import", ["name,code", "New,4.00638E+12"]))[0]).toContain(
    "A spreadsheet has made",
  );
});

test("an old export brings a purged record back only when that is asked for", async () => {
  const { api, csv, send, all } = await withCustomers();
  const file = (await csv("/customers/export?sort=id")).replace('"Bob"', '"Rob"');
  for (const id of [1, 2])
    for (const call of [
      ["DELETE", ""],
      ["POST", "/purge"],
    ])
      await api(call[0], `/customers/${id}${call[1]}`);
  expect(problems(await send("/customers/import", file))).toEqual([
    expect.stringContaining("3 This record has been purged"),
  ]);
  expect(await all()).toEqual(["Cy 10.00", "Di 10.00"]);
  await send("/customers/import", file.replace(/^1,/m, ","));
  expect((await all()).at(-1)).toBe("Ada 10.00");
});

test("an .xlsx export has typed cells, and comes back unchanged for a colleague in another time zone", async () => {
  const { app, add, download, upload, owner, base, join } = await startSheets();
  const values = {
    name: "007",
    since: "2030-03-04",
    seen_at: "2030-06-01T10:30:15.250Z",
    credit: "1027",
    active: true,
  };
  await add("/customers", { ...values, phone: "02079461001", about: "=1\r\n b" });
  await add("/customers", { name: "Night", seen_at: "2030-10-27T00:30:00.000Z" });
  await app.make(UserRepository).update(owner.user.id, { time_zone: "Europe/Madrid" });
  const file = await download(
    linkIn(await owner.client.get(`${base}/customers?sort=id`), "Export .xlsx").replaceAll("&amp;", "&"),
  );
  const columns = Object.fromEntries(Object.keys(values).map((name) => [name, {}]));
  const [first] = await Array.fromAsync(
    (await readSheet(file, { columns, t: app.make(Languages).translator() })).rows(),
  );
  expect(first.values).toEqual({ ...values, seen_at: "2030-06-01 12:30:15.250", active: "true" });
  const preview = await upload("/customers", file, await join("member"));
  expect(preview.text).toMatch(/Changed records 0 Unchanged records 2 Refused rows 0/);
  expect(preview.text).not.toMatch(/will be ignored|Changes to existing/);
});

test("the preview lists every record that will change, a page at a time, and a long text where it differs", async () => {
  const { rows, upload, owner } = await startSheets();
  const about = (word) => `${"Long. ".repeat(100)}${word}${" More.".repeat(100)}`;
  await rows(Customer).insertMany(
    Array.from({ length: 60 }, (_, n) => ({ name: `N${n}`, email: `${n}@x.test`, tier: "basic", about: about("Old") })),
  );
  const preview = await upload("/customers", [
    "email,about",
    ...Array.from({ length: 60 }, (_, n) => `${n}@x.test,${about("New")}`),
  ]);
  const listed = ({ text }) => text.match(/N\d+ About ….{20,40}Old More\..{50,100}… ….{20,40}New More/g).length;
  expect([listed(preview), listed(await owner.client.get(`${preview.url}?page=2`))]).toEqual([50, 10]);
});

test("the refused rows are downloaded as they were written, corrected and imported", async () => {
  const { upload, download, rows } = await startSheets();
  const file = ["Name;Credit;Phone;Hair", "Ada;1,5;020 1;", "=Bob;lots;0202;red", "Cy;2,5;0203;;extra"];
  const done = await (await upload("/customers", file)).submit("Import");
  const refused = String(await download(linkIn(done, "Download them to correct")));
  expect(refused).toMatch(
    /^\ufeff"Why it was refused","Name","Credit","Phone","Hair"\r\n"Credit: .*","'=Bob","lots","0202","red"\r\n/,
  );
  expect((await upload("/customers", refused)).text).toContain("Refused rows 2");
  await (await upload("/customers", refused.replace(',"lots"', ',"3,5"').replace(',"extra"', ""))).submit("Import");
  expect(await rows(Customer).orderBy("id").get()).toMatchObject([
    { name: "Ada" },
    { name: "=Bob", credit: "3.50", phone: "0202" },
    { name: "Cy", credit: "2.50" },
  ]);
});

test("accents that a program has saved as separate characters are no change", async () => {
  const { api, csv, send, all } = await withCustomers();
  for (const [id, name] of ["Inés", "Núñez"].entries()) await api("PATCH", `/customers/${id + 1}`, { name });
  const file = (await csv("/customers/export")).normalize("NFD");
  expect((await send("/customers/import", withoutMarks(file))).meta).toMatchObject({ updated: 0, unchanged: 4 });
  await api("PATCH", "/customers/2", { credit: "99" });
  expect((await send("/customers/import", file)).meta).toMatchObject({ updated: 0, unchanged: 4 });
  expect(await all()).toEqual(["Inés 10.00", "Núñez 99.00", "Cy 10.00", "Di 10.00"]);
});
