import { z } from "zod";
import { column } from "#framework/database";
import { UsageError } from "#framework/errors";
import { Field, type Labelled } from "../field.ts";
import { NUMBER_LENGTH, NumberFormat } from "../numbering.ts";

interface Formatted {
  /** Such as `INV-{year}-{0000}`. With `{year}`, it starts again each year. */
  format: string;
  /** The date field whose year counts. Without one, or while that is blank, today's does. */
  year?: string;
}

interface Deferred {
  /** The status at which a record gets its number, or several. Until then it has none. */
  on: string | readonly string[];
}

/** 1, 2, 3 and so on within the workspace, or text in a `format`. It is never typed and never repeated. */
export function sequence(options: Labelled & Formatted & Deferred): Field<string | null, never>;
export function sequence(options: Labelled & Formatted): Field<string, never>;
export function sequence(options: Labelled & Deferred): Field<number | null, never>;
export function sequence(options: Labelled): Field<number, never>;
export function sequence({
  format,
  year,
  on,
  ...options
}: Labelled & Partial<Formatted & Deferred>): Field<string | number | null, never> {
  const numbering = {
    format: format === undefined ? undefined : new NumberFormat(format),
    year,
    on: on ? [on].flat() : undefined,
  };
  if (year && !numbering.format?.hasYear)
    throw new UsageError(
      "BAD_FIELD",
      `The sequence "${options.label}" has a year and no place for it.`,
      "Put {year} in its format.",
    );
  const given = new Field<string | number, never>({
    ...options,
    type: "sequence",
    numbering,
    unique: true,
    searched: format !== undefined,
    column: format === undefined ? column.integer() : column.string(NUMBER_LENGTH),
    output: format === undefined ? z.int() : z.string(),
    show: (value) => String(value),
  });
  return on ? given.blankAtFirst() : given;
}
