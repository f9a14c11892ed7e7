import { z } from "zod";
import { column } from "#framework/database";
import { UsageError } from "#framework/errors";
import { numberInput, select } from "#framework/ui";
import { decimalNumber } from "#framework/validation";
import { type Content, html } from "#framework/view";
import { Field, type FieldSpec, type Labelled, type MayBeUnique } from "../field.ts";
import { amount, currencyOf } from "../money.ts";

interface MoneyOptions extends MayBeUnique {
  /** The record's `field.currency` that it is in. Without one, it is in `APP_CURRENCY`. */
  currency?: string;
  /** A number, as for a price of 0.0125, or as many as its currency has. With neither this nor `currency`, its column has two. */
  places?: number | "currency";
  negative?: boolean;
}

interface CurrencyOptions extends Labelled {
  /** The codes to offer. By default, all. */
  only?: readonly string[];
  /** A reference or the parent, whose currency this record takes. A request or a file that states another is refused. */
  from?: string;
}

const WHOLE_DIGITS = 12;
const MOST_PLACES = 3;
// The schema doesn't know the currency, so the service says how many places are too many.
const PLACES_FOR_THE_SERVICE = 12;

const moneyControl =
  (negative: boolean): FieldSpec<string>["control"] =>
  (options, value, { request, spec, record, links }): Content => {
    const field = spec.money?.currency;
    const chosen = field && !request.form.errors[field] && request.form.value(field);
    const unit = chosen || currencyOf(spec, record ?? links.defaults, request.appCurrency);
    const box = numberInput(request, { ...options, value, negative, unit });
    return field ? html`<div class="amount" data-currency-field="${field}">${box}</div>` : box;
  };

/** Sends back the currency that the form showed its amounts in, which may have changed since. */
const shownCurrency: FieldSpec<string>["control"] = ({ name }, value, { request }): Content => {
  const error = request.form.error(name);
  const notice = error && html`<p class="notice error" role="alert">${error}</p>`;
  return [notice, value && html`<input type="hidden" name="${name}" value="${value}">`];
};

export const moneyFields = {
  /** An exact amount, as text, with up to twelve digits before the point. */
  money({
    currency,
    places = currency ? "currency" : undefined,
    negative = false,
    ...options
  }: MoneyOptions): Field<string, string> {
    const [stored, accepted] =
      places === "currency" ? [MOST_PLACES, PLACES_FOR_THE_SERVICE] : [places ?? 2, places ?? 2];
    return new Field<string, string>({
      ...options,
      type: "money",
      money: { currency, places },
      column: column.decimal(WHOLE_DIGITS + stored, stored),
      input: decimalNumber(WHOLE_DIGITS + accepted, accepted, { negative }),
      output: z.string(),
      control: moneyControl(negative),
      show(value, { request, spec, record }) {
        const own = currencyOf(spec, record, request.appCurrency);
        return own ? amount(request, value, own) : request.t.number(value);
      },
    });
  },

  /** An ISO 4217 code, such as `EUR`. Left out, it is `APP_CURRENCY`. */
  currency({ only, from, ...options }: CurrencyOptions): Field<string, string | undefined> {
    const known = Intl.supportedValuesOf("currency");
    const codes = only ?? known;
    const unknown = codes.length === 0 ? "" : only?.find((code) => !known.includes(code));
    if (unknown !== undefined)
      throw new UsageError("BAD_FIELD", `"${unknown}" is no currency.`, "Write its code in capitals, such as EUR.");
    const input = z
      .string()
      .trim()
      .toUpperCase()
      .refine((code) => codes.includes(code), {
        params: only
          ? { message: "Choose one of: :choices.", choices: only.join(", ") }
          : { message: "Enter a currency's code, such as EUR." },
      });
    const chosen = new Field<string, string | undefined>({
      ...options,
      type: "currency",
      from,
      choices: Object.fromEntries(codes.map((code) => [code, code])),
      column: column.string(3),
      input,
      output: z.string(),
      initial: from ? undefined : ({ currency }) => (codes.includes(currency) ? currency : codes[0]),
      control(options, value, { request }) {
        const offered = [...new Set([...codes, value ?? []].flat())];
        return select(request, { ...options, value, choices: offered.map((code) => [code, code] as const) });
      },
      show: (value) => value,
    });
    return from ? chosen.with({ input: input.optional(), control: shownCurrency }) : chosen;
  },
};
