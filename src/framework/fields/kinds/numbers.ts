import { z } from "zod";
import { column } from "#framework/database";
import { decimal } from "#framework/decimal";
import { numberInput } from "#framework/ui";
import { decimalNumber } from "#framework/validation";
import { Field, type MayBeUnique } from "../field.ts";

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
    { min, max, ...options }: MayBeUnique & { min?: string; max?: string },
  ): Field<string, string> {
    let input = decimalNumber(precision, scale, { negative: true });
    const limited = (limit: string, side: number, message: string): typeof input =>
      input.refine((text) => decimal(text).compare(limit) !== side, { params: { message, limit } });
    if (min !== undefined) input = limited(min, -1, "Enter :limit or more.");
    if (max !== undefined) input = limited(max, 1, "Enter :limit or less.");
    const negative = min?.startsWith("-") ?? true;
    return new Field<string, string>({
      ...options,
      type: "decimal",
      column: column.decimal(precision, scale),
      input,
      output: z.string(),
      control: (options, value, { request }) => numberInput(request, { ...options, value, negative }),
      show: (value, { request }) => request.t.number(value),
    });
  },
};
