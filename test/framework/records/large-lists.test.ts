// Lists with more rows than their shortcuts and limits, which must give what a plain query gives.
import * as fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { AuditEntry } from "#framework/accounts";
import { column, Database, QueryExecuted, sql } from "#framework/database";
import { defineFeature, hears } from "#framework/features";
import { columnsOf, field } from "#framework/fields";
import { defineModel, EntityCreated, EntityUpdated, TenantRepository } from "#framework/orm";
import { AllowanceOf, counts, Quotas } from "#framework/quotas";
import { RecordService } from "#framework/records";
import { models } from "../../../bootstrap.ts";
import { engine } from "../../support/database.ts";
import { startTeam } from "../../support/team.ts";
import { shippedTest } from "../as-shipped.ts";
import { recordsIn, serving } from "./served.ts";

const record = recordsIn("large");
const name = field.string(40, { label: "Name" });
const buyer = record("buyer", { name }, { title: "name", indexes: [["deleted_at", "name", "id"]] });
const item = record("item", { name }, { title: "name" });
const lineFields = { item_id: field.reference(item.model, { label: "Item" }) };
const sale = record(
  "sale",
  {
    number: field.sequence({ label: "Number" }),
    buyer_id: field.reference(buyer.model, { label: "Buyer" }),
    day: field.date({ label: "Day" }).optional(),
    paid: field.boolean({ label: "Paid" }),
    lines: field.lines(lineFields, { model: () => Line }),
  },
  {
    title: "number",
    indexes: [
      ["deleted_at", "id"],
      ["deleted_at", "day", "id"],
    ],
  },
);
const [Buyer, Item, Sale] = [buyer, item, sale].map(({ model }) => model);
const Line = defineModel({
  table: "large_lines",
  tenant: true,
  columns: { id: column.id(), sale_id: column.references(Sale, { onDelete: "cascade" }), ...columnsOf(lineFields) },
});
const parts = {
  name: "large",
  accesses: [buyer, item, sale].map(({ define }) => define()),
  models: [Buyer, Item, Sale, Line],
  services: new Map(),
  private: Sale,
};
const start = serving(parts);

const COUNT = 2600;
const range = (count, at) => Array.from({ length: count }, (_, index) => at(index + 1));
const dayOf = (n) => new Date(Date.UTC(2030, 0, n % 300)).toISOString().slice(0, 10);

/** Item 1 is in every other sale, twice in some, and item 2 in few. Every ninth sale is deleted. */
async function startSales(options) {
  const team = await start(options);
  const sales = range(COUNT, (id) => ({
    id,
    number: id,
    buyer_id: id % 1300 === 0 ? 2 : 1,
    day: id % 11 === 0 ? null : dayOf(id),
    paid: id % 7 === 0 || id < 600,
    items: [id % 2 === 0 && 1, id % 10 === 0 && 1, id % 500 === 0 && 2].filter(Boolean),
  }));
  await team.rows(Buyer).insertMany([{ name: "Common" }, { name: "Studio 1234" }]);
  await team.rows(Item).insertMany([{ name: "Nail" }, { name: "Saw" }]);
  await team.rows(Sale).insertMany(sales.map(({ id, items, ...values }) => values));
  await team
    .rows(Line)
    .insertMany(sales.flatMap(({ id, items }) => items.map((item_id) => ({ sale_id: id, item_id }))));
  await team.rows(Sale).where(sql`id % 9 = 0`).delete();
  const actor = {
    user: team.owner.user,
    tenant: team.tenant,
    permissions: new Set(["large_sales.read", "large_buyers.read", "large_items.read"]),
  };
  return { ...team, actor, live: sales.filter(({ id }) => id % 9 !== 0) };
}

