// Invoices with computed fields, currencies, numbers and a document, and what rolls up to and from them.
import { column } from "#framework/database";
import { decimal, sum } from "#framework/decimal";
import { ConflictError } from "#framework/errors";
import { columnsOf, field } from "#framework/fields";
import { defineMail, EmailService, markdown } from "#framework/mail";
import { defineModel } from "#framework/orm";
import { defineDocument, RecordService, summaryPanel } from "#framework/records";
import { recordsIn, serving } from "./served.ts";

const record = recordsIn("book");
const PRIVATE = { read: "book_invoices.private", write: "book_invoices.private" };
const money = (label, more) => field.money({ label, currency: "currency", ...more });

/** What a test changes to stand for a new version of a formula. */
export const rules = { taxPercent: 10 };

const customer = record(
  "customer",
  {
    code: field.string(10, { label: "Code" }).default("C"),
    name: field.string(40, { label: "Name" }),
    address: field.text({ label: "Address" }).optional(),
    terms: field.integer({ label: "Terms" }).default(30),
    title: field.string(45, { label: "Title" }).computed(({ code, name }) => `${code} · ${name}`),
    unpaid: field.integer({ label: "Unpaid" }).rollUp({
      from: "book_invoices",
      by: "customer_id",
      where: (rows) => rows.where("balance", ">", "0"),
    }),
  },
  { title: "title", rows: "own" },
);
export const Customer = customer.model;

const product = record(
  "product",
  {
    number: field.sequence({ label: "Number", format: "P{year}/{00}" }),
    name: field.string(40, { label: "Name" }),
    title: field.string(60, { label: "Title" }).computed(({ number, name }) => `${number} ${name}`),
    price: field.money({ label: "Price", places: "currency" }).default("0"),
    fee: field.money({ label: "Fee" }).default("0"),
    sold_at: field.datetime({ label: "Sold at" }).optional(),
  },
  { title: "name" },
);
export const Product = product.model;

const lineFields = {
  text: field.string(200, { label: "Text" }).default("Work"),
  product_id: field.reference(Product, { label: "Product" }).optional(),
  quantity: field.decimal(12, 2, { label: "Quantity" }).default("1"),
  price: money("Price", { negative: true }),
  total: money("Amount").computed((line) => decimal(line.price).times(line.quantity)),
};

const invoice = record(
  "invoice",
  {
    number: field.sequence({ label: "Number", format: "INV-{year}-{0000}", year: "issued", on: "sent" }),
    customer_id: field.reference(Customer, { label: "Customer" }).optional(),
    issued: field.date({ label: "Issued" }).default(({ today }) => today),
    terms: field.integer({ label: "Terms" }).optional().readOnly(),
    currency: field.currency({ label: "Currency" }),
    notes: field.text({ label: "Notes" }).optional(),
    cost: money("Cost").default("0").restricted(PRIVATE),
    margin: money("Margin")
      .computed(({ net, cost }) => decimal(net).minus(cost))
      .restricted(PRIVATE),
    status: field.status(
      { draft: "Draft", sent: "Sent", paid: "Paid" },
      { moves: { draft: ["sent"], sent: ["paid", "draft"] }, frozen: ["sent", "paid"] },
    ),
    lines: field.lines(lineFields, { model: () => InvoiceLine, ids: true, position: "place" }),
    net: money("Net").computed(({ lines }) => sum(lines, "total")),
    tax: money("Tax").computed(({ net }) => decimal(net).times(rules.taxPercent).dividedBy(100)),
    total: money("Total").computed(({ net, tax }) => decimal(net).plus(tax)),
    paid: money("Paid").rollUp({ from: "book_payments", by: "invoice_id", sum: "amount" }),
    balance: money("Balance").computed(({ total, paid }) => decimal(total).minus(paid)),
  },
  { title: "number", move: { draft: "anyone", sent: "anyone", paid: "anyone" } },
);
export const Invoice = invoice.model;
export const InvoiceLine = defineModel({
  table: "book_invoice_lines",
  tenant: true,
  columns: {
    id: column.id(),
    invoice_id: column.references(Invoice, { onDelete: "cascade" }),
    place: column.integer().default(0),
    ...columnsOf(lineFields),
  },
});

const bank = record("bank", { name: field.string(40, { label: "Name" }) }, { title: "name" });

