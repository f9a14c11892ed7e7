import { expect, test } from "vitest";
import { Team } from "#framework/accounts";
import { QueryExecuted } from "#framework/database";
import { field } from "#framework/fields";
import { Languages } from "#framework/i18n";
import { importSheet } from "#framework/records";
import { atOnce } from "#framework/testing";
import { problems, startSheets } from "../sheets/shop-sheets.ts";
import { Contact, crm, Item } from "./crm-models.ts";
import { record } from "./shop-models.ts";

test("a unique value is taken in every spelling, through the API and in an import", async () => {
  const { api, add, send, stranger } = await startSheets(crm);
  const first = {
    name: "Jardín  Sur",
    code: "A-1",
    phone: "(202) 555-0147",
    site: "https://Example.test/A",
    weight: "1.5",
  };
  await add("/items", first);
  const others = {
    name: "JARDI\u0301N SUR",
    code: "a-1",
    phone: "202.555.0147",
    site: "HTTPS://example.test/A",
    weight: "01.50",
  };
  for (const [name, value] of Object.entries(others)) {
    const { status, error } = await api("POST", "/items", { name: "Other", [name]: value });
    expect([status, error.details]).toEqual([409, { [name]: ["This is already taken."] }]);
    const file = name === "name" ? ["name", value] : [`name,${name}`, `Other,${value}`];
    expect(problems(await send("/items/import?match=none", file))).toEqual([
      expect.stringMatching(/Another record has this/),
    ]);
    expect((await send(`/items/import?match=${name}&dry_run=true`, file)).meta).toMatchObject({
      created: 0,
      refused: 0,
    });
  }
  // These are other values.
  await add("/items", { name: "Jardin Sur", phone: "(202) 555-0147 x2", site: "https://example.test/a" });
  await (await stranger()).add("/items", first);
  expect((await api("PATCH", "/items/2", { code: "a-1" })).status).toBe(409);
  expect((await api("PATCH", "/items/1", { code: "a-1" })).data.code).toBe("a-1");
  expect(problems(await send("/items/import?match=none", ["name", "Rake", "RAKE"]))).toEqual([
    "3 Name: Row 2 has this too.",
  ]);
});

test("of two spellings at once, from forms and from an import, one is saved", async () => {
  const { app, service, actor, rows } = await startSheets(crm);
  const importer = { ...actor, t: app.make(Languages).translator() };
  await service(Item).create(actor, { name: "First" });
  const queries = app.record(QueryExecuted);
  for (const name of ["Garden", "Patio", "Shed"]) {
    const spellings = [name, name.toUpperCase(), name.toLowerCase()];
    await atOnce(3, (n) =>
      n === 1
        ? importSheet(service(Item), importer, Buffer.from(`name\n${spellings[n]}`), { match: "none" })
        : service(Item).create(actor, { name: spellings[n] }),
    );
    expect(await rows(Item).whereIn("name", spellings).count()).toBe(1);
  }
  expect(queries.filter(({ data }) => data.failed)).toEqual([]);
});

test("an import sees a spelling that someone saves between its batches", async () => {
  const { app, service, actor, rows } = await startSheets(crm);
  const names = [...Array.from({ length: 1000 }, (_, n) => `Item ${n}`), "LATE", "ITEM 7x"];
  const importer = { ...actor, t: app.make(Languages).translator() };
  class Interrupted extends service(Item).constructor {
    check(_actor, { name }) {
      if (name === "Item 999") this.parts.db.afterCommit(() => service(Item).create(actor, { name: "Late" }));
    }
  }
  const items = new Interrupted(service(Item).parts, Item, Item.display.fields);
  const { errors } = await importSheet(items, importer, Buffer.from(["name", ...names].join("\n")), { match: "none" });
  expect([errors, await rows(Item).count()]).toEqual([
    [{ row: 1002, message: "Name: Another record has this." }],
    1002,
  ]);
});

test("rows that already differ only in spelling open, save, export and import", async () => {
  const { api, owner, base, rows, csv, send } = await startSheets(crm);
  await rows(Item).insertMany(["Garden", "GARDEN"].map((name) => ({ name, size: "small" })));
  const saved = await (await owner.client.get(`${base}/items/2/edit`)).submit("Save", { code: "G" });
  expect([saved.status, (await api("PATCH", "/items/1", { name: "garden" })).status]).toEqual([200, 200]);
  expect((await send("/items/import", await csv("/items/export"))).meta).toMatchObject({ unchanged: 2, refused: 0 });
  expect(problems(await send("/items/import", ["name,size", "GARDEN,large"]))).toEqual([]);
  expect(problems(await send("/items/import", ["name,size", "Garden,large"]))[0]).toContain(
    "Several records have this",
  );
  expect(await rows(Item).orderBy("id").pluck("size")).toEqual(["small", "large"]);
});