test("filters, searches, pages and cursors give the rows of a plain reading", { timeout: 90_000 }, async () => {
  const { service, actor, live } = await startSales();
  const maybe = (...values) => fc.constantFrom(undefined, ...values);
  const queries = fc.record({
    item_id: maybe(1, 1, 2),
    paid: maybe(true, false),
    day_from: maybe(undefined, dayOf(20), dayOf(280), "2031-01-01"),
    q: maybe(undefined, "1234", "#12", "common", "studio 2600"),
    sort: maybe("id", "-id", "day", "-day"),
    page: fc.constantFrom(1, 2, 11),
  });
  async function agrees({ item_id, paid, day_from, q, sort = "-id", page }) {
    const hasWord = ({ number, buyer_id }, word) =>
      `#${number}` === `#${word.replace("#", "")}` || ["common", "studio 1234"][buyer_id - 1].includes(word);
    const expected = live
      .filter((row) => (!item_id || row.items.includes(item_id)) && (paid === undefined || row.paid === paid))
      .filter((row) => (!day_from || row.day >= day_from) && (q?.split(" ") ?? []).every((word) => hasWord(row, word)))
      .sort((a, b) => (sort.endsWith("day") && (a.day ?? "").localeCompare(b.day ?? "")) || a.id - b.id)
      .map(({ id }) => id);
    if (sort.startsWith("-")) expected.reverse();
    const query = { item_id, paid, day_from, q, sort, per_page: 100 };
    const found = await service(Sale).browse(actor, { ...query, page });
    const most = Math.max(1000, page * 100 + 100);
    expect([found.items.map(({ id }) => id), found.total, found.more]).toEqual([
      expected.slice((page - 1) * 100, page * 100),
      Math.min(expected.length, most),
      expected.length > most || undefined,
    ]);
    const first = await service(Sale).listAfter(actor, "", query);
    const second = first.nextCursor ? await service(Sale).listAfter(actor, first.nextCursor, query) : { items: [] };
    expect([...first.items, ...second.items].map(({ id }) => id)).toEqual(expected.slice(0, 200));
    expect((await service(Sale).summary(actor, query)).totals[0]?.count ?? 0).toBe(expected.length);
  }
  const examples = [[{ item_id: 1, page: 1 }], [{ item_id: 1, page: 11, sort: "id" }], [{ q: "1234", page: 1 }]];
  await fc.assert(fc.asyncProperty(queries, agrees), { seed: 5, numRuns: 30, examples, endOnFailure: true });
});

