import { field, guessTotal } from "#framework/fields";
import {
  type Holder,
  labelled,
  type MadeField,
  moneyOptions,
  optionsSource,
  valuesOf,
} from "../models/field-source.ts";

/** The computed fields that `--lines` writes. */
export interface Totals {
  /** Each line's amount, unless the line has that typed. */
  ofLine: MadeField[];
  /** The record's, unless it has a `total` of its own. */
  ofRecord: MadeField[];
  /** The fields of a line that its amount is made of, and that amount's own. */
  product: { quantity: string; price: string; amount: string } | undefined;
}

function computedAmount(holder: Holder, name: string, label: string, formula: string): MadeField {
  const options = moneyOptions(holder.currency);
  // The label is only known when this runs, and the formula is only written.
  const value = field.money({ label: label as never, ...options }).computed(() => 0);
  return { name, value, source: `field.money(${labelled(label, optionsSource(options))}).computed(${formula})` };
}

/** A line's amount is its `quantity` times its price. Lines whose only number is an amount just add up. */
export function totalsFor(holder: Holder, One: string, lineFields: readonly MadeField[], hasTotal: boolean): Totals {
  const inLine = valuesOf(lineFields);
  const guessed = guessTotal(inLine);
  const free = ["total", "amount", "line_total"].find((name) => !(name in inLine));
  const product = guessed && free ? { ...guessed, amount: free } : undefined;
  const numbers = lineFields.filter(({ value }) => /^(integer|decimal|money)$/.test(value.spec.type));
  const summed =
    product?.amount ?? (numbers.length === 1 && numbers[0]?.value.spec.money ? numbers[0].name : undefined);
  const read = (name: string): string => `line.${name}${inLine[name]?.spec.blank === null ? " ?? 0" : ""}`;
  const formula =
    product && `(line: ${One}LineRow) => decimal(${read(product.price)}).times(${read(product.quantity)})`;
  return {
    product,
    ofLine: formula ? [computedAmount(holder, product.amount, "Amount", formula)] : [],
    ofRecord:
      summed && !hasTotal
        ? [computedAmount(holder, "total", "Total", `({ lines }: ${One}Row) => sum(lines, "${summed}")`)]
        : [],
  };
}
