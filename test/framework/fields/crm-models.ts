// Models for the shop's routes, with what its own lack: unique names, children that others refer to, and lines with ids.
import { column } from "#framework/database";
import { columnsOf, field } from "#framework/fields";
import { part, record } from "./shop-models.ts";

export const Item = record("item", {
  name: field.string(200, { label: "Name", unique: true }),
  code: field.string(40, { label: "Code", unique: true }).optional(),
  phone: field.phone({ label: "Phone", unique: true }).optional(),
  site: field.url({ label: "Site", unique: true }).optional(),
  weight: field.decimal(8, 2, { label: "Weight", unique: true }).optional(),
  checked: field.boolean({ label: "Checked" }).optional(),
  size: field.enum({ small: "Small", large: "Large" }, { label: "Size" }).default("small"),
});

export const Firm = record("firm", {
  name: field.string(200, { label: "Name" }),
  email: field.email({ label: "Email", unique: true }).optional(),
  country: field.string(40, { label: "Country" }).blankAtFirst(),
});

export const Contact = record("contact", {
  name: field.string(200, { label: "Name" }),
  firm_id: field.parent(Firm, { label: "Firm" }),
  boss_id: field.reference("shop_contacts", { label: "Boss" }).optional(),
  item_id: field.reference(Item, { label: "Item" }).optional(),
});

export const Visit = record("visit", {
  name: field.string(200, { label: "Name" }),
  firm_id: field.parent(Firm, { label: "Firm" }),
  contact_id: field.reference(Contact, { label: "Contact" }),
});

const lineFields = {
  item_id: field.reference(Item, { label: "Item" }),
  quantity: field.integer({ label: "Quantity", min: 1 }),
  discount: field.money({ label: "Discount" }).optional(),
  price: field.money({ label: "Price" }),
};

export const Deal = record("deal", {
  name: field.string(200, { label: "Name" }),
  contact_id: field.reference(Contact, { label: "Contact" }).optional(),
  budget: field.money({ label: "Budget" }).optional(),
  terms: field.text({ label: "Terms" }).optional(),
  extras: field.many({ label: "Extras", through: () => DealItem }),
  status: field.status({ open: "Open", won: "Won" }, { moves: { open: ["won"] } }),
  lines: field.lines(lineFields, { model: () => DealLine, ids: true, position: "line_position" }),
});
const DealItem = part("shop_deal_items", "deal_id", Deal, { item_id: column.references(Item) });
const DealLine = part("shop_deal_lines", "deal_id", Deal, {
  line_position: column.integer().default(0),
  ...columnsOf(lineFields),
});

export const crm = { models: [Item, Firm, Contact, Visit, Deal, DealItem, DealLine], merge: true };
