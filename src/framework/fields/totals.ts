import { decimal } from "#framework/decimal";
import { type FieldSpec, type Fields, specsOf, type Values } from "./field.ts";
import { placesOf, withPlaces } from "./money.ts";

const ADJUSTMENT = /discount|rebate|tax|vat|fee|deposit|shipping|surcharge/;

// Such a total isn't stored, and the API works it out with nothing in hand but the line.
const currencies = new WeakMap<object, string>();

/** Has the totals of these lines rounded to a currency's places. */
export function roundTotalsIn(currency: string, lines: readonly object[]): void {
  for (const line of lines) currencies.set(line, currency);
}

/** What a line's total is likeliest to be: its `quantity` times the amount that looks most like a price. @internal */
export function guessTotal(fields: Fields): FieldSpec["total"] {
  if (!/^(integer|decimal)$/.test(fields.quantity?.spec.type ?? "")) return undefined;
  const rank = ([name, { blank }]: [string, FieldSpec]): number =>
    [name === "price", !ADJUSTMENT.test(name), name.includes("price"), blank === undefined].reduce(
      (sum, isSo) => sum * 2 + Number(isSo),
      0,
    );
  const amounts = specsOf(fields).filter(([, { type }]) => type === "money");
  const [price] = amounts.sort((one, other) => rank(other) - rank(one))[0] ?? [];
  return price ? { quantity: "quantity", price } : undefined;
}

/** The `total` of lines that state none. Those with a computed field, or with a currency's places, have only what they state. */
export const usualTotal = (fields: Fields): FieldSpec["total"] =>
  specsOf(fields).some(([, { formula, money }]) => formula || money?.places === "currency" || money?.currency)
    ? undefined
    : guessTotal(fields);

/** How the lines of this field add up, if they do. */
export function totalsOf({
  fields = {},
  total,
}: Pick<FieldSpec, "fields" | "total">):
  | { line(line: Values): string; all(lines: readonly Values[]): string }
  | undefined {
  if (!total) return undefined;
  const price = fields[total.price]?.spec;
  const places = price?.column?.spec.scale ?? 2;
  // Each line is rounded, so that the figures that are shown add up.
  const line = (values: Values): string => {
    const exact = decimal(String(values[total.price] ?? 0)).times(String(values[total.quantity] ?? 0));
    const rounding = price?.money ? placesOf(price, currencies.get(values)) : places;
    return withPlaces(exact.round(rounding, "half-up"), places);
  };
  return {
    line,
    all: (lines) => lines.reduce((sum, each) => sum.plus(line(each)), decimal(0)).round(places, "half-up"),
  };
}

/** The total of a record's lines, unless it has none that add up, or a field named `total` of its own. @internal */
export function recordTotal(fields: Fields): ((record: Values) => string) | undefined {
  for (const [name, spec] of "total" in fields ? [] : specsOf(fields)) {
    const totals = totalsOf(spec);
    if (totals) return (record) => totals.all(Object(record[name] ?? []));
  }
  return undefined;
}
