import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Database, sql } from "#framework/database";
import { decimal, sum } from "#framework/decimal";
import { systemActor } from "#framework/records";
import { Customer, Invoice, InvoiceLine, Payment, rules, startBooks } from "./books.ts";

describe("computed fields", () => {
  test("they are stored on every path, and sort, export and can't be typed", async () => {
    const { owner, base, bill, read, rows } = await startBooks();
    const first = await bill(["100", "-20"], { total: "1", cost: "30" });
    expect(first).toMatchObject({
      net: "80.00",
      tax: "8.00",
      total: "88.00",
      margin: "50.00",
      paid: "0.00",
      balance: "88.00",
    });
    await bill(["9"]);
    expect(await owner.idsIn("/invoices?sort=total")).toEqual([2, 1]);

    const lines = [{ ...first.lines[0], quantity: "1.5", total: "5" }];
    expect((await owner.api("PATCH", "/invoices/1", { lines, tax: "0" })).data).toMatchObject({
      lines: [{ id: first.lines[0].id, total: "150.00" }],
      total: "165.00",
    });
    const form = await owner.client.get(`${base}/invoices/1/edit`);
    expect(form.body).not.toMatch(/name="(total|lines\[0\]\[total\])"/);
    const saved = await form.submit("Save", { "lines[0][price]": "10" });
    expect(saved.text).toMatch(/Net \$15.00\s*Tax \$1.50\s*Total \$16.50/);
    expect([
      await rows(Invoice).orderBy("id").pluck("total"),
      await rows(InvoiceLine).where("invoice_id", 1).pluck("total"),
    ]).toEqual([["16.500", "9.900"], ["15.000"]]);

    const csv = await owner.csvOf("/invoices/export?sort=id");
    expect(csv).toContain(",15.00,1.50,16.50,0.00,16.50,");
    const { meta } = await owner.upload("/invoices/import", "id,cost,total\n1,5,999\n");
    expect([meta, await read(1)]).toMatchObject([{ updated: 1 }, { margin: "10.00", total: "16.50" }]);
    const [{ changes }] = (await owner.api("GET", "/invoices/1/history")).data;
    expect(changes).toEqual([
      { field: "cost", from: "30.00", to: "5.00" },
      { field: "margin", from: "-15.00", to: "10.00" },
    ]);
  });

  test("one that is private follows a change by someone who can't see it", async () => {
    const { bill, read, join } = await startBooks();
    const member = await join("member");
    await bill(["100"], { cost: "30" });
    const { data } = await member.api("PATCH", "/invoices/1", { lines: [{ price: "50" }] });
    expect([data.total, "margin" in data, (await read(1)).margin]).toEqual(["55.00", false, "20.00"]);
  });

  test("two people's changes to different lines are merged, and add up", async () => {
    const { owner, base, bill, read } = await startBooks();
    const { lines } = await bill(["10", "20"]);
    const form = await owner.client.get(`${base}/invoices/1/edit`);
    await owner.api("PATCH", "/invoices/1", { lines: [lines[0], { ...lines[1], quantity: 2 }] });
    expect((await form.submit("Save", { "lines[0][quantity]": "3" })).text).toContain("Invoice saved.");
    expect(await read(1)).toMatchObject({ lines: [{ total: "30.00" }, { total: "40.00" }], net: "70.00" });
  });

  test("a title is made from several fields or from the number, and names its record everywhere", async () => {
    const { app, owner, base, bill } = await startBooks();
    await owner.add("/customers", { code: "4000", name: "Sales" });
    await bill([], { customer_id: 1 });
    await owner.api("PATCH", "/customers/1", { code: "4100" });
    expect((await owner.client.get(`${base}/invoices`)).text).toContain("4100 · Sales");
    expect((await owner.upload("/invoices/import", "customer\n4100 · Sales\n")).data).toEqual({
      imported: 1,
      errors: [],
    });
    const year = app.clock.now().getUTCFullYear();
    expect((await owner.add("/products", { name: "Nail" })).title).toBe(`P${year}/01 Nail`);
  });

  test("a result that its column can't hold is refused", async () => {
    const { owner } = await startBooks();
    const large = await owner.api("POST", "/invoices", { lines: [{ price: "999999999999", quantity: 5 }] });
    const long = await owner.api("POST", "/customers", { code: "1234567890", name: "x".repeat(40) });
    expect([large, long].map(({ status, error }) => [status, error.details._])).toEqual([
      [422, ['"Margin" would be too large.']],
      [422, ['"Title" would be too long.']],
    ]);
  });

  test("a default is today where the user is, or else where the workspace is, and the service fills in a read-only field", async () => {
    const { app, tenant, base, owner, service } = await startBooks();
    await owner.client.post(`${base}/settings/profile`, {
      _method: "PUT",
      time_zone: "Pacific/Kiritimati",
      paper: "A4",
    });
    await owner.add("/customers", { name: "Ada", terms: 14 });
    const dayIn = (timeZone) => app.clock.now().toLocaleDateString("sv", { timeZone });
    const created = await owner.add("/invoices", { customer_id: 1, terms: 1 });
    const byJob = await service(Invoice).create(systemActor({ id: tenant.id }, "Job", ["book_invoices.write"]), {});
    expect([created.terms, created.issued, byJob.issued]).toEqual([
      14,
      dayIn("Pacific/Kiritimati"),
      dayIn("Pacific/Kiritimati"),
    ]);

    await app.make(Database).execute(sql`update users set time_zone = ${"Pacific/Pago_Pago"}`);
    await owner.upload("/invoices/import", "customer\n#1\n");
    expect((await owner.api("GET", "/invoices/3")).data).toMatchObject({
      terms: 14,
      issued: dayIn("Pacific/Pago_Pago"),
      currency: "USD",
    });
    expect((await owner.client.get(`${base}/invoices/new`)).body).toContain(`value="${dayIn("Pacific/Pago_Pago")}"`);
  });
});

