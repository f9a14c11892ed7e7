import { isUtf8 } from "node:buffer";
import type { ColumnSpec, ColumnType } from "../schema/column.ts";
import { convertValue, familyOf } from "../schema/conversion.ts";
import type { StoredColumn } from "../schema/table-spec.ts";
import type { Parameter } from "../sql.ts";

// What the builder would call a type that raw SQL gave. Any other is copied as text.
const FOREIGN_TYPES: [RegExp, ColumnType][] = [
  [/\[\]$/, "text"],
  [/^(tiny|small|medium|big)?int(eger|\d)?\b/, "bigint"],
  [/^bool/, "boolean"],
  [/^(float|double|real)/, "float"],
  [/^(numeric|decimal)/, "decimal"],
  [/^(timestamp|datetime)/, "datetime"],
  [/blob|binary|bytea/, "binary"],
  [/^json/, "json"],
  [/^uuid/, "uuid"],
];
// Of two types that the engines give one column, the earlier holds the other's values.
const WIDEST_FIRST: ColumnType[] = ["text", "decimal", "float", "integer", "datetime"];
const MICROSECONDS = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d\.\d{3}\d{0,2}[1-9])0*(?:Z|\+00)?$/;

/** A column's type and size in the builder's terms. */
export function typeOf({ type, foreignType, length, precision, scale }: StoredColumn): ColumnSpec {
  if (foreignType !== undefined) {
    const found = FOREIGN_TYPES.find(([pattern]) => pattern.test(foreignType))?.[1] ?? "text";
    const [size, places = 0] = /\((.*)\)/.exec(foreignType)?.[1]?.split(",").map(Number) ?? [];
    if (found === "text" && size && /^\w*char/.test(foreignType)) return { type: "string", length: size };
    return found === "decimal" && size ? { type: found, precision: size, scale: places } : { type: found };
  }
  if (type === "string") return length ? { type, length } : { type: "text" };
  if (type === "decimal" && precision) return { type, precision, scale: scale ?? 0 };
  return { type: familyOf({ type }) === "integer" ? "bigint" : type };
}

/** The type that a column's values are checked against and compared as. */
export function sharedType(source: StoredColumn, target: StoredColumn): ColumnSpec {
  const sides = [typeOf(target), typeOf(source)];
  return WIDEST_FIRST.flatMap((family) => sides.filter((side) => familyOf(side) === family))[0] ?? typeOf(target);
}

export const describeType = ({ type, length, precision, scale }: ColumnSpec): string =>
  `column.${type}(${length ?? (precision ? `${precision}, ${scale}` : "")})`;

/** What a driver gave, as it is bound on any engine, or `undefined` if the type can't hold it exactly. */
export function portableValue(stored: unknown, column: ColumnSpec): Parameter | undefined {
  if (stored === null) return null;
  const { type } = column;
  if (type === "binary") return stored instanceof Uint8Array ? stored : Buffer.from(String(stored));
  if (stored instanceof Uint8Array && !isUtf8(stored)) return undefined;
  if (
    typeof stored === "number" &&
    (type === "float" ? Number.isFinite(stored) : type === "bigint" && Number.isSafeInteger(stored))
  )
    return stored;
  if (typeof stored === "boolean") return portableValue(Number(stored), column);

  const text = textOf(stored, type);
  if (type === "text" || type === "json") return text;
  if (type === "string")
    return text.length <= (column.length ?? 0) || [...text].length <= (column.length ?? 0) ? text : undefined;
  if (type === "decimal" && column.precision === undefined)
    return convertValue(text, { type: "text" }, { type, precision: 65, scale: 30 })
      ?.toString()
      .replace(/\.?0*$/, "");
  const [, day, time] = (type === "datetime" && MICROSECONDS.exec(text)) || [];
  return day ? `${day} ${time}` : convertValue(text, { type: "text" }, column);
}

function textOf(stored: unknown, type: ColumnType): string {
  if (stored instanceof Uint8Array) return Buffer.from(stored.buffer, stored.byteOffset, stored.length).toString();
  // A double holds 15 digits of a decimal faithfully, and what follows them is noise.
  return type === "decimal" && typeof stored === "number" && !Number.isSafeInteger(stored)
    ? stored.toPrecision(15)
    : String(stored);
}

/** The same for two portable values that the app would read as the same. */
export function comparable(value: Parameter, { type }: ColumnSpec): string | null {
  if (value === null) return null;
  if (value instanceof Date) return value.toISOString();
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  return (type === "json" && sortedJson(String(value))) || String(value);
}

/** JSON with its keys sorted, since the servers keep them in an order of their own. `undefined` for other text. */
export function sortedJson(text: string): string | undefined {
  const sort = (_key: string, item: unknown): unknown =>
    typeof item === "object" && item !== null && !Array.isArray(item)
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)))
      : item;
  try {
    return JSON.stringify(JSON.parse(text, sort));
  } catch {
    return undefined;
  }
}

/** Why the target can't take a value that fits its type, if it can't. */
export function flawOf(value: Parameter, target: StoredColumn, holdsNul: boolean): string | undefined {
  if (value === null) return target.nullable ? undefined : "is null, which the target doesn't allow";
  if (typeof value !== "string") return undefined;
  const isJson = typeOf(target).type === "json";
  const hasNul = value.includes("\0") || (isJson && /(?<!\\)(\\\\)*\\u0000/.test(value));
  return hasNul && !holdsNul ? "has a null character, which the target can't store" : undefined;
}