const payment = record("payment", {
  bank_id: field.parent(bank.model, { label: "Bank" }),
  invoice_id: field.reference(Invoice, { label: "Invoice" }),
  currency: field.currency({ label: "Currency", from: "invoice_id" }),
  amount: money("Amount", { negative: true }),
});
export const Payment = payment.model;

const refund = record("refund", {
  invoice_id: field.parent(Invoice, { label: "Invoice" }),
  currency: field.currency({ label: "Currency", from: "invoice_id" }),
  amount: money("Amount"),
});

const sumOf = (by) => field.integer({ label: "Sum" }).rollUp({ from: "book_agents", by, sum: "total" });
const agent = record("agent", {
  boss_id: field.reference("book_agents", { label: "Boss" }).optional(),
  mentor_id: field.reference("book_agents", { label: "Mentor" }).optional(),
  sponsor_id: field.reference("book_agents", { label: "Sponsor" }).optional(),
  own: field.integer({ label: "Own" }).default(0),
  staff: sumOf("boss_id"),
  sponsored: sumOf("sponsor_id"),
  pupils: field.integer({ label: "Pupils" }).rollUp({ from: "book_agents", by: "mentor_id" }),
  total: field.integer({ label: "Total" }).computed(({ own, staff, sponsored }) => own + staff + sponsored),
});

const statement = record(
  "statement",
  {
    bank_id: field.parent(bank.model, { label: "Bank" }),
    status: field.status({ open: "Open", closed: "Closed" }, { moves: { open: ["closed"] }, frozen: ["closed"] }),
  },
  { move: { closed: "anyone" } },
);

const InvoiceMail = defineMail("invoice", (pdf) => ({
  subject: pdf.title,
  markdown: markdown`It is attached.`,
  attachments: [pdf],
}));

export class InvoiceService extends RecordService {
  document = defineDocument((doc) => [
    doc.letterhead(),
    doc.heading(),
    doc.columns(doc.address("customer_id", "address"), doc.facts("issued", "customer_id.terms", "margin")),
    doc.lines("lines"),
    doc.totals("net", "tax", "total"),
    doc.paragraph("notes"),
  ]);

  actions = {
    mail: this.action({
      label: "Mail",
      permission: "book_invoices.write",
      run: async (actor, { id }) =>
        this.email.queue(InvoiceMail, "client@example.test", await this.pdf(actor, id), await this.sender(actor)),
    }),
    annotate: this.action({ label: "Annotate", permission: "book_invoices.write", set: () => ({ notes: "Late" }) }),
    extend: this.action({ label: "Extend", permission: "book_invoices.write", set: () => ({ terms: 90 }) }),
  };

  constructor(parts, access, fields, container) {
    super(parts, access, fields);
    this.email = container.make(EmailService);
    this.customers = (actor) => container.make(CustomerService).readableRows(actor);
  }

  async fill(actor, { customer_id }, before) {
    if (!customer_id || customer_id === before?.customer_id) return undefined;
    return { terms: (await this.customers(actor).where("id", customer_id).first())?.terms };
  }

  moved(_actor, { notes }) {
    if (notes === "Fails") throw new ConflictError("The mail is away.");
  }
}

class CustomerService extends RecordService {}

const accesses = [customer, product, invoice, bank, payment, refund, agent, statement].map(({ define }) => define());

const start = serving({
  name: "books",
  accesses,
  models: [...accesses.map(({ model }) => model), InvoiceLine],
  services: new Map([
    [Invoice, InvoiceService],
    [Customer, CustomerService],
  ]),
  private: Invoice,
  panels: [
    summaryPanel(InvoiceService, { by: "issued:month", sum: "total,paid" }),
    summaryPanel(InvoiceService, { by: "status", sum: "margin" }),
  ],
});

/** A team with the books, and one bank. `bill` adds an invoice with a line at each price. */
export async function startBooks(options) {
  rules.taxPercent = 10;
  const books = await start(options);
  const { owner } = books;
  await owner.add("/banks", { name: "Main" });
  return {
    ...books,
    bill: (prices, values, who = owner) =>
      who.add("/invoices", { lines: prices.map((price) => ({ price })), ...values }),
    pay: (invoice_id, amount) => owner.add("/banks/1/payments", { invoice_id, amount }),
    move: (id, status) => owner.api("POST", `/invoices/${id}/status`, { status }),
    read: async (id) => (await owner.api("GET", `/invoices/${id}`)).data,
  };
}
