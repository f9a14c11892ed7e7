import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { Database } from "#framework/database";
import { Files } from "#framework/files";
import { removeFromHistory, renameInHistory } from "#framework/records";
import { FrozenCopy } from "#framework/records/tables";
import { pagesOf } from "../../support/pdf.ts";
import { installed } from "../../support/programs.js";
import { startSmtp } from "../../support/smtp.ts";
import { startBooks } from "./books.ts";

const logoIn = async (background) =>
  new File(
    [
      await sharp({ create: { width: 900, height: 300, channels: 4, background } })
        .png()
        .toBuffer(),
    ],
    "logo.png",
  );

async function startWithInvoice(options) {
  const books = await startBooks(options);
  const { app, owner, base, bill } = books;
  const settings = async (button, values) => (await owner.client.get(`${base}/settings`)).submit(button, values);
  await settings("Save details", { address: "1 Harbour Road\nDublin 2\nVAT IE1234567T" });
  await settings("Upload logo", { logo: await logoIn("#3450d4") });
  await owner.add("/customers", { name: "Παπαδόπουλος & Сын", address: "Οδός Αθηνάς 12\n105 51 Αθήνα" });
  await owner.add("/products", { name: "Support plan" });
  const lines = Array.from({ length: 40 }, (_, place) => ({
    text:
      place === 2
        ? "A long description of what was done, which needs more than one line of its column. ".repeat(2)
        : `Work, week ${place + 1}`,
    product_id: place % 4 ? null : 1,
    quantity: "1.5",
    price: String(100 * place),
  }));
  await bill([], {
    customer_id: 1,
    issued: "2031-05-04",
    currency: "EUR",
    notes: "Pay within 30 days.\n<b>Thanks</b>",
    lines,
  });
  async function pdfOf({ user } = owner, query = "") {
    const response = await fetch(`${app.url}/api/v1${base}/invoices/1/pdf${query}`, {
      headers: await app.bearerFor(user),
    });
    return { headers: response.headers, status: response.status, bytes: Buffer.from(await response.arrayBuffer()) };
  }
  return { ...books, settings, pdfOf };
}

describe.skipIf(!installed.pdftotext)("a record's PDF", () => {
  test("has the workspace, the details, the lines and the totals, in the reader's language", async () => {
    const { owner, move, pdfOf } = await startWithInvoice();
    expect(pagesOf((await pdfOf()).bytes, "draft")[0]).toMatch(/Invoice #1 Draft/);
    await move(1, "sent");
    const { headers, bytes } = await pdfOf();
    expect([headers.get("content-type"), headers.get("content-disposition")]).toEqual([
      "application/pdf",
      expect.stringContaining('"Invoice-INV-2031-0001.pdf"'),
    ]);
    const [first, second] = pagesOf(bytes, "invoice");
    for (const text of [
      "Acme",
      "VAT IE1234567T",
      "Invoice INV-2031-0001",
      "Παπαδόπουλος & Сын",
      "105 51 Αθήνα",
      "May 4, 2031",
      "Support plan",
      "Page 1 of 2",
    ])
      expect(first).toContain(text);
    expect(second).toMatch(/Quantity Price Amount[\s\S]*Tax €11,700.00\s+Total €128,700.00[\s\S]*<b>Thanks<\/b>/);
    expect(pagesOf((await pdfOf(owner, "?lang=es")).bytes)[1]).toMatch(/128.700,00 €[\s\S]*Página 2 de 2/);
  });

  test("stays the same once its record is frozen, and follows again when that is opened", async () => {
    const { app, tenant, owner, base, move, pay, settings, pdfOf } = await startWithInvoice();
    await move(1, "sent");
    const { bytes } = await pdfOf();
    await owner.api("PATCH", "/customers/1", { name: "Renamed", address: "Elsewhere", terms: 1 });
    await owner.api("PATCH", "/products/1", { name: "Other" });
    await owner.client.post(`${base}/settings`, { _method: "PUT", name: "Newco" });
    await settings("Save details", { address: "Moved" });
    for (const colour of ["red", "green"]) await settings("Upload logo", { logo: await logoIn(colour) });
    await pay(1, "10");
    await move(1, "paid");
    expect((await pdfOf()).bytes.equals(bytes)).toBe(true);
    // The first logo, for the invoice, and today's.
    expect(await Array.fromAsync(app.make(Files).forTenant(tenant).list())).toHaveLength(2);
  });

  test("follows its customer again when its record is opened", async () => {
    const { owner, move, pdfOf, rows } = await startWithInvoice();
    await move(1, "sent");
    await owner.api("PATCH", "/customers/1", { name: "Renamed" });
    await move(1, "draft");
    expect([pagesOf((await pdfOf()).bytes)[0], await rows(FrozenCopy).count()]).toEqual([
      expect.stringContaining("Renamed"),
      0,
    ]);
  });

  test("has nothing that is hidden from its reader, frozen or not", async () => {
    const { app, join, move, pdfOf } = await startWithInvoice();
    const member = await join("member");
    for (const status of ["sent", "paid"]) {
      const [theirs, whole] = [pagesOf((await pdfOf(member)).bytes).join(), pagesOf((await pdfOf()).bytes).join()];
      for (const hidden of ["Margin", "Сын", "Αθήνα", "Terms"])
        expect([whole.includes(hidden), theirs.includes(hidden)], hidden).toEqual([true, false]);
      await move(1, status);
    }
    expect((await pdfOf(await app.createWorkspace())).status).toBe(404);
  });
});

test("a frozen record's copies follow a field that is renamed or removed", async () => {
  const { app, move, rows } = await startWithInvoice();
  await move(1, "sent");
  await renameInHistory(app.make(Database), { table: "book_customers", field: "address", to: "seat" });
  await removeFromHistory(app.make(Database), { table: "book_customers", field: "terms" });
  const { fields } = await rows(FrozenCopy).where("source", "book_customers").first();
  expect([fields.seat, "address" in fields, "terms" in fields]).toEqual([
    expect.stringContaining("Αθήνα"),
    false,
    false,
  ]);
});

test("it goes by mail under the workspace's name, with replies to the workspace or else to its sender", async () => {
  const smtp = await startSmtp();
  const { app, owner, settings } = await startWithInvoice({ env: smtp.env });
  await owner.api("POST", "/invoices/1/actions/mail");
  await settings("Save details", { reply_to: "Accounts@Acme.test" });
  await owner.api("POST", "/invoices/1/actions/mail");
  await app.mails();
  const headersOf = ({ raw }) =>
    [/^From: (.*) </m, /^Reply-To: (.*)\r/m, /filename=(.*)\r/].map((pattern) => pattern.exec(raw)[1]);
  expect(smtp.received.map(headersOf).sort()).toEqual(
    [
      ["Acme", "accounts@acme.test", "Invoice-1.pdf"],
      ["Acme", owner.user.email, "Invoice-1.pdf"],
    ].sort(),
  );
});
