import { editableNumber, readNumber } from "#framework/i18n";
import type { Readings } from "./column-format.ts";

/** A plain number that can't be misread: `1.234` could be a thousand and more, and `1.2340` can't. */
export const padded = (number: string): string => (/^-?[1-9]\d{0,2}\.\d{3}0*$/.test(number) ? `${number}0` : number);

const unpadded = (number: string | undefined): string | undefined =>
  number && /^-?[1-9]\d{0,2}\.\d{3}0+$/.test(number) ? number.slice(0, -1) : number;

/** How a currency is written beside an amount, longest first: `EUR` and `€`. */
export function currencySigns(currency: string, locale: string): string[] {
  const signs = (["symbol", "narrowSymbol"] as const).flatMap((currencyDisplay) =>
    new Intl.NumberFormat(locale, { style: "currency", currency, currencyDisplay })
      .formatToParts(1)
      .flatMap(({ type, value }) => (type === "currency" ? value : [])),
  );
  return [currency, ...signs].sort((one, other) => other.length - one.length);
}

/** What stands beside a cell's number, such as `€` or `USD`. */
export function signIn(typed: string): string | undefined {
  if (typed.length > 100) return undefined;
  const [, before = "", after = ""] = /^(\P{Nd}*?)[.,]?\p{Nd}(?:.*\p{Nd})?[.,]?(\P{Nd}*)$/su.exec(typed) ?? [];
  return [before, after].map((side) => side.replace(/^[\s()+−-]+|[\s()+−-]+$/g, "")).find(Boolean);
}

/** What a cell can mean as a number, in plain text, with each decimal mark. It may have one of the `signs`. */
export function numberReadings(typed: string, signs: readonly string[]): Readings {
  if (typed.length > 100) return {};
  if (/^-?\d+$/.test(typed)) return { point: typed, comma: typed };
  // Most amounts are of these two forms, and this is many times faster than what follows.
  if (/^-?(\d+|[1-9]\d{0,2}(,\d{3})+)\.\d\d?$/.test(typed)) return { point: typed.replaceAll(",", "") };
  if (/^-?(\d+|[1-9]\d{0,2}(\.\d{3})+),\d\d?$/.test(typed))
    return { comma: typed.replaceAll(".", "").replace(",", ".") };
  // Excel cuts a number of twelve digits or more to six, as 1.23457E+11, so only smaller ones are believed.
  const [, mantissa, exponent] = /^(-?\d(?:[.,]\d{1,16})?)e(-\d\d?|\+?(?:0?\d|10))$/i.exec(typed.trim()) ?? [];
  if (mantissa) {
    const number = editableNumber(Number(`${mantissa.replace(",", ".")}e${exponent}`), "en");
    return { point: mantissa.includes(",") ? undefined : number, comma: mantissa.includes(".") ? undefined : number };
  }
  const sign = signs.find((each) => typed.includes(each));
  // Accountants write a debt as (12.50) or 12.50-.
  const text = (sign ? typed.replace(sign, " ") : typed).trim().replace(/^\((.*)\)$|^(.*\d)-$/, "-$1$2");
  const point = unpadded(readNumber(text, "en")[0]);
  const comma = unpadded(readNumber(text, "de")[0]);
  if (point === undefined || point !== comma) return { point, comma };
  const mark = /([.,])[^.,]*\d[.,]?$/.exec(text.normalize("NFKC"))?.[1];
  if (!mark) return { point, comma };
  // The last mark is the decimal one if there are decimals, and else the other is.
  return (mark === ".") === point.includes(".") ? { point } : { comma };
}
