import { describe, expect, test } from "vitest";
import { column } from "#framework/database";
import { columnsOf, field, fieldsOf } from "#framework/fields";
import { defineModel } from "#framework/orm";
import { defineAccess } from "#framework/records";
import { Customer, Invoice, startBooks } from "./books.ts";

describe("an amount in its record's currency", () => {
  test.each([
    ["JPY", "1001", { price: "1001", total: "1502" }, "¥1,652"],
    ["KWD", "12.345", { price: "12.345", total: "18.518" }, "KWD 20.370"],
    ["eur", "10.5", { price: "10.50", total: "15.75" }, "€17.33"],
  ])("in %s has its places in the API, on pages and in an export", async (currency, price, line, shown) => {
    const { owner, base } = await startBooks();
    const { lines, total } = await owner.add("/invoices", { currency, lines: [{ price, quantity: "1.5" }] });
    expect(lines).toMatchObject([line]);
    for (const path of ["", "/1"])
      expect((await owner.client.get(`${base}/invoices${path}`)).text.replaceAll("\u00a0", " ")).toContain(shown);
    const form = await owner.client.get(`${base}/invoices/1/edit`);
    expect(form.body).toContain(`<span>${currency.toUpperCase()}</span>`);
    await form.submit("Save");
    const csv = await owner.csvOf("/invoices/export");
    expect([csv.includes(`,${total}`), (await owner.upload("/invoices/import", csv)).meta]).toMatchObject([
      true,
      { unchanged: 1 },
    ]);
    expect((await owner.api("GET", "/invoices/1/history")).data).toHaveLength(1);
  });

  test("more places than its currency has are refused at the field, also when only the currency changes", async () => {
    const { owner, base, bill, join } = await startBooks();
    const refusal = async (who, ...request) => (await who.api(...request)).error.details;
    expect(
      await refusal(owner, "POST", "/invoices", { cost: "1.2345", lines: [{ price: "1" }, { price: "1.005" }] }),
    ).toEqual({
      cost: ["Use at most 2 decimal places."],
      "lines.1.price": ["Use at most 2 decimal places."],
    });
    expect(await refusal(owner, "POST", "/invoices", { currency: "EURO", cost: "-1" })).toEqual({
      currency: ["Enter a currency's code, such as EUR."],
      cost: ["Enter 0 or more."],
    });
    await bill(["1.50"]);
    const form = await (await owner.client.get(`${base}/invoices/1/edit`)).submit("Save", {
      currency: "JPY",
      notes: "Typed",
    });
    expect([form.status, form.text, form.body]).toEqual([
      422,
      expect.stringContaining("JPY has no decimal places"),
      expect.stringContaining("Typed"),
    ]);
    await bill(["1"], { cost: "0.5" });
    expect(Object.keys(await refusal(await join("member"), "PATCH", "/invoices/2", { currency: "JPY" }))).toEqual([
      "currency",
    ]);
    expect((await owner.api("PATCH", "/invoices/2", { currency: "KWD" })).data).toMatchObject({
      cost: "0.500",
      paid: "0.000",
      lines: [{ price: "1.000" }],
    });
  });

  test("an import takes the sign of its row's currency, and no other", async () => {
    const { owner, read } = await startBooks();
    const { data } = await owner.upload(
      "/invoices/import",
      "currency,cost\nEUR,€12.50\ngbp,7.25 GBP\nEUR,$3.10\nJPY,1.50\n",
    );
    expect(data.errors.map(({ row }) => row)).toEqual([4, 5]);
    expect([await read(1), await read(2)]).toMatchObject([
      { currency: "EUR", cost: "12.50" },
      { currency: "GBP", cost: "7.25" },
    ]);
  });

  test("an import takes the sign of a currency that its row doesn't state", async () => {
    const { owner, bill, read } = await startBooks();
    await bill(["100"], { currency: "JPY" });
    const refusedIn = async (path, csv) => (await owner.upload(path, csv)).data.errors.map(({ row }) => row);
    expect(await refusedIn("/invoices/import", "id,cost\n1,¥20\n,$30\n,€40\n,5 apples\n")).toEqual([4, 5]);
    expect(await refusedIn("/invoices/import", "id,cost\n1,$20\n")).toEqual([2]);
    expect(await refusedIn("/banks/1/payments/import", "invoice,amount\n#1,¥70\n#1,(7 JPY)\n#1,€9\n")).toEqual([4]);
    expect([await read(1), await read(2)]).toMatchObject([
      { cost: "20", paid: "63" },
      { currency: "USD", cost: "30.00" },
    ]);
  });

  test("a payment that states another currency than its invoice's is refused", async () => {
    const { owner, base, bill, read } = await startBooks();
    await bill(["100"], { currency: "JPY" });
    const refusal = { currency: ["This was given in EUR, and must be in JPY."] };
    const sent = { invoice_id: 1, amount: "50" };
    expect((await owner.api("POST", "/banks/1/payments", { ...sent, currency: "EUR" })).error.details).toEqual(refusal);
    const { data } = await owner.upload(
      "/banks/1/payments/import",
      "invoice,currency,amount\n#1,EUR,50.00\n#1,jpy,1\n#1,,2\n",
    );
    expect(data.errors.map(({ row }) => row)).toEqual([2]);
    expect((await owner.api("PATCH", "/banks/1/payments/1", { currency: "EUR" })).error.details).toEqual(refusal);
    expect((await owner.upload("/banks/1/payments/import", "id,currency\n1,EUR\n")).data.errors).toHaveLength(1);
    const exported = await owner.csvOf("/banks/1/payments/export");
    expect((await owner.upload("/banks/1/payments/import", exported)).meta.unchanged).toBe(2);
    await (await owner.client.get(`${base}/banks/1/payments/1/edit`)).submit("Save", { amount: "4" });
    expect((await read(1)).paid).toBe("6");
  });

  test("a child's form comes back if its parent's currency has changed meanwhile", async () => {
    const { owner, base, bill } = await startBooks();
    await bill(["100"], { currency: "EUR" });
    const form = await owner.client.get(`${base}/invoices/1/refunds/new`);
    await owner.api("PATCH", "/invoices/1", { currency: "JPY" });
    const back = await form.submit("Save", { amount: "25" });
    expect([back.status, back.text, back.body]).toEqual([
      422,
      expect.stringContaining("This was given in EUR, and must be in JPY."),
      expect.stringContaining("<span>JPY</span>"),
    ]);
    await back.submit("Save");
    expect((await owner.api("GET", "/invoices/1/refunds")).data).toMatchObject([{ currency: "JPY", amount: "25" }]);
  });

  test.each([
    [{ currency: "JPY" }, { "lines[0][price]": "250" }, 409, { currency: "JPY", net: "100" }],
    [{ currency: "JPY" }, { cost: "250" }, 409, { currency: "JPY", cost: "0" }],
    [{ cost: "250" }, { currency: "JPY" }, 409, { currency: "EUR", cost: "250.00" }],
    [{ currency: "JPY" }, { notes: "Mine" }, 200, { currency: "JPY", notes: "Mine" }],
    [{ currency: "JPY" }, { currency: "JPY", cost: "250" }, 200, { currency: "JPY", cost: "250" }],
    [{ cost: "5" }, { "lines[0][price]": "250" }, 200, { cost: "5.00", net: "250.00" }],
  ])("after another's %o, a form with %o gets %d", async (theirs, mine, status, saved) => {
    const { owner, base, bill, read } = await startBooks();
    await bill(["100"], { currency: "EUR" });
    const form = await owner.client.get(`${base}/invoices/1/edit`);
    await owner.api("PATCH", "/invoices/1", theirs);
    expect([(await form.submit("Save", mine)).status, await read(1)]).toMatchObject([status, saved]);
  });

  test("a payment takes its invoice's currency, and neither can come to differ", async () => {
    const { owner, bill, pay } = await startBooks();
    await bill(["100"], { currency: "EUR" });
    await bill(["100"], { currency: "JPY" });
    expect(await pay(1, "40")).toMatchObject({ currency: "EUR", amount: "40.00" });
    const refusal = async (...request) => (await owner.api(...request)).error.details;
    expect(await refusal("POST", "/banks/1/payments", { invoice_id: 2, amount: "0.5" })).toHaveProperty("amount");
    expect(await refusal("PATCH", "/banks/1/payments/1", { invoice_id: 2 })).toEqual({
      invoice_id: ["This is in JPY, and the amounts here are in EUR."],
    });
    expect(await refusal("PATCH", "/invoices/1", { currency: "USD" })).toEqual({
      currency: ["This can't change while other records are in EUR (Payments)."],
    });
    await owner.api("DELETE", "/banks/1/payments/1");
    await owner.api("PATCH", "/invoices/1", { currency: "USD" });
    expect(await refusal("POST", "/banks/1/payments/1/restore")).toHaveProperty("invoice_id");
  });

  test("a roll-up refuses rows that come back in another currency", async () => {
    const { owner, bill, pay, read } = await startBooks();
    await bill(["100"], { currency: "EUR" });
    await pay(1, "40");
    await owner.api("DELETE", "/banks/1");
    expect(await owner.statusOf("PATCH", "/invoices/1", { currency: "USD" })).toBe(200);
    expect((await owner.api("POST", "/banks/1/restore")).message).toBe("Payments in EUR can't be added up in USD.");
    expect((await read(1)).paid).toBe("0.00");
  });
});

