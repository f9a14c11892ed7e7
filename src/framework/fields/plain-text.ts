import type { Translator } from "#framework/i18n";
import type { FieldSpec } from "./field.ts";
import { labelOf } from "./kinds/choices.ts";
import { amount } from "./money.ts";

interface Reading {
  t: Translator;
  /** That of an amount. */
  currency?: string | undefined;
  /** The name of the row that an id stands for. */
  nameOf?(id: number): string;
}

/** A value for a reader, with no markup: for a document, or the label of a summary's group. */
export function plainText(
  spec: FieldSpec,
  value: unknown,
  { t, currency, nameOf = (id) => `#${id}` }: Reading,
): string {
  if (value === null || value === undefined) return "";
  if (spec.target || spec.type === "many")
    return [value]
      .flat()
      .map((id) => nameOf(Number(id)))
      .join(", ");
  if (spec.choices) return labelOf({ t }, spec, String(value));
  switch (spec.type) {
    case "money":
      return currency ? amount({ t }, String(value), currency) : t.number(String(value));
    case "decimal":
      return t.number(String(value));
    case "integer":
      return t.number(Number(value), { useGrouping: "min2" });
    case "boolean":
      return t.message(value ? "Yes" : "No");
    case "date":
      return t.date(String(value));
    case "datetime":
      return t.dateTime(value instanceof Date ? value : new Date(String(value)));
    default:
      return spec.upload ? Object(value).name : [value].flat().join(", ");
  }
}
