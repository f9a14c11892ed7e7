import { type Fields, recordTotal } from "#framework/fields/internal";
import type { Translator } from "#framework/i18n";
import type { Model } from "#framework/orm";
import type { SheetColumn } from "#framework/sheets/internal";
import { accessOf } from "../access/access.ts";
import { importedIn } from "../cells/cells.ts";

const TYPES: Record<string, SheetColumn["type"]> = {
  integer: "number",
  decimal: "number",
  money: "number",
  sequence: "number",
  boolean: "boolean",
  date: "date",
  datetime: "datetime",
};

// Of the columns that an export adds to the fields.
const ADDED_TYPES: Record<string, SheetColumn["type"]> = {
  id: "number",
  total: "number",
  created_at: "datetime",
  updated_at: "datetime",
};
const ADDED_LABELS: Record<string, string> = { total: "Total", author: "Author" };

export function typeOf(fields: Fields, name: string): SheetColumn["type"] {
  const spec = Object.hasOwn(fields, name) ? fields[name]?.spec : undefined;
  if (!spec) return ADDED_TYPES[name];
  return spec.numbering?.format ? undefined : TYPES[spec.type];
}

/** What an export calls a field. A reference holds a name there, so `customer_id` is `customer`. */
export function headingOf(fields: Fields, name: string): string {
  const short = name.replace(/_id$/, "");
  return fields[name]?.spec.target && !Object.hasOwn(fields, short) ? short : name;
}

/** Whether a reference's heading, such as `Customer ID`, says that its plain numbers are ids. */
export const holdsIds = (fields: Fields, name: string, heading: string): boolean =>
  headingOf(fields, name) !== name && heading.replace(/[\W_]/g, "").toLowerCase() === name.replaceAll("_", "");

function columnFor(fields: Fields, name: string, t: Translator, currency: string | undefined): SheetColumn {
  const { type = "money", label = name, money } = fields[name]?.spec ?? {};
  return {
    labels: [...new Set([t.message(label), label, headingOf(fields, name)])],
    type: typeOf(fields, name),
    currency: type === "money" && !money?.currency ? currency : undefined,
    hasAnySign: money?.currency !== undefined,
  };
}

/** The columns that an import reads: `id`, and each field that it sets, by name or by label. */
export function columnsFor(
  fields: Fields,
  t: Translator,
  { currency, timeZone }: Pick<SheetColumn, "currency" | "timeZone">,
): Record<string, SheetColumn> {
  const own = importedIn(fields).map(([name]) => [name, { ...columnFor(fields, name, t, currency), timeZone }]);
  return { id: {}, ...Object.fromEntries(own) };
}

/** The columns of an export, before its mark. It has `id` and every field but lines, for which it has their total. */
export function exportedNames(model: Model, fields: Fields): string[] {
  const [{ timestamps }, { author, owner }] = [model, accessOf(model)];
  const own = Object.keys(fields).filter((name) => !fields[name]?.spec.fields);
  const hasAuthor =
    author !== undefined && owner === author && !own.some((name) => headingOf(fields, name) === "author");
  return [
    "id",
    ...own,
    ...(recordTotal(fields) ? ["total"] : []),
    ...(hasAuthor ? ["author"] : []),
    ...(timestamps ? ["created_at", "updated_at"] : []),
  ];
}

/** The columns of an export that an import only compares, to say when a change to one is ignored. */
export function ignoredColumnsFor(
  model: Model,
  fields: Fields,
  t: Translator,
  { currency, timeZone }: Pick<SheetColumn, "currency" | "timeZone">,
): Record<string, SheetColumn> {
  // These two change by themselves, when the record is saved or its parent renamed.
  const isCompared = (name: string): boolean => name !== "updated_at" && fields[name]?.spec.type !== "parent";
  const read = new Set(["id", ...importedIn(fields).map(([name]) => name)]);
  const names = exportedNames(model, fields).filter((name) => !read.has(name) && isCompared(name));
  return Object.fromEntries(names.map((name) => [name, { ...columnFor(fields, name, t, currency), timeZone }]));
}

/** A field's label, in the reader's language. */
export const labelOf = (fields: Fields, name: string, t: Translator): string =>
  Object.hasOwn(fields, name) ? t.message(fields[name]?.spec.label ?? name) : t.message(ADDED_LABELS[name] ?? name);