test("an export numbers the names that an import can't tell apart, so that each comes back as the same row", async () => {
  const { add, rows, csv, send } = await startSheets(crm);
  const names = ["Garden", "GARDEN", "Tool  shed", "Tool shed", "Patio"];
  await rows(Item).insertMany(names.map((name) => ({ name, size: "small" })));
  for (const name of ["Acme", "Bolt"]) await add("/firms", { name, country: "UK" });
  for (const item_id of [1, 2, 3, 4, 5]) await add("/firms/1/contacts", { name: `C${item_id}`, item_id });
  const file = await csv("/firms/1/contacts/export?sort=name");
  expect([file.includes("GARDEN #2"), file.includes("Patio #")]).toEqual([true, false]);
  expect(problems(await send("/firms/2/contacts/import?match=none", file))).toEqual([]);
  expect(await rows(Contact).where("firm_id", 2).orderBy("name").pluck("item_id")).toEqual([1, 2, 3, 4, 5]);
});

test("a deleted row's value is freed by purging, and the message offers only what the person can do", async () => {
  const { app, tenant, owner, base, api, add, as, join, upload } = await startSheets(crm);
  const [author, other] = [await join("member"), await join("member")];
  await (await as(author)).add("/items", { name: "Garden" });
  await (await as(author)).api("DELETE", "/items/1");
  const message = async (who) =>
    (await (await as(who)).api("POST", "/items", { name: "GARDEN" })).error.details.name[0];
  expect([await message(owner), await message(author), await message(other)]).toEqual([
    "A deleted record has this. Restore that one, purge it for good, or enter something else.",
    "A deleted record has this. Restore that one, or enter something else.",
    "A deleted record has this. Enter something else.",
  ]);
  expect((await upload("/items", ["name", "garden"])).text).toContain("Purge that one for good");
  await app.make(Team).setPermissions(tenant, owner.user, { member: ["shop_items.read", "shop_items.write"] });
  expect((await (await as(author)).api("POST", "/items/1/purge")).status).toBe(403);
  expect((await author.client.get(`${base}/items?deleted=1`)).text).not.toContain("Purge");

  await (await owner.client.get(`${base}/items?deleted=1`)).submit("Purge for good");
  const { id } = await add("/items", { name: "GARDEN" });
  expect([(await api("POST", "/items/1/restore")).status, (await api("POST", `/items/${id}/purge`)).status]).toEqual([
    404, 404,
  ]);
});

test("a typed name is a name or a unique value, and never an id", async () => {
  const { api, owner, base, rows } = await startSheets(crm);
  await rows(Item).insertMany(
    Array.from({ length: 210 }, (_, n) => ({ name: `Item ${n}`, code: `C${n}`, size: "small" })),
  );
  await rows(Item).insert({ name: "43", phone: "(202) 555-0147", size: "small" });
  const chosen = async (typed) => {
    const line = { "lines[0][item_id]": typed, "lines[0][quantity]": 1, "lines[0][price]": 1 };
    const page = await (await owner.client.get(`${base}/deals/new`)).submit("Save", { name: "D", ...line });
    if (page.status !== 200) return /type its exact name/.exec(page.text)?.[0];
    return (await api("GET", page.url.replace(base, ""))).data.lines[0].item_id;
  };
  expect(await Array.fromAsync(["42", "43", "#42", "item  7", "c8", "2025550147"], chosen)).toEqual([
    "type its exact name",
    211,
    42,
    8,
    9,
    211,
  ]);
});

test("#105 is never the record with that id where another has that number or name", async () => {
  const Ticket = record("ticket", { number: field.sequence({ label: "Number" }) });
  const Reply = record("answer", {
    ticket_id: field.reference(Ticket, { label: "Ticket" }).optional(),
    item_id: field.reference(Item, { label: "Item" }).optional(),
  });
  const { owner, base, rows, send } = await startSheets({ models: [Item, Ticket, Reply] });
  await rows(Ticket).insertMany(Array.from({ length: 210 }, (_, n) => ({ number: n + 101 })));
  await rows(Item).insertMany(
    Array.from({ length: 210 }, (_, n) => ({ name: n === 99 ? "#12" : `I${n}`, size: "small" })),
  );
  const saved = async (name, typed) => {
    const { status } = await (await owner.client.get(`${base}/answers/new`)).submit("Save", { [name]: typed });
    return status === 200 ? (await rows(Reply).orderBy("id", "desc").first())[name] : status;
  };
  const typed = ["#105", "105", "105 #5", "#300", "#7"];
  expect(await Array.fromAsync(typed, (text) => saved("ticket_id", text))).toEqual([422, 5, 5, 200, 7]);
  expect(await saved("item_id", "#12")).toBe(100);
  expect(problems(await send("/answers/import", ["ticket", "#105", "105", "#7"]))).toEqual([
    '2 Ticket: "#105" can be a number or an id. For the number, leave out the #.',
  ]);
});