describe("roll-ups", () => {
  test("they follow a create, an edit, a move, a delete, a restore, a purge, an import and a bulk action, at every level", async () => {
    const { owner, bill, pay, read, move } = await startBooks();
    await owner.add("/customers", { name: "Ada" });
    for (const price of ["100", "200"]) await bill([price], { customer_id: 1 });
    await move(1, "sent");
    const state = async () => [
      (await read(1)).balance,
      (await read(2)).balance,
      (await owner.api("GET", "/customers/1")).data.unpaid,
    ];
    const stateAfter = async (method, path, json) => {
      expect((await owner.api(method, `/banks/1${path}`, json)).error).toBeUndefined();
      return state();
    };

    await pay(1, "110");
    expect(await state()).toEqual(["0.00", "220.00", 1]);
    expect(await stateAfter("PATCH", "/payments/1", { amount: "10.05" })).toEqual(["99.95", "220.00", 2]);
    expect(await stateAfter("PATCH", "/payments/1", { invoice_id: 2 })).toEqual(["110.00", "209.95", 2]);
    expect(await stateAfter("DELETE", "/payments/1")).toEqual(["110.00", "220.00", 2]);
    expect(await stateAfter("POST", "/payments/1/restore")).toEqual(["110.00", "209.95", 2]);

    const file = "id,invoice,amount\n1,#1,10\n,#2,220\n,#1,5\n";
    await owner.upload("/banks/1/payments/import?dry_run=1", file);
    expect(await state()).toEqual(["110.00", "209.95", 2]);
    expect((await owner.upload("/banks/1/payments/import", file)).data).toEqual({ imported: 3, errors: [] });
    expect(await state()).toEqual(["95.00", "0.00", 1]);
    // The payments go with their bank, and come back with it.
    expect(await stateAfter("DELETE", "")).toEqual(["110.00", "220.00", 2]);
    expect(await stateAfter("POST", "/restore")).toEqual(["95.00", "0.00", 1]);
    expect(await stateAfter("POST", "/payments/bulk", { action: "delete", all: true })).toEqual([
      "110.00",
      "220.00",
      2,
    ]);
    expect(await stateAfter("POST", "/payments/bulk", { action: "restore", ids: [1] })).toEqual([
      "100.00",
      "220.00",
      2,
    ]);
  });

  test("two references may lead round in a circle, unless its sums would never settle", async () => {
    const { owner } = await startBooks();
    await owner.add("/agents", { own: 1 });
    await owner.add("/agents", { own: 2, boss_id: 1 });
    await owner.api("PATCH", "/agents/1", { mentor_id: 2 });
    expect((await owner.api("PATCH", "/agents/2", { own: 5 })).data).toMatchObject({ pupils: 1, total: 5 });
    expect(await owner.api("PATCH", "/agents/1", { sponsor_id: 2 })).toMatchObject({
      status: 409,
      message: "These records would add each other up in a circle.",
    });
    expect((await owner.api("GET", "/agents/1")).data).toMatchObject({ sponsor_id: null, total: 6 });
  });

  test("they are right after seeded writes that race", { timeout: 120_000 }, async () => {
    const { owner, bill, pay, rows } = await startBooks();
    for (const name of ["Ada", "Bob"]) await owner.add("/customers", { name });
    for (const customer_id of [1, 1, 2]) await bill(["20"], { customer_id });
    for (const id of [1, 2, 3, 1]) await pay(id, "1");
    const step = fc.record({
      kind: fc.nat(6),
      id: fc.integer({ min: 1, max: 4 }),
      invoice_id: fc.integer({ min: 1, max: 3 }),
      cents: fc.nat(999),
    });
    for (const round of await fc.sample(fc.array(step, { minLength: 8, maxLength: 8 }), { seed: 29, numRuns: 5 })) {
      const answers = await Promise.all(
        round.map(({ kind, id, invoice_id, cents }) => {
          const [path, amount] = ["/banks/1/payments", (cents / 100).toFixed(2)];
          return [
            () => owner.api("POST", path, { invoice_id, amount }),
            () => owner.api("PATCH", `${path}/${id}`, { amount }),
            () => owner.api("PATCH", `${path}/${id}`, { invoice_id }),
            () => owner.api("DELETE", `${path}/${id}`),
            () => owner.api("POST", `${path}/${id}/restore`),
            () => owner.upload(`${path}/import`, `invoice,amount\n#3,${amount}\n#${invoice_id},1\n`),
            () =>
              owner.api("PATCH", `/invoices/${invoice_id}`, { lines: [{ price: amount }], customer_id: 1 + (id % 2) }),
          ][kind]();
        }),
      );
      expect(answers.filter(({ error }) => error && error.code !== 404)).toEqual([]);
      const [invoices, payments] = [await rows(Invoice).get(), await rows(Payment).get()];
      for (const { id, total, paid, balance } of invoices) {
        const received = sum(
          payments.filter((each) => each.invoice_id === id),
          "amount",
        );
        expect([paid, balance]).toEqual([received.round(3, "down"), decimal(total).minus(received).round(3, "down")]);
      }
      for (const { id, unpaid } of await rows(Customer).get())
        expect(unpaid).toBe(invoices.filter((each) => each.customer_id === id && Number(each.balance) > 0).length);
    }
  });
});