test.each([
  ["JPY", { price: "1001", fee: "5" }, { price: "1001", fee: "5.00" }, { price: "1.5", fee: "1.5" }],
  ["KWD", { price: "12.345", fee: "5" }, { price: "12.345", fee: "5.00" }, { price: "1.2345" }],
])("with APP_CURRENCY=%s, amounts have its places", async (APP_CURRENCY, sent, saved, tooPrecise) => {
  const { owner } = await startBooks({ env: { APP_CURRENCY } });
  expect(await owner.add("/products", { name: "Nail", ...sent })).toMatchObject(saved);
  expect(Object.keys((await owner.api("PATCH", "/products/1", tooPrecise)).error.details)).toEqual(
    Object.keys(tooPrecise),
  );
  expect((await owner.add("/invoices", {})).currency).toBe(APP_CURRENCY);
});

describe("a mistake in a field", () => {
  const label = "Field";
  const declare = (fields) =>
    defineAccess(
      defineModel({
        table: "things",
        tenant: true,
        columns: { id: column.id(), ...columnsOf(fields) },
        display: { name: "things", one: "thing", many: "Things", fields },
      }),
      { permissions: { read: "r", write: "w" }, edit: "anyone", delete: "anyone", move: { b: "anyone" } },
    );
  const status = (more) => field.status({ a: "A", b: "B" }, { moves: { a: ["b"] }, ...more });

  test.each([
    [() => ({ price: field.money({ label, currency: "curency" }) }), 'takes its currency from "curency"'],
    [() => ({ number: field.sequence({ label, format: "{year}-{0}", year: "due" }) }), 'takes its year from "due"'],
    [() => ({ number: field.sequence({ label, on: "sent" }), status: status() }), 'names the status "sent"'],
    [() => ({ status: status({ frozen: ["a"] }) }), "is frozen from the start"],
    [() => ({ currency: field.currency({ label, from: "order_id" }) }), 'is from "order_id"'],
    [() => ({ currency: field.currency({ label, only: ["EURO"] }) }), '"EURO" is no currency'],
    [() => ({ number: field.sequence({ label, format: "INV-{month}-{000}" }) }), "can't be the format of a sequence"],
    [() => ({ number: field.sequence({ label, format: "INV" }) }), "can't be the format of a sequence"],
    [() => ({ owner_id: field.member({ label }).computed(() => 1) }), "can't be computed"],
  ])("stops the boot: %#", (fields, message) => {
    expect(() => declare(fields())).toThrow(message);
  });

  test.each([
    ["net", ({ cost }) => cost, '"net" is computed from the private field "cost"'],
    ["net", ({ total }) => total, "depends on itself (net -> total -> net)"],
    ["tax", async () => 1, "is async"],
  ])("in the formula of %s stops the save", async (name, formula, message) => {
    const { owner, tenant, service } = await startBooks();
    const { spec } = fieldsOf(Invoice)[name];
    const usual = spec.formula;
    spec.formula = formula;
    const actor = { user: owner.user, tenant, permissions: new Set(["book_invoices.write"]) };
    await expect(
      service(Invoice)
        .create(actor, {})
        .finally(() => Object.assign(spec, { formula: usual })),
    ).rejects.toThrow(message);
  });

  test.each([
    [{ from: "book_paymants" }, 'is from "book_paymants"'],
    [{ by: "bank_id" }, 'goes by "bank_id"'],
    [{ sum: "currency" }, 'adds up "currency"'],
    [{ sum: undefined }, "can't hold its total"],
    [{ where: (rows) => rows.where("cost", ">", "0") }, "would give away a private field", fieldsOf(Customer).unpaid],
  ])("in a roll-up stops the boot: %o", async (...[mistake, message, { spec } = fieldsOf(Invoice).paid]) => {
    const usual = spec.rollUp;
    spec.rollUp = { ...usual, ...mistake };
    await expect(startBooks().finally(() => Object.assign(spec, { rollUp: usual }))).rejects.toThrow(message);
  });
});
