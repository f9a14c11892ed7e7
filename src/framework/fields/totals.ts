import { decimal } from "#framework/decimal";
import { type FieldSpec, type Fields, specsOf, type Values } from "./field.ts";

const ADJUSTMENT = /discount|rebate|tax|vat|fee|deposit|shipping|surcharge/;

/** The likeliest `total` of lines that state none: their `quantity` times the amount that looks most like a price. */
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

/** How the lines of this field add up, if they do. */
export function totalsOf({
  fields = {},
  total,
}: Pick<FieldSpec, "fields" | "total">):
  | { line(line: Values): string; all(lines: readonly Values[]): string }
  | undefined {
  if (!total) return undefined;
  const places = fields[total.price]?.spec.column?.spec.scale ?? 2;
  // Each line is rounded, so that the figures that are shown add up.
  const line = (values: Values): string =>
    decimal(String(values[total.price] ?? 0))
      .times(String(values[total.quantity] ?? 0))
      .round(places, "half-up");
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
