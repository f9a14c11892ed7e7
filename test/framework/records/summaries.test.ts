import * as fc from "fast-check";
import { expect, test } from "vitest";
import { Database, sql } from "#framework/database";
import { periodOf } from "#framework/time";
import { Product, startBooks } from "./books.ts";

async function startWithSales() {
  const books = await startBooks();
  const { owner, bill, move } = books;
  for (const name of ["Zoe", "=Ada"]) await owner.add("/customers", { name });
  for (const name of ["Nail", "Bolt"]) await owner.add("/products", { name });
  const line = (product_id, quantity, price) => ({ product_id, quantity, price });
  await bill([], {
    customer_id: 1,
    issued: "2031-05-04",
    lines: [line(1, 2, "10"), line(1, 1, "10"), line(2, 1, "70")],
  });
  await bill([], { customer_id: 2, issued: "2031-05-05", lines: [line(2, 1, "50")] });
  await bill([], { customer_id: 2, issued: "2031-07-01", currency: "JPY", lines: [line(1, 3, "1000")] });
  await bill([], { issued: "2030-12-30" });
  await bill(["999"]);
  await owner.api("DELETE", "/invoices/5");
  await move(1, "sent");
  return { ...books, summary: async (query, who = owner) => (await who.api("GET", `/invoices/summary?${query}`)).data };
}

test("a list is counted and summed by a status, a reference or a period, under its filters, and never across currencies", async () => {
  const { owner, summary } = await startWithSales();
  expect(await summary("by=status&sum=total")).toEqual([
    { key: "draft", count: 1, sum: "3300", currency: "JPY" },
    { key: "draft", count: 2, sum: "55.00", currency: "USD" },
    { key: "sent", count: 1, sum: "110.00", currency: "USD" },
  ]);
  const { data, meta } = await owner.api("GET", "/invoices/summary?by=customer_id&sum=net,tax&currency=USD");
  expect([data.map(({ key, sums }) => [key, sums]), meta]).toEqual([
    [
      [2, { net: "50.00", tax: "5.00" }],
      [1, { net: "100.00", tax: "10.00" }],
      [null, { net: "0.00", tax: "0.00" }],
    ],
    {
      totals: [{ count: 3, sum: "150.00", sums: { net: "150.00", tax: "15.00" }, currency: "USD" }],
      labels: { 1: "C · Zoe", 2: "C · =Ada" },
    },
  ]);
  const counts = async (query) => Object.fromEntries((await summary(query)).map(({ key, count }) => [key, count]));
  expect(await counts("by=issued:month")).toEqual({ "2030-12": 1, "2031-05": 2, "2031-07": 1 });
  expect(await counts("by=issued:week")).toEqual({ "2031-W01": 1, "2031-W18": 1, "2031-W19": 1, "2031-W27": 1 });
  expect(await counts("by=issued:year&status=draft")).toEqual({ 2030: 1, 2031: 2 });
  expect(await counts("by=issued:day&issued_from=2031-05-05&product_id=2")).toEqual({ "2031-05-05": 1 });
  expect([
    await summary("deleted=1"),
    await summary("q=nothing&by=issued:month&sum=total"),
    await summary("q=nothing&sum=terms"),
  ]).toEqual([[{ key: null, count: 1, sum: null }], [], []]);
  expect(await summary("by=issued:year&split=status&issued_from=2031-01-01")).toEqual([
    { key: "2031", split: "draft", count: 2, sum: null },
    { key: "2031", split: "sent", count: 1, sum: null },
  ]);
});

test("lines are summed by their own fields or by their record's, and each record counts once", async () => {
  const { owner, summary } = await startWithSales();
  expect(await summary("by=lines.product_id&sum=lines.total,lines.quantity")).toEqual([
    { key: 2, count: 2, sum: "120.00", sums: { "lines.total": "120.00", "lines.quantity": "2.00" }, currency: "USD" },
    { key: 1, count: 1, sum: "3000", sums: { "lines.total": "3000", "lines.quantity": "3.00" }, currency: "JPY" },
    { key: 1, count: 1, sum: "30.00", sums: { "lines.total": "30.00", "lines.quantity": "3.00" }, currency: "USD" },
  ]);
  expect(await summary("by=issued:year&sum=lines.quantity")).toEqual([
    { key: "2030", count: 1, sum: "0.00" },
    { key: "2031", count: 3, sum: "8.00" },
  ]);
  expect((await owner.api("GET", "/invoices/summary?by=lines.product_id&sum=total")).error.details).toEqual({
    sum: ["With a field of the lines, add up only fields of those lines."],
  });
});

test("it shows no hidden row, name or field, on its page, in its file or on the dashboard", async () => {
  const { app, owner, base, join, summary } = await startWithSales();
  const member = await join("member");
  await member.add("/customers", { name: "Mine", terms: 7 });
  expect((await member.api("GET", "/customers/summary?sum=terms")).data).toEqual([{ key: null, count: 1, sum: 7 }]);
  expect((await member.api("GET", "/invoices/summary?by=customer_id")).meta.labels).toEqual({ 1: "#1", 2: "#2" });
  const [hidden, unknown] = await Array.fromAsync(["margin", "nothing"], (name) =>
    member.api("GET", `/invoices/summary?sum=${name}`),
  );
  expect([hidden.status, hidden.error.details]).toEqual([422, unknown.error.details]);
  for (const path of [
    "/invoices/summary",
    "/invoices/summary?by=customer_id",
    "/invoices/summary/export?by=customer_id",
    "/dashboard",
  ]) {
    const { status, body } = await member.client.get(base + path);
    expect([status, /Zoe|Margin|Cost/.test(body)]).toEqual([200, false]);
  }
  expect((await owner.client.get(`${base}/dashboard`)).text).toMatch(
    /Invoices: Total, Paid by Issued \(month\) · USD[\s\S]*Invoices: Margin by Status/,
  );
  const stranger = await app.createWorkspace();
  const theirs = await app.client().send("GET", `/api/v1/tenant/${stranger.tenant.id}/invoices/summary`, {
    headers: await app.bearerFor(stranger.user),
  });
  expect([theirs.json().data, (await summary("")).length]).toEqual([[], 1]);
});

