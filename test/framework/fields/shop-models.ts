import { User } from "#framework/accounts";
import { column } from "#framework/database";
import { columnsOf, field, uniqueOf } from "#framework/fields";
import { defineModel } from "#framework/orm";

// Their tables' names are free in any app.
export const record = (one, fields, display = {}) =>
  defineModel({
    table: `shop_${one}s`,
    tenant: true,
    timestamps: true,
    softDeletes: true,
    columns: {
      id: column.id(),
      author_id: column.references(User, { onDelete: "set null" }).nullable(),
      ...columnsOf(fields),
    },
    unique: uniqueOf(fields),
    display: {
      name: `shop_${one}s`,
      one,
      many: `${one[0].toUpperCase()}${one.slice(1)}s`,
      title: Object.keys(fields)[0],
      fields,
      ...display,
    },
  });

export const part = (table, key, owner, columns) =>
  defineModel({
    table,
    tenant: true,
    columns: { id: column.id(), [key]: column.references(owner, { onDelete: "cascade" }), ...columns },
  });

const name = field.string(200, { label: "Name" });

export const Customer = record("customer", {
  name,
  email: field.email({ label: "Email", unique: true }).optional(),
  since: field.date({ label: "Since" }).optional(),
  seen_at: field.datetime({ label: "Seen" }).optional(),
  credit: field.money({ label: "Credit" }).optional(),
  tier: field.enum({ basic: "Basic", gold: "Gold" }, { label: "Tier" }).default("basic"),
  active: field.boolean({ label: "Active" }),
  site: field.url({ label: "Site" }).optional(),
  phone: field.phone({ label: "Phone" }).optional(),
  about: field.markdown({ label: "About" }).optional(),
});

export const Group = record("group", {
  name,
  parent_id: field.reference("shop_groups", { label: "Parent" }).optional(),
});

export const Product = record("product", {
  name,
  groups: field.many({ label: "Groups", through: () => ProductGroup }),
  photo: field.image({ label: "Photo" }).optional(),
});
const ProductGroup = part("shop_product_groups", "product_id", Product, { group_id: column.references(Group) });

const lineFields = {
  product_id: field.reference(Product, { label: "Product" }),
  quantity: field.integer({ label: "Quantity" }),
  price: field.money({ label: "Price" }),
};

export const Order = record("order", {
  number: field.sequence({ label: "Number" }),
  customer_id: field.reference(Customer, { label: "Customer" }),
  seller_id: field.member({ label: "Seller" }).optional(),
  status: field.status(
    { draft: "Draft", sent: "Sent", paid: "Paid", void: "Void" },
    { moves: { draft: ["sent"], sent: ["paid", "void"] } },
  ),
  lines: field.lines(lineFields, { model: () => OrderLine }),
});
const OrderLine = part("shop_order_lines", "order_id", Order, columnsOf(lineFields));

export const Comment = record("comment", {
  body: field.text({ label: "Body" }),
  order_id: field.parent(Order, { label: "Order" }),
  scan: field.file({ label: "Scan", maxBytes: 1000 }).optional(),
});

export const Expense = record(
  "expense",
  { name, customer_id: field.reference(Customer, { label: "Customer" }).optional() },
  { own: "author_id" },
);

export const models = [Customer, Group, Product, ProductGroup, Order, OrderLine, Comment, Expense];
