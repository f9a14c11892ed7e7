import type { Translator } from "#framework/i18n";
import { type FieldSpec, type Fields, specsOf, type Values } from "./field.ts";

// By ISO 4217. `Intl` has how a country writes its prices, which differs for some, and changes with Node's version.
const NO_PLACES = /^(BIF|CLP|DJF|GNF|ISK|JPY|KMF|KRW|PYG|RWF|UGX|UYI|VND|VUV|XAF|XOF|XPF)$/;
const THREE_PLACES = /^(BHD|IQD|JOD|KWD|LYD|OMR|TND)$/;

/** How many decimal places a currency has: 0, 2 or 3. */
export function currencyPlaces(currency: string): number {
  if (NO_PLACES.test(currency)) return 0;
  return THREE_PLACES.test(currency) ? 3 : 2;
}

/** An amount for the reader, never rounded. It is in `APP_CURRENCY` unless you name another. In a mail, `appCurrency` is `config.http.currency`. */
export function amount(
  { t, appCurrency = "USD" }: { t: Translator; appCurrency?: string | undefined },
  value: string,
  currency = appCurrency,
): string {
  // Where the country's habit is whole units, a fraction would otherwise be written as 1,000.5.
  const minimumFractionDigits = /\.\d*[1-9]/.test(value) ? currencyPlaces(currency) : undefined;
  return t.number(value, { style: "currency", currency, minimumFractionDigits, maximumFractionDigits: 20 });
}

/** The currency of one of a record's amounts, or of its lines'. Nothing if the record doesn't say. */
export function currencyOf({ money }: FieldSpec, record: Values | undefined, appCurrency: string): string | undefined {
  const own = money?.currency === undefined ? appCurrency : record?.[money.currency];
  return typeof own === "string" ? own : undefined;
}

/** The most places that a number of this field may have. */
export function placesOf({ money, column }: FieldSpec, currency: string | undefined): number {
  const stored = column?.spec.scale ?? 0;
  return !money || typeof money.places === "number" || !currency ? stored : Math.min(stored, currencyPlaces(currency));
}

/** A number with at least so many places, and with more only if they aren't zeros. */
export function withPlaces(number: string, places: number): string {
  const [whole = "", fraction = ""] = number.split(".");
  const digits = fraction.replace(/0+$/, "").padEnd(places, "0");
  return digits ? `${whole}.${digits}` : whole;
}

/** An amount as a record has it. Its column has three places, so that it holds any currency. */
export const inCurrency = (spec: FieldSpec, value: unknown, currency: string | undefined): unknown =>
  spec.money?.places === "currency" && typeof value === "string" && currency
    ? withPlaces(value, currencyPlaces(currency))
    : value;

/** Gives the amounts among a record's values, and those of its lines, their currency's places. */
export function setPlaces(fields: Fields, values: Values, appCurrency: string, record = values): void {
  for (const [name, spec] of specsOf(fields)) {
    const value = values[name];
    if (spec.money && name in values) values[name] = inCurrency(spec, value, currencyOf(spec, record, appCurrency));
    if (spec.fields && Array.isArray(value))
      for (const line of value) setPlaces(spec.fields, line, appCurrency, record);
  }
}