describe("records:recompute", () => {
  test("it fills in and corrects open records, and on frozen ones only what follows from the rows under them", async () => {
    const { app, owner, bill, pay, move, read, rows } = await startBooks();
    for (const price of ["100", "100", "100"]) await bill([price]);
    await move(2, "sent");
    await pay(2, "10");
    await owner.api("DELETE", "/invoices/3");
    rules.taxPercent = 20;
    await rows(Invoice).everyRow().update({ paid: null, balance: null, margin: null });
    await rows(InvoiceLine).where("invoice_id", 1).update({ total: null });

    expect((await app.run("records:recompute", "book_invoices")).output).toContain(
      "Read 2, changed 2. Frozen: 1. Refused: 0.",
    );
    expect([await read(1), await read(2)]).toMatchObject([
      { lines: [{ total: "100.00" }], tax: "20.00", total: "120.00", balance: "120.00", margin: "100.00" },
      { tax: "10.00", total: "110.00", paid: "10.00", balance: "100.00", margin: null },
    ]);
    expect((await app.run("records:recompute", "book_invoices")).output).toContain("changed 0.");
    await pay(2, "5");
    await move(2, "paid");
    expect(await read(2)).toMatchObject({ tax: "10.00", total: "110.00", balance: "95.00", margin: null });
    await app.run("records:recompute", "book_invoices", "--fill-frozen");
    expect(await read(2)).toMatchObject({ tax: "10.00", total: "110.00", margin: "100.00" });
    expect((await owner.api("POST", "/invoices/3/restore")).data.total).toBe("120.00");
  });

  test("it goes through every batch, and past a record that is refused", async () => {
    const { app, rows } = await startBooks();
    const customers = Array.from({ length: 205 }, (_, place) => ({
      code: place === 3 ? "1234567890" : "A",
      name: "x".repeat(40),
      terms: 0,
    }));
    await rows(Customer).insertMany(customers);
    const { output, exitCode } = await app.run("records:recompute", "book_customers");
    expect([exitCode, output]).toEqual([
      1,
      expect.stringMatching(/Read 205, changed 204.*\n {2}#4: "Title" would be too long/),
    ]);
    expect(await rows(Customer).whereNull("title").pluck("id")).toEqual([4]);
  });
});
