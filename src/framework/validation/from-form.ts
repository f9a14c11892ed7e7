import type { z } from "zod";

const TICKED = ["on", "true", "1", "yes"];
const UNTICKED = ["off", "false", "0", "no", ""];

/**
 * Reads form text as what `schema` expects: numbers, dates, tick boxes, lists from repeated keys, and blank
 * optional fields. Text that doesn't convert is left as it is, for the schema to refuse.
 */
export function fromForm(schema: z.core.$ZodType, value: unknown): unknown {
  // Every zod schema is one of these; the base type just doesn't say which.
  const { def } = (schema as z.core.$ZodTypes)._zod;
  const blank = typeof value === "string" && value.trim() === "";
  switch (def.type) {
    case "optional":
    case "default":
    case "prefault":
      if (value === undefined) return undefined;
      // A field that may be null is cleared by a blank, rather than left out.
      if (blank) return fromForm(def.innerType, value) === null ? null : undefined;
      return fromForm(def.innerType, value);
    case "nullable":
      return blank || value === undefined ? null : fromForm(def.innerType, value);
    case "catch":
    case "readonly":
    case "nonoptional":
      return fromForm(def.innerType, value);
    case "pipe":
      return fromForm(def.in, value);
    case "object": {
      if (!isGroup(value)) return value;
      const fields: Record<string, unknown> = { ...value };
      for (const [name, field] of Object.entries(def.shape)) {
        const converted = fromForm(field, Object.hasOwn(fields, name) ? fields[name] : undefined);
        if (converted === undefined) delete fields[name];
        else fields[name] = converted;
      }
      return fields;
    }
    case "record":
      if (!isGroup(value)) return value ?? {};
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, fromForm(def.valueType, item)]));
    case "union": {
      const key = "discriminator" in def ? String(def.discriminator) : undefined;
      const chosen = key && def.options.find((option) => option._zod.propValues?.[key]?.has(Object(value)[key]));
      return chosen ? fromForm(chosen, value) : value;
    }
    case "literal":
      return def.values.find((allowed) => allowed === fromText(typeof allowed, String(lastOf(value) ?? ""))) ?? value;
    case "array":
      return filledRows(blank ? undefined : value).map((item) => fromForm(def.element, withOwnId(item)));
    case "boolean":
      return fromText("boolean", String(lastOf(value) ?? ""));
    default:
      return typeof value === "string" ? fromText(def.type, value) : value;
  }
}

export const isGroup = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** The items of a list that a form has sent, as its schema counts them. @internal */
export function filledRows(value: unknown): unknown[] {
  // `rows[0]`, `rows[5]` arrive as a group, whose numeric keys come in order.
  const numbered = isGroup(value) && Object.keys(value).every((key) => /^\d+$/.test(key));
  const items = numbered ? Object.values(value) : value === undefined ? [] : [value].flat();
  return items.filter((item) => !isBlankRow(item));
}

// A row's hidden `_id` is its `id`. Nobody typed it, so it doesn't keep a row that has been emptied.
function withOwnId(row: unknown): unknown {
  if (!isGroup(row) || !("_id" in row)) return row;
  const { _id, ...own } = row;
  return { ...own, id: _id };
}

/**
 * A form offers spare rows, since it can't add them without a script. One that was left alone is not there, and nor is
 * one whose `_remove` box is ticked.
 */
export const isBlankRow = (row: unknown): boolean =>
  isGroup(row) &&
  Object.keys(row).length > 0 &&
  (Object(row)._remove === "1" ||
    Object.entries(row).every(([name, value]) => name === "_id" || (typeof value === "string" && value.trim() === "")));

// A hidden "0" before a tick box sends the key twice; the last one counts.
const lastOf = (value: unknown): unknown => (Array.isArray(value) ? value.at(-1) : isGroup(value) ? "a group" : value);

function fromText(type: string, text: string): unknown {
  if (type === "string") return text.replace(/\r\n?/g, "\n");
  const trimmed = text.trim();
  if (type === "boolean")
    return TICKED.includes(trimmed.toLowerCase()) || (UNTICKED.includes(trimmed.toLowerCase()) ? false : text);
  if (type === "number" && /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(trimmed)) return Number(trimmed);
  if (type === "bigint" && /^-?\d{1,40}$/.test(trimmed)) return BigInt(trimmed);
  if (type !== "date") return text;
  // A browser's date and time inputs carry no zone. They are read as UTC, whatever the server's zone is.
  const [, day, time = "T00:00", zone = "Z"] =
    /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?(Z|[+-]\d\d:\d\d)?$/.exec(trimmed) ?? [];
  return day && new Date(day).toJSON()?.startsWith(day) ? new Date(day + time + zone) : text;
}
