import { z } from "zod";
import { column } from "#framework/database";
import { decimal } from "#framework/decimal";
import type { Translator } from "#framework/i18n";
import { numberInput } from "#framework/ui";
import { decimalNumber } from "#framework/validation";
import { Field, type Labelled, type MayBeUnique } from "../field.ts";

/** An amount in `APP_CURRENCY`, for the reader, and never rounded. In a mail, `appCurrency` is `config.http.currency`. */
export const amount = (
  { t, appCurrency = "USD" }: { t: Translator; appCurrency: string | undefined },
  value: string,
): string => t.number(value, { style: "currency", currency: appCurrency, maximumFractionDigits: 20 });

export const numberFields = {
  /** A whole number. */
  integer(options: MayBeUnique & { min?: number; max?: number }): Field<number, number> {
    const { min = Number.MIN_SAFE_INTEGER, max = Number.MAX_SAFE_INTEGER } = options;
    return new Field<number, number>({
      ...options,
      type: "integer",
      column: column.integer(),
      input: z.int().min(min).max(max),
      output: z.int(),
      control: (options, value, { request }) => numberInput(request, { ...options, value, negative: min < 0 }),
      // Or a year would be 2,030.
      show: (value, { request }) => request.t.number(value, { useGrouping: "min2" }),
    });
  },

  /** An exact number, as text. It may be negative, unless `min` says otherwise. */
  decimal(
    precision: number,
    scale: number,
    { min, ...options }: MayBeUnique & { min?: string },
  ): Field<string, string> {
    const number = decimalNumber(precision, scale, { negative: true });
    const negative = min?.startsWith("-") ?? true;
    return new Field<string, string>({
      ...options,
      type: "decimal",
      column: column.decimal(precision, scale),
      input:
        min === undefined
          ? number
          : number.refine((text) => decimal(text).compare(min) >= 0, {
              params: { message: "Enter :limit or more.", limit: min },
            }),
      output: z.string(),
      control: (options, value, { request }) => numberInput(request, { ...options, value, negative }),
      show: (value, { request }) => request.t.number(value),
    });
  },

  /** An exact amount in `APP_CURRENCY`, as text, never negative. It has twelve digits, and by default two places more. */
  money({ places = 2, ...options }: MayBeUnique & { places?: number }): Field<string, string> {
    return new Field<string, string>({
      ...options,
      type: "money",
      column: column.decimal(12 + places, places),
      input: decimalNumber(12 + places, places),
      output: z.string(),
      control: (options, value, { request }) => numberInput(request, { ...options, value, unit: request.appCurrency }),
      show: (value, { request }) => amount(request, value),
    });
  },

  /** 1, 2, 3 and so on within the workspace, given on saving. It is never typed and never repeated. */
  sequence: (options: Labelled): Field<number, never> =>
    new Field<number, never>({
      ...options,
      type: "sequence",
      unique: true,
      column: column.integer(),
      output: z.int(),
      show: (value) => String(value),
    }),
};
