// A generated shop with one large workspace, whose owner is Ada, and a small one, whose owner is Bob.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sql } from "#framework/database";
import { TestClient } from "#framework/testing";
import { environment, ROOT } from "./harness.ts";
import { AT, fill } from "./rows.ts";
import { LOGIN } from "./seed.ts";

export const NEIGHBOUR = { ...LOGIN, email: "bob@example.test" };
export const LARGE = 300_000;

const FEATURES = [
  "label name",
  "article title body:text labels:many=label",
  "customer name email:email?",
  "product name price:money photo:image? about:markdown?",
  "order number:sequence customer:references ordered_on:date reference:string? --lines product:references,quantity:integer,price:money --states draft:sent,sent:paid",
];

/** A copy of the app with those features, as the generator writes them, and a plan that allows a million orders. */
export function shopApp(cleanUp) {
  const root = join(environment(cleanUp).STORAGE_DIR, "app");
  cpSync(ROOT, root, { recursive: true, filter: (path) => !/(node_modules|storage|\.git|\.env)$/.test(path) });
  symlinkSync(join(ROOT, "node_modules"), join(root, "node_modules"));
  for (const line of FEATURES)
    execFileSync(process.execPath, ["bootstrap.ts", "make:feature", ...line.split(" ")], { cwd: root });
  const edit = (path, from, to) =>
    writeFileSync(join(root, path), readFileSync(join(root, path), "utf8").replace(from, to));
  edit("src/app/billing/plans.ts", "notes: 50, members: 5", "orders: 1_000_000");
  edit("bootstrap.ts", "needsTwoFactor: config.production", "needsTwoFactor: false");
  return root;
}

export const SHOP_SETTINGS = { BILLING_DRIVER: "manual", API_RATE_LIMIT: "0" };

const FIRST = "Ada Björn Carla Dmitri Elena Farid Grace Hugo Inés Jonas Kofi Lucía Mei Noor Omar Priya".split(" ");
const SYLLABLES = "ba cor del fin gar hol ju kel mar nov os pel quin ros sal tor".split(" ");
const lastName = (n) => [0, 4, 8, 12].map((shift) => SYLLABLES[(n >> shift) & 15]).join("");
const stamps = { created_at: AT, updated_at: AT };

/** The day of an order. There are a hundred a day, and the last is on the last day of 2029. */
const dayOf = (number, count) =>
  new Date(AT.getTime() - (Math.floor((count - number) / 100) + 1) * 86_400_000).toISOString().slice(0, 10);

/** Fills a workspace with orders of two lines each, a third as many customers and 100 products. Their ids start after `after`. */
async function fillWorkspace(db, tenant_id, count, after) {
  const [own, customers] = [{ tenant_id, author_id: tenant_id, ...stamps }, count / 3];
  await fill(db, "products", 100, (n) => ({ ...own, name: `Product ${n}`, price: "5.00" }));
  await fill(db, "customers", customers, (n) => ({
    ...own,
    name:
      n === 7
        ? "Zeppelin Works"
        : `${FIRST[n % 15]} ${lastName(n * 40_503).replace(/^./, (letter) => letter.toUpperCase())}`,
    email: `customer${n}@example.test`,
  }));
  await fill(db, "orders", count, (n) => ({
    ...own,
    number: n + 1,
    customer_id: after.customers + 1 + ((n * 7919) % customers),
    ordered_on: dayOf(n + 1, count),
    reference: n % 10 === 0 ? `PO-${lastName(n * 40_503)}` : null,
    status: ["draft", "sent", "paid"][n % 3],
    total: `${(n * 7919) % 10_000}.00`,
    updated_at: new Date(AT.getTime() + n * 1000),
  }));
  await fill(db, "order_lines", 2 * count, (n) => ({
    tenant_id,
    order_id: after.orders + 1 + (n >> 1),
    line_position: n % 2,
    product_id: after.products + 1 + ((n * 37) % 100),
    quantity: 1,
    price: "5.00",
    total: "5.00",
  }));
  const entry = { tenant_id, actor_id: tenant_id, at: new Date() };
  await fill(db, "audit_entries", count, (n) => ({
    ...entry,
    action: "created",
    subject: "order",
    subject_id: String(after.orders + n + 1),
    label: String(n + 1),
    changed: "[]",
  }));
  await fill(db, "plainwire_history", count, (n) => ({
    ...entry,
    target: "orders",
    record_id: after.orders + n + 1,
    event: "created",
    field_names: "",
    changes: "[]",
  }));
  await fill(db, "plainwire_sequences", 1, () => ({ tenant_id, name: "orders.number", last: count }));
}