test("the API keeps its exact total, and with a cursor counts nothing and gives every row once", async () => {
  const { app, owner, live } = await startSales();
  expect((await owner.api("GET", "/sales")).meta.total).toBe(live.length);
  const [statements, seen] = [app.record(QueryExecuted), []];
  for (let cursor = ""; cursor !== null; ) {
    const { data, meta } = await owner.api("GET", `/sales?paid=true&per_page=100&sort=-day&cursor=${cursor}`);
    expect(Object.keys(meta)).toEqual(["per_page", "next_cursor"]);
    seen.push(...data.map(({ id }) => id));
    cursor = meta.next_cursor;
  }
  expect(seen.sort((a, b) => a - b)).toEqual(live.filter(({ paid }) => paid).map(({ id }) => id));
  expect([statements.length > 0, statements.filter(({ data }) => /count\(/.test(data.sql))]).toEqual([true, []]);
  expect([
    await owner.statusOf("GET", "/sales?cursor=nonsense"),
    (await owner.api("GET", "/sales?cursor=&sort=buyer_id")).error.details,
  ]).toEqual([
    400,
    { sort: ["This list takes no cursor in that order. Sort by the id, a number or a date, or ask for a page."] },
  ]);
});

test("a range of dates keeps the deleted rows that a list's own conditions bring back", async () => {
  const { service, actor } = await startSales();
  const found = await service(Sale).list(actor, { day_from: dayOf(297), per_page: 100 }, (rows) => rows.withTrashed());
  const expected = range(COUNT, Number).filter((id) => id % 300 >= 297 && id % 11 !== 0);
  expect(found.items.map(({ id }) => id)).toEqual(expected.reverse());
});

test("a cursor is no way round a service's own list", async () => {
  class OnlyNails extends RecordService {
    list(actor, query) {
      return super.list(actor, query, (rows) => rows.where("name", "Nail"));
    }
  }
  const { owner, rows } = await serving({ ...parts, services: new Map([[Item, OnlyNails]]) })();
  await rows(Item).insertMany([{ name: "Nail" }, { name: "Saw" }]);
  expect(await owner.idsIn("/items?cursor=")).toEqual([1]);
});

test("a row that many refer to says that there are more than it has counted", async () => {
  const { owner, base } = await startSales();
  expect([(await owner.client.get(`${base}/items/1`)).text, (await owner.api("DELETE", "/items/1")).message]).toEqual([
    expect.stringContaining("See all (1,000+)"),
    "This can't be deleted while it is used by: Sales (sale 2, sale 4, sale 6, +97…).",
  ]);
  expect((await owner.api("DELETE", "/items/2")).message).toContain("(sale 500, sale 1000, sale 1500, +2)");
});

/** While one sort of all the buyers is held up, 20 more wait, the next large read is refused, and other reads are served. */
async function expectLargeReadsInTurn(db, owner) {
  const [execute, gate] = [db.execute.bind(db), Promise.withResolvers()];
  onTestFinished(gate.resolve);
  let held = 0;
  const spy = vi.spyOn(db, "execute").mockImplementation(async (source, options) => {
    const { text } = source.compile?.(db.dialect) ?? source;
    if (/from .large_buyers. .*order by .*name.* desc/.test(text)) await (++held && gate.promise);
    return execute(source, options);
  });
  const sorts = range(22, () => owner.statusOf("GET", "/buyers?sort=-name"));
  expect([await Promise.race(sorts), held]).toEqual([503, 1]);
  const summaries = ["?by=created_at:month", "?by=created_at:month&q=zeppelin", ""];
  expect(await Array.fromAsync(summaries, (query) => owner.statusOf("GET", `/buyers/summary${query}`))).toEqual([
    503, 200, 200,
  ]);
  expect([await owner.idsIn("/buyers?sort=name&q=zeppelin"), await owner.idsIn("/buyers?sort=id&per_page=1")]).toEqual([
    [2],
    [1],
  ]);
  gate.resolve();
  expect((await Promise.all(sorts)).sort()).toEqual([...Array(21).fill(200), 503]);
  spy.mockRestore();
}

test("a very long list limits its sorting by text and its pages, and its picker finds an old exact name", {
  timeout: 90_000,
}, async () => {
  const { app, owner, base, rows } = await start();
  await rows(Buyer).insertMany([
    { name: "Acme" },
    { name: "Zeppelin" },
    ...range(20_000, (n) => ({ name: `Acme branch ${n}` })),
  ]);
  const open = (query) => owner.client.get(`${base}/buyers?${query}`);
  expect([
    (await open("sort=name")).text,
    (await open("sort=-name&q=branch+1999")).text,
    (await open("page=9999")).text,
  ]).toEqual([
    expect.stringMatching(/up to 20,000 can be sorted by that column.*Acme branch 20000/s),
    expect.stringMatching(/^(?!.*can be sorted).*Acme branch 19999.*Acme branch 11999/s),
    expect.stringMatching(/Only the first 10,000 are listed.*Acme branch 10020.*Acme branch 10001/s),
  ]);
  expect(await owner.idsIn("/buyers?sort=-name&per_page=1")).toEqual([2]);
  await expectLargeReadsInTurn(app.make(Database), owner);
  const suggested = async (q) => (await owner.client.get(`${base}/sales/choices?field=buyer_id&q=${q}`)).json().data;
  expect([(await suggested("acme")).slice(0, 1), (await suggested("acme")).length, await suggested("zepp")]).toEqual([
    [expect.stringMatching(/^Acme #1$/)],
    20,
    [expect.stringMatching(/^Zeppelin/)],
  ]);
});

test("a rough count is exact for few rows and for new ones, and catches up with deletions", async () => {
  const { app, rows } = await startSales();
  const all = await rows(Sale).count();
  expect([await rows(Buyer).roughCount(), await rows(Sale).roughCount()]).toEqual([2, all]);
  await rows(Sale).insert({ number: 9000, buyer_id: 1, paid: true });
  await rows(Sale).where("id", 1).delete();
  expect(await rows(Sale).roughCount()).toBe(all + 1);
  app.clock.advance({ minutes: 6 });
  expect(await rows(Sale).roughCount()).toBe(all);
});

test("a rough count of a model with no index of its ids leaves out a neighbour's rows, older and newer", async () => {
  const { app, rows } = await start();
  const theirs = new TenantRepository(app.make(Database), Item).forTenant((await app.createWorkspace()).tenant).query();
  await rows(Item).insertMany(range(2100, () => ({ name: "Nail" })));
  await theirs.insert({ name: "Saw" });
  expect(await rows(Item).roughCount()).toBe(2100);
  for (const some of [theirs, rows(Item), theirs]) await some.insert({ name: "Glue" });
  const statements = app.record(QueryExecuted);
  expect(await rows(Item).roughCount()).toBe(2101);
  expect(statements.at(-1).data.sql).toMatch(
    { sqlite: /not indexed/, mysql: /force index/, postgres: /id" > / }[engine],
  );
});

test("a high limit holds exactly, for writers at once and for a restore, with no count of all rows while it is far off", async () => {
  const limits = { sales: COUNT + 10 };
  const limited = defineFeature({
    name: "limited",
    quotas: [counts("sales", "Sales", Sale)],
    listeners: [EntityCreated, EntityUpdated].map((type) => hears(type, [Quotas, "check"], { critical: true })),
  });
  const swap = (container) => container.instance(AllowanceOf, () => ({ label: "Big", limits }));
  const { app, owner, rows, live } = await startSales({ features: [limited], swap });
  const add = () => owner.statusOf("POST", "/sales", { buyer_id: 1, paid: false, lines: [{ item_id: 1 }] });
  expect(await add()).toBe(201);
  const statements = app.record(QueryExecuted);
  expect(await add()).toBe(201);
  const counted = statements.map(({ data }) => data.sql).filter((text) => /^select count.*large_sales/.test(text));
  expect(counted.map((text) => /id. > /.test(text))).toEqual([true, true]);

  // Deleted rows make the stored count too high, which must not refuse anyone.
  await rows(Sale).insertMany(
    range(limits.sales - live.length - 2 - 5, (n) => ({ number: 5000 + n, buyer_id: 1, paid: true })),
  );
  const answers = await Promise.all(range(8, add));
  expect([answers.filter((status) => status === 201).length, await rows(Sale).count()]).toEqual([5, limits.sales]);
  expect(await owner.statusOf("POST", "/sales/9/restore")).toBe(402);
});

test("the activity page reaches an old entry by its kind and its author, past the entries that it reads", async () => {
  const { app, tenant, base, owner, join } = await start();
  const member = await join("member");
  await member.add("/items", { name: "Early saw" });
  const entry = {
    actor_id: owner.user.id,
    action: "created",
    subject: "buyer",
    subject_id: "1",
    label: "Filler",
    changed: [],
    at: app.clock.now(),
  };
  await new TenantRepository(app.make(Database), AuditEntry)
    .forTenant(tenant)
    .query()
    .insertMany(Array(1100).fill(entry));
  const page = (query) => owner.client.get(`${base}/activity?${query}`);
  const choices = [`value="${member.user.id}"`, 'value="large_items"'];
  const { body } = await page("");
  expect([choices.filter((each) => body.includes(each)), body.includes("Early saw")]).toEqual([choices, false]);
  for (const query of ["kind=large_items", `person=${member.user.id}`])
    expect((await page(query)).text).toContain("Early saw");
});

test.skipIf(engine !== "sqlite")(
  "SQLite, which has no statistics, finds some records' lines by their keys",
  async () => {
    const { rows } = await start();
    const { steps } = await rows(Line).whereIn("sale_id", range(100, Number)).explain();
    expect(steps.map(({ index }) => index)).toEqual(["large_lines_sale_id_index"]);
  },
);

shippedTest("the dashboard of a workspace with many notes reads them all only once", async () => {
  const { app, tenant, base, owner } = await startTeam();
  const [db, model] = [app.make(Database), models.find(({ table }) => table === "notes")];
  await new TenantRepository(db, model)
    .forTenant(tenant)
    .query()
    .insertMany(range(2100, () => ({ title: "A", body: "" })));
  const statements = app.record(QueryExecuted);
  for (let count = 0; count < 3; count++) expect((await owner.client.get(`${base}/dashboard`)).text).toContain("2,100");
  const unlimited = statements.filter(
    ({ data }) =>
      /count\(.* from .notes. /.test(data.sql) && !/id. > |limit \S+ (offset \S+)?\)|limit \S+\)/.test(data.sql),
  );
  expect(unlimited.map(({ data }) => (/case when/.test(data.sql) ? "chart" : "count")).sort()).toEqual([
    "chart",
    "count",
  ]);
});
