import { describe, expect, test } from "vitest";
import { Invoice, Product, startBooks } from "./books.ts";

describe("a formatted number", () => {
  test("is given on reaching its status, by its date's year, with no gap under races and rollbacks", async () => {
    const { owner, bill, move, rows } = await startBooks();
    const days = ["2030-12-31", "2031-01-01", "2030-01-01", "2030-06-01", "2031-02-01", "2030-07-01", "2030-08-01"];
    for (const [place, issued] of days.entries()) await bill([], { issued, notes: place === 3 ? "Fails" : null });
    expect(await rows(Invoice).whereNotNull("number").count()).toBe(0);
    const answers = await Promise.all([1, 2, 3, 4, 5, 6, 1, 2].map((id) => move(id, "sent")));
    expect(answers.filter(({ status }) => status === 200)).toHaveLength(5);
    await owner.api("POST", "/invoices/bulk", { action: "status", status: "sent", ids: [4, 7] });
    expect(await rows(Invoice).whereNotNull("number").orderBy("number").pluck("number")).toEqual([
      ...[1, 2, 3, 4].map((count) => `INV-2030-000${count}`),
      ...[1, 2].map((count) => `INV-2031-000${count}`),
    ]);

    await move(7, "draft");
    expect((await move(7, "sent")).data.number).toBe("INV-2030-0004");
    expect(await owner.idsIn("/invoices?q=inv-2030-0004")).toEqual([7]);
  });

  test("goes on above those that were written by hand or imported, and starts again with the clock's year", async () => {
    const { app, tenant, owner, rows, service } = await startBooks();
    const year = app.clock.now().getUTCFullYear();
    const next = async () => (await owner.add("/products", { name: "Nail" })).number;
    const byHand = (number) => rows(Product).insert({ number, name: "Old", price: "0", fee: "0" });
    for (const number of [`P${year}/07`, `P${year - 1}/50`, "OLD-99"]) await byHand(number);
    expect(await next()).toBe(`P${year}/08`);
    await byHand(`P${year}/09`);
    expect(await next()).toBe(`P${year}/10`);

    const { data } = await owner.upload(
      "/products/import",
      `number,name\n,A\nP${year}/99,B\nP1999/03,C\nQ7,D\nP${year}/10,E\n`,
    );
    expect(data.errors).toEqual([
      { row: 5, message: "Number: Write it like P2030/01, or leave it empty." },
      { row: 6, message: "Number: Another record has this." },
    ]);
    expect([await rows(Product).where("name", "A").pluck("number"), await next()]).toEqual([
      [`P${year}/100`],
      `P${year}/101`,
    ]);
    expect((await owner.upload("/products/import?match=number", "number,name\nOLD-99,Renamed\n")).meta).toMatchObject({
      updated: 1,
    });

    app.clock.set(new Date(`${year + 1}-01-01T00:00:00Z`));
    const actor = { user: owner.user, tenant, permissions: new Set(["book_products.write"]) };
    expect((await service(Product).create(actor, { name: "New" })).number).toBe(`P${year + 1}/01`);
  });

  test("that waits for a status isn't imported for a draft", async () => {
    const { owner, read } = await startBooks();
    const { meta } = await owner.upload("/invoices/import", "number,issued\nINV-2030-0009,2030-01-01\n");
    expect([(await read(1)).number, JSON.stringify(meta)]).toEqual([null, expect.stringContaining('"number"')]);
  });
});

describe("a frozen record", () => {
  const REFUSAL = "This can't be changed or deleted, since its status is Sent.";

  test("is refused with 409 by every path, and has no buttons for those", async () => {
    const { owner, tenant, base, bill, move, read, service } = await startBooks();
    await bill(["100"]);
    const [page, form] = await Array.fromAsync(["", "/edit"], (end) => owner.client.get(`${base}/invoices/1${end}`));
    expect(page.body).toMatch(/>Edit<[\s\S]*>Delete</);
    await move(1, "sent");
    const before = await read(1);

    for (const request of [
      ["PATCH", "/invoices/1", { notes: "x" }],
      ["PATCH", "/invoices/1", {}],
      ["DELETE", "/invoices/1"],
      ["POST", "/invoices/1/actions/annotate"],
    ])
      expect(await owner.api(...request)).toMatchObject({ status: 409, message: REFUSAL });
    expect((await owner.api("POST", "/invoices/bulk", { action: "delete", ids: [1] })).data.errors).toEqual([
      { id: 1, message: REFUSAL },
    ]);
    expect((await owner.upload("/invoices/import", "id,notes\n1,x\n")).data.errors).toEqual([
      { row: 2, message: REFUSAL },
    ]);
    const actor = {
      user: owner.user,
      tenant,
      permissions: new Set(["read", "write", "moderate"].map((right) => `book_invoices.${right}`)),
    };
    await expect(service(Invoice).purge(actor, 1)).rejects.toMatchObject({ status: 409 });
    await expect(service(Invoice).move(actor, 1, "paid", { notes: "x" })).rejects.toMatchObject({ status: 409 });

    const refused = await form.submit("Save", { notes: "Typed before it was sent" });
    expect([refused.status, refused.text, refused.body]).toEqual([
      409,
      expect.stringContaining(REFUSAL),
      expect.stringContaining("Typed before it was sent"),
    ]);
    expect([(await page.submit("Delete")).status, (await owner.client.get(`${base}/invoices/1/edit`)).status]).toEqual([
      409, 409,
    ]);
    expect((await owner.client.get(`${base}/invoices/1`)).body).not.toMatch(/>(Edit|Delete)</);
    expect(await read(1)).toEqual(before);
    expect((await owner.upload("/invoices/import", await owner.csvOf("/invoices/export"))).meta).toMatchObject({
      unchanged: 1,
    });
  });

  test("still moves, takes what only the service sets, and opens again in a status that isn't frozen", async () => {
    const { owner, bill, move } = await startBooks();
    await bill(["100"]);
    await move(1, "sent");
    expect((await owner.api("POST", "/invoices/1/actions/extend")).data.terms).toBe(90);
    await move(1, "draft");
    expect(await owner.statusOf("PATCH", "/invoices/1", { notes: "Corrected" })).toBe(200);
  });

  test("keeps its parent from being deleted", async () => {
    const { owner } = await startBooks();
    await owner.add("/banks/1/statements", {});
    await owner.api("POST", "/banks/1/statements/1/status", { status: "closed" });
    expect(await owner.api("DELETE", "/banks/1")).toMatchObject({
      status: 409,
      message: "This can't be deleted while it has: Statements (#1).",
    });
  });

  test("has what its last edit gave, when that races with freezing it", async () => {
    const { owner, bill, move, read } = await startBooks();
    for (let id = 1; id <= 4; id++) {
      await bill(["1"]);
      const [edit, sent] = await Promise.all([
        owner.api("PATCH", `/invoices/${id}`, { lines: [{ price: "2" }] }),
        move(id, "sent"),
      ]);
      expect([(await read(id)).net, sent.data.net]).toEqual(Array(2).fill(edit.status === 409 ? "1.00" : "2.00"));
    }
  });
});