/** Workspace 1 gets `count` orders, and workspace 2 gets 300. Gives the tables. */
export async function fillShop(db, count) {
  await db.execute(sql`insert into users (name, email, password_hash, created_at, updated_at)
    select 'Bob', ${NEIGHBOUR.email}, password_hash, created_at, updated_at from users`);
  await fill(db, "memberships", 1, () => ({ tenant_id: 2, user_id: 2, role: "owner", ...stamps }));
  await fill(db, "operator_grants", 1, () => ({ user_id: 1, ...stamps }));
  await fillWorkspace(db, 1, count, { customers: 0, orders: 0, products: 0 });
  await fillWorkspace(db, 2, 300, { customers: count / 3, orders: count, products: 100 });
  return ["products", "customers", "orders", "order_lines", "audit_entries", "plainwire_history"];
}

/** A signed-in browser, and the headers for its pages and for the API. */
export async function visitor(url, login) {
  const client = new TestClient(url);
  await (await client.get("/login")).submit("Sign in", login);
  const { data } = (await client.send("POST", "/api/v1/auth/login", { json: login })).json();
  const cookie = Array.from(client.cookies, (pair) => pair.join("=")).join("; ");
  return { client, headers: { cookie, authorization: `Bearer ${data.tokens.access_token}` } };
}

const ORDER = { customer_id: 1, ordered_on: "2028-01-01", lines: [{ product_id: 2, quantity: 1, price: "5.00" }] };
const MONTH = "ordered_on_from=2029-12-02&ordered_on_to=2029-12-31";

/** Each is a path in the large workspace, what its answer must hold, and any method and body. */
export const SHOP_REQUESTS = {
  "the list": ["/orders", "/orders/"],
  "a product's page": ["/products/1", "/orders/"],
  "a product's orders": ["/orders?product_id=1", "/orders/"],
  "deleting a product in use": ["/api/products/1", "used by", "DELETE"],
  "an order by number": ["/orders?q=1234", "/orders/1234"],
  "sorted by number": ["/orders?sort=number", "/orders/1"],
  "sorted by date": ["/orders?sort=ordered_on", "/orders/"],
  "sorted by amount": ["/orders?sort=-total", "/orders/"],
  "sorted by text": ["/customers?sort=name", "/customers/"],
  "sorted by customer": ["/orders?sort=customer_id", "/orders/"],
  "a date with no match": ["/orders?ordered_on_from=2031-01-01", "Nothing matches"],
  "page 100": ["/orders?page=100", "/orders/"],
  "page 10,000": ["/orders?page=10000", "/orders/"],
  "the API, with its total": ["/api/orders", '"total"'],
  "the API, by cursor": ["/api/orders?cursor=WzEwMF0", '"next_cursor"'],
  "the API, by cursor and date": ["/api/orders?sort=ordered_on&cursor=WyIyMDI5LTEyLTMwIiwxXQ", '"next_cursor"'],
  "the picker, a rare name": ["/orders/choices?field=customer_id&q=zeppelin", "Zeppelin"],
  "the picker, a common name": ["/orders/choices?field=customer_id&q=carla", "Carla"],
  "an order's history": ["/api/orders/5/history", '"created"'],
  "a month's summary": [`/orders/summary?by=status&sum=total&${MONTH}`, "Paid"],
  "the dashboard": ["/dashboard", "Your role"],
  "the activity page": ["/activity", "created the order"],
  "the operator's overview": ["//operator", "Workspaces"],
  "the operator's page of the workspace": ["//operator/workspaces/1", "Orders"],
  "creating an order under a limit": ["/api/orders", '"number"', "POST", ORDER],
};

export const addressOf = (path) =>
  path.startsWith("//") ? path.slice(1) : path.replace(/^(\/api)?/, (api) => `${api && "/api/v1"}/tenant/1`);