test("its page has a table with totals, charts and an export, and a list has the totals of its amounts", async () => {
  const { owner, base, pay } = await startWithSales();
  await pay(1, "10");
  const page = await owner.client.get(`${base}/invoices/summary`);
  expect(page.text).toMatch(
    /May 2031\s+USD\s+2\s+\$165.00[\s\S]*Total\s+JPY\s+1\s+¥3,300\s+Total\s+USD\s+3\s+\$165.00/,
  );
  // The months with no invoice are in the chart.
  expect([page.body.match(/<figure/g).length, page.body]).toEqual([
    2,
    expect.stringContaining("<title>Feb 2031: $0.00</title>"),
  ]);
  const refused = await owner.client.get(`${base}/invoices/summary?by=lines.product_id&sum=total`);
  expect([refused.status, refused.body]).toEqual([
    422,
    expect.stringMatching(/name="by"[\s\S]*add up only fields of those lines/),
  ]);

  const file = await owner.client.get(`${base}/invoices/summary/export?by=issued:month&sum=total&currency=USD`);
  expect(file.body.trim().split("\r\n")).toEqual([
    '"Issued (month)","Currency","Count","Total"',
    '"2030-12","USD",1,0.00',
    '"2031-05","USD",2,165.00',
    '"Total","USD",3,165.00',
  ]);
  expect((await owner.client.get(`${base}/invoices/summary/export?by=status&format=xlsx`)).body.slice(0, 2)).toBe("PK");

  const footer = async (query) =>
    (await owner.client.get(`${base}/invoices?${query}`)).body.match(/<tfoot>.*<\/tfoot>/)[0].match(/[¥$][\d,.]+/g);
  expect(await footer("per_page=1")).toEqual(["¥3,300", "¥0", "¥3,300", "$165.00", "$10.00", "$155.00"]);
  expect(await footer("status=sent")).toEqual(["$110.00", "$10.00", "$100.00"]);
});

test("periods are the reader's, across changes of the clocks, and at the ends of the calendar", async () => {
  const { app, owner, rows } = await startBooks();
  // Each is when the clocks of one of the zones change, or a year does.
  const around = fc.constantFrom(
    "2031-03-30T01:00Z",
    "2031-11-02T06:00Z",
    "2031-09-07T04:00Z",
    "2031-04-05T15:00Z",
    "2032-01-01T00:00Z",
  );
  const moments = (
    await fc.sample(fc.tuple(around, fc.integer({ min: -120, max: 120 }), fc.constantFrom(0, -1)), {
      seed: 29,
      numRuns: 300,
    })
  ).map(([change, quarters, ms]) => new Date(Date.parse(change) + quarters * 900_000 + ms));
  const add = (all, prefix) =>
    rows(Product).insertMany(
      all.map((sold_at, place) => ({ number: prefix + place, name: "A", price: "1", fee: "0", sold_at })),
    );
  await add([...moments, null], "A");
  const counted = async (unit) =>
    Object.fromEntries(
      (await owner.api("GET", `/products/summary?by=sold_at:${unit}`)).data.map(({ key, count }) => [key, count]),
    );

  for (const timeZone of [
    "Europe/Berlin",
    "America/New_York",
    "America/Santiago",
    "Australia/Lord_Howe",
    "Pacific/Kiritimati",
  ]) {
    await app.make(Database).execute(sql`update users set time_zone = ${timeZone}`);
    const days = new Intl.DateTimeFormat("sv", { timeZone });
    for (const unit of ["day", "week", "month", "year"]) {
      const expected = Map.groupBy(moments, (moment) => periodOf(days.format(moment), unit).key);
      expect(await counted(unit), `${unit} in ${timeZone}`).toEqual({
        null: 1,
        ...Object.fromEntries(Array.from(expected, ([key, { length }]) => [key, length])),
      });
    }
  }
  await add([new Date("1000-01-01T12:00Z"), new Date("9999-12-31T01:00Z")], "B");
  expect(await counted("year")).toMatchObject({ 1000: 1, 9999: 1 });
});

test("too many groups are refused, and a long list leads to its totals", async () => {
  const { owner, base, rows } = await startBooks();
  const soldOn = (place) => ({
    number: String(place),
    name: "A",
    price: "1",
    fee: "0",
    sold_at: new Date(place * 86_400_000),
  });
  await rows(Product).insertMany(Array.from({ length: 5001 }, (_, place) => soldOn(place)));
  expect((await owner.api("GET", "/products/summary?by=sold_at:day")).error.details.by[0]).toContain(
    "over 5,000 groups",
  );
  const [, link] = /href="([^"]*)">Show the totals/.exec((await owner.client.get(`${base}/products`)).body);
  expect((await owner.client.get(link.replaceAll("&amp;", "&"))).text).toContain("$5,001.00");
});
